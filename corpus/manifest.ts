import { basename, dirname } from "node:path";
import { z } from "zod";
import { InputError } from "../files/errors.js";
import { formatVersion1, readJsonFile, relativeTo } from "../files/json-file.js";
import { extractMember } from "./archives/member.js";
import { describeSide, hasHash, type Side } from "./input.js";
import { withoutPointers } from "./lfs.js";
import { fetchFromNpm, type NpmFile } from "./npm.js";
import { type CorpusSource, makePair } from "./pair.js";

const label = z.union([z.string().min(1), z.number().transform(String)]);
const pins = {
  bytes: z.int().nonnegative().optional(),
  sha256: z
    .string()
    .regex(/^[0-9a-f]{64}$/i, "expected 64 hexadecimal digits")
    .optional(),
};
const memberName = z
  .string()
  .min(1)
  .refine((name) => !/^[\\/]|(^|[\\/])\.\.($|[\\/])/.test(name), "expected a path inside the archive")
  .transform((name) => name.replaceAll("\\", "/"));
/** One path, or one for each level of nested archives. */
const member = z
  .custom((value) => typeof value === "string" || Array.isArray(value), "expected a path, or a list of paths")
  .pipe(z.union([memberName, z.array(memberName).min(1)]))
  .transform((names) => [names].flat())
  .nullish();
const sideSchema = z.union([
  z
    .string()
    .min(1)
    .transform((path) => ({ path, version: undefined, member: undefined, bytes: undefined, sha256: undefined })),
  z.strictObject({ path: z.string().min(1), version: label.optional(), member, ...pins }),
  z.strictObject({ npm: z.string().min(1), version: z.string(), file: z.string().nullish(), member, ...pins }),
]);
const credits = { origin: z.string().optional(), licence: z.string().optional(), license: z.string().optional() };

const manifestSchema = z.strictObject({
  formatVersion: formatVersion1.optional(),
  name: z.string().min(1).optional(),
  version: label.optional(),
  ...credits,
  pairs: z
    .array(
      z.strictObject({
        name: label,
        kind: z.string().optional(),
        group: label.optional(),
        ...credits,
        old: sideSchema,
        new: sideSchema,
      }),
    )
    .min(1),
});

type Entry = z.infer<typeof sideSchema>;

/** With a member, the pin is the member's and not the download's. */
function npmFileOf({ npm, version, file, member, sha256 }: Extract<Entry, { npm: string }>): NpmFile {
  return { name: npm, version, file: file ?? undefined, sha256: member ? undefined : sha256?.toLowerCase() };
}

/** Finds the file or folder that an entry names, leaving its member aside. The title is for messages. */
function locate(entry: Entry, manifest: string, log: (message: string) => void): { path: string; title: string } {
  if ("npm" in entry) {
    const title = `${entry.file ? `${entry.file} in ` : ""}${entry.npm}@${entry.version}`;
    return { path: fetchFromNpm(npmFileOf(entry), log), title };
  }
  const title = relativeTo(dirname(manifest), entry.path);
  return { path: withoutPointers(title), title };
}

function loadSide(entry: Entry, manifest: string, log: (message: string) => void): Side {
  const { path, title } = locate(entry, manifest, log);
  const pinned = entry.sha256?.toLowerCase();
  const names = entry.member ?? [];
  const input = entry.member ? extractMember({ archive: path, title, names, sha256: pinned }) : path;
  const side = describeSide(input, entry.version ?? basename(title));
  const changed = `${[title, ...names].reverse().join(" in ")} has changed`;
  if (pinned && !hasHash(side, pinned)) {
    throw new InputError(`${changed}: its SHA-256 is ${side.sha256}, but ${manifest} pins ${pinned}`);
  }
  if (entry.bytes !== undefined && side.bytes !== entry.bytes) {
    throw new InputError(`${changed}: it has ${side.bytes} bytes, but ${manifest} pins ${entry.bytes}`);
  }
  return side;
}

export function corpusOfManifest(path: string, log: (message: string) => void): CorpusSource {
  const manifest = readJsonFile(path, manifestSchema);
  return {
    name: manifest.name ?? basename(path, ".json"),
    version: manifest.version,
    pairs: manifest.pairs.map(({ name, kind, group, old, new: next }) => ({
      name,
      kind,
      group,
      bytes: old.bytes === undefined || next.bytes === undefined ? undefined : [old.bytes, next.bytes],
      downloads: [old, next].flatMap((entry) => ("npm" in entry ? [npmFileOf(entry)] : [])),
      load: () => ({ ...makePair(name, kind, loadSide(old, path, log), loadSide(next, path, log)), group }),
    })),
  };
}
