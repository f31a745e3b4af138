// Node loads one bundle several times as fast as a hundred modules. That counts in a worker, of which a run starts
// hundreds, and at the start of every command. The library's entry points stay as they are compiled.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, relative } from "node:path";

/** These have native code or files of their own, or are large and loaded only for a report. */
const UNBUNDLED = ["@resvg/resvg-js", "esbuild", "koffi", "pdfkit", "svg-to-pdfkit", "tsx", "vega", "vega-lite"];
/** Packages in CommonJS ask for Node's own modules by `require`. */
const REQUIRE = 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);';

/** Modules find their neighbours by `import.meta.url`, so in a bundle it must still name the module's own file. */
function keepOwnUrls(outputFolder, bundleUrl = "import.meta.url") {
  return {
    name: "keep-own-urls",
    setup(build) {
      build.onLoad({ filter: /\.js$/ }, ({ path }) => {
        if (relative("dist", path).startsWith("..")) return undefined;
        const own = JSON.stringify(`./${relative(outputFolder, path).replaceAll("\\", "/")}`);
        return {
          contents: readFileSync(path, "utf8").replaceAll("import.meta.url", `new URL(${own}, ${bundleUrl}).href`),
        };
      });
    },
  };
}

/** The licence of each package that has code in a bundle. */
function licencesOf(builds) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name}\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : license}\n`;
  });
}

/** The script of report.html. It carries its own licences, because a report is passed on alone. */
async function bundlePage(build) {
  const outfile = "dist/reports/page/client-bundle.js";
  const page = await build({
    entryPoints: ["dist/reports/page/client.js"],
    outfile,
    bundle: true,
    minify: true,
    metafile: true,
    alias: { "csv-stringify/sync": "csv-stringify/browser/esm/sync" },
  });
  writeFileSync(outfile, `/*\n${licencesOf([page]).join("\n")}*/\n${readFileSync(outfile, "utf8")}`);
}

export async function bundle() {
  const { build } = await import("esbuild");
  const shared = { bundle: true, format: "esm", platform: "node", metafile: true };
  const worker = await build({
    ...shared,
    entryPoints: ["dist/harness/worker/main.js"],
    // As CommonJS, it starts without Node's loader of ES modules, and without the lazy parts of fs and crypto.
    format: "cjs",
    banner: { js: '"use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename);' },
    outfile: "dist/harness/worker/bundle.cjs",
    minifyWhitespace: true,
    external: ["esbuild", "tsx"],
    plugins: [keepOwnUrls("dist/harness/worker", "bundleUrl")],
  });
  const command = "dist/harness/cli/main.js";
  const commandLine = await build({
    ...shared,
    entryPoints: [command],
    outdir: dirname(command),
    allowOverwrite: true,
    // What draws reports stays a chunk of its own, which is loaded only when it is needed.
    splitting: true,
    chunkNames: "chunk-[hash]",
    external: UNBUNDLED,
    // jsonc-parser's `main` hides its imports from a bundler.
    mainFields: ["module", "main"],
    banner: { js: REQUIRE },
    plugins: [keepOwnUrls(dirname(command))],
  });
  writeFileSync("dist/bundled-licences.txt", licencesOf([worker, commandLine]).join("\n"));
  await bundlePage(build);
}
