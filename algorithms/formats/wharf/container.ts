/** wharf's Container: the files, folders and symlinks of a tree. */
import { type Listing, unsafeEntry } from "../../tree.js";
import type { Reader } from "../reader.js";
import { Message, writeMessage } from "./message.js";

const CONTAINER = { files: 1, dirs: 2, symlinks: 3, size: 16 };
const ENTRY = { path: 1, mode: 2, size: 3, target: 3, offset: 4 };
/** The type bits of Go's FileMode. */
const DIRECTORY = 2 ** 31;
const SYMLINK = 2 ** 27;
const PERMISSIONS = 0o777;

export function writeContainer({ files, dirs, symlinks }: Listing): Uint8Array {
  const fields: Parameters<typeof writeMessage>[0] = [];
  const add = (kind: number, path: string, mode: number, ...rest: typeof fields): void => {
    fields.push([kind, writeMessage([[ENTRY.path, path], [ENTRY.mode, mode], ...rest])]);
  };
  let offset = 0;
  for (const { path, mode, size } of files) {
    add(CONTAINER.files, path, mode, [ENTRY.size, size], [ENTRY.offset, offset]);
    offset += size;
  }
  for (const { path, mode } of dirs) add(CONTAINER.dirs, path, DIRECTORY + mode);
  for (const { path, target } of symlinks) add(CONTAINER.symlinks, path, SYMLINK + PERMISSIONS, [ENTRY.target, target]);
  return writeMessage([...fields, [CONTAINER.size, offset]]);
}

/** Refuses a container whose paths are not safe to write. */
export function readContainer(input: Reader): Listing {
  const message = Message.read(input);
  const named = (entry: Message): { path: string; mode: number } => ({
    path: entry.text(ENTRY.path),
    mode: entry.number(ENTRY.mode) & PERMISSIONS,
  });
  const listing = {
    files: message.messages(CONTAINER.files).map((entry) => ({ ...named(entry), size: entry.number(ENTRY.size) })),
    dirs: message.messages(CONTAINER.dirs).map(named),
    symlinks: message
      .messages(CONTAINER.symlinks)
      .map((entry) => ({ path: entry.text(ENTRY.path), target: entry.text(ENTRY.target) })),
  };
  const problem = unsafeEntry(listing);
  return problem ? message.fail(problem) : listing;
}
