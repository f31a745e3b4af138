// Node loads one bundle several times as fast as a hundred modules. That counts in a worker, of which a run starts
// hundreds, and at the start of every command. The library's entry points stay as they are compiled.
import { readFileSync } from "node:fs";
import { dirname, relative } from "node:path";

/** Modules find their neighbours by `import.meta.url`, so in a bundle it must still name the module's own file. */
function keepOwnUrls(outputFolder) {
  return {
    name: "keep-own-urls",
    setup(build) {
      build.onLoad({ filter: /\.js$/ }, ({ path }) => {
        const own = JSON.stringify(`./${relative(outputFolder, path).replaceAll("\\", "/")}`);
        return {
          contents: readFileSync(path, "utf8").replaceAll("import.meta.url", `new URL(${own}, import.meta.url).href`),
        };
      });
    },
  };
}

export async function bundle() {
  const { build } = await import("esbuild");
  const shared = { bundle: true, format: "esm", platform: "node" };
  await build({
    ...shared,
    entryPoints: ["dist/harness/worker/main.js"],
    outfile: "dist/harness/worker/bundle.js",
    minifyWhitespace: true,
    external: ["tsx"],
  });
  const command = "dist/harness/cli/main.js";
  await build({
    ...shared,
    entryPoints: [command],
    outdir: dirname(command),
    allowOverwrite: true,
    // What draws reports stays a chunk of its own, which is loaded only when it is needed.
    splitting: true,
    chunkNames: "chunk-[hash]",
    packages: "external",
    plugins: [keepOwnUrls(dirname(command))],
  });
}
