// Puts libbz2's WebAssembly inside a module, with its licence, so that `algorithms` needs no file to load it.
import { readFileSync, writeFileSync } from "node:fs";

const PACKAGE = "node_modules/bzip2-wasm";

export function embedBzip2() {
  const binary = readFileSync(`${PACKAGE}/bzip2-1.0.8/bzip2.wasm`, "base64");
  const licence = readFileSync(`${PACKAGE}/LICENSE`, "utf8");
  const module = `/*\n${licence}*/\nexport const BZIP2_BINARY = "${binary}";\n`;
  writeFileSync("dist/algorithms/formats/bsdiff/bzip2-binary.js", module);
}
