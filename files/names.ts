/** A file's name is bytes. Patches, results and Node's own paths hold text, so a name that is not UTF-8 is refused. */
import { isUtf8 } from "node:buffer";
import { InputError } from "./errors.js";

/** Such as caf\xe9.bin. */
export function printableName(name: Buffer): string {
  if (isUtf8(name)) return name.toString();
  return name.toString("latin1").replace(/[\x80-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`);
}

/** `role` says what the bytes are, such as "the name". */
export function textOfName(name: Buffer, role: string, place: string): string {
  if (isUtf8(name)) return name.toString();
  throw new InputError(
    `cannot read ${place}: ${role} ${printableName(name)} is not UTF-8; rename it, or use a tar of the folder`,
  );
}
