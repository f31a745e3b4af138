import { fileURLToPath } from "node:url";

/** The path of a C or Python file in this folder. Those files are not copied to dist/. */
export function shippedFile(name: string): string {
  return fileURLToPath(new URL(`../../../harness/runtimes/${name}`, import.meta.url));
}
