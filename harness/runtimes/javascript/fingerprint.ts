import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { describeSide } from "../../../corpus/input.js";
import { digestFile, sha256 } from "../../../files/read.js";
import { VERSION } from "../../../record/version.js";

let builtInCode: string | undefined;

export function fingerprintBuiltIns(): string {
  builtInCode ??= describeSide(fileURLToPath(new URL("../../../algorithms", import.meta.url)), VERSION).sha256;
  return builtInCode;
}

/** Hashes the module with all that it imports. If that cannot be bundled, it leaves out the packages, and then all imports. */
export async function fingerprintModule(path: string): Promise<string> {
  const { build, stop } = await import("esbuild");
  try {
    for (const packages of ["bundle", "external"] as const) {
      const bundle = await build({
        entryPoints: [path],
        absWorkingDir: dirname(path),
        bundle: true,
        packages,
        platform: "node",
        format: "esm",
        minifyWhitespace: true,
        write: false,
        logLevel: "silent",
      }).catch(() => undefined);
      if (bundle) return sha256(bundle.outputFiles[0].contents);
    }
    return digestFile(path).sha256;
  } finally {
    await stop();
  }
}
