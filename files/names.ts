/** Converts file names from bytes to text. Patches, results and Node's paths hold text, so a name must be UTF-8. */
import { isUtf8 } from "node:buffer";
import { InputError } from "./errors.js";

/** Returns a name for use in a message. If it is not UTF-8, its high bytes are escaped, as in caf\xe9.bin. */
export function printableName(name: Buffer): string {
  if (isUtf8(name)) return name.toString();
  return name.toString("latin1").replace(/[\x80-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`);
}

/** Decodes a name, or throws if it is not UTF-8. `role` describes it in the error, such as "the link's target". */
export function textOfName(name: Buffer, role: string, place: string): string {
  if (isUtf8(name)) return name.toString();
  throw new InputError(
    `cannot read ${place}: ${role} ${printableName(name)} is not UTF-8; rename it, or use a tar of the folder`,
  );
}
