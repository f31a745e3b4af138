// Compiles a folder's kernel.as.ts to WebAssembly, inside a module, so that `algorithms` needs no file to load it.
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const FLAGS =
  "-O3 --enable simd --runtime stub --noAssert --uncheckedBehavior always --use abort= -o kernel.wasm".split(" ");
/** The compiler takes seconds to start, so its output is kept. Installing empties this folder. */
const CACHE = "node_modules/.cache/deltabench";

async function compile(entry) {
  const { main } = await import("assemblyscript/asc");
  let binary;
  const writeFile = (_name, contents) => {
    binary = Buffer.from(contents);
  };
  const { error, stderr } = await main([entry, ...FLAGS], { writeFile });
  if (error) throw new Error(`cannot compile ${entry}:\n${stderr}`);
  return binary;
}

function sourcesUnder(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    return entry.isDirectory() ? sourcesUnder(path) : [path].filter((file) => file.endsWith(".as.ts"));
  });
}

export async function buildKernel(folder) {
  const sources = sourcesUnder("algorithms");
  const key = createHash("sha256").update([folder, ...FLAGS].join());
  for (const file of sources.sort()) key.update(readFileSync(file));
  const cached = `${CACHE}/${key.update(readFileSync("package-lock.json")).digest("hex")}.js`;
  if (!existsSync(cached)) {
    const binary = await compile(`${folder}/kernel.as.ts`);
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(cached, `export const KERNEL_BINARY = "${binary.toString("base64")}";\n`);
  }
  copyFileSync(cached, `dist/${folder}/kernel-binary.js`);
}
