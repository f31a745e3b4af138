// Puts two libraries' WebAssembly inside modules, with their licences, so that `algorithms` needs no file to load them
// and can call them synchronously, which the packages' own wrappers cannot.
import { readFileSync, writeFileSync } from "node:fs";
import { importMemory } from "./import-memory.js";

function embed(module, name, base64, licence) {
  writeFileSync(`dist/algorithms/formats/${module}`, `/*!\n${licence}*/\nexport const ${name} = "${base64}";\n`);
}

export function embedCompressors() {
  const bzip2 = "node_modules/bzip2-wasm";
  // With its memory imported, libbz2 can work in one that a search has finished with.
  const binary = importMemory(readFileSync(`${bzip2}/bzip2-1.0.8/bzip2.wasm`)).toString("base64");
  embed("bsdiff/bzip2-binary.js", "BZIP2_BINARY", binary, readFileSync(`${bzip2}/LICENSE`, "utf8"));

  const xz = readFileSync("node_modules/xz-decompress/dist/package/xz-decompress.js", "utf8");
  const [, licence] = /^\/\*!\n(.*?)\*\//s.exec(xz);
  embed("vcdiff/xz-binary.js", "XZ_BINARY", /application\/wasm;base64,([^"]+)/.exec(xz)[1], licence);
}
