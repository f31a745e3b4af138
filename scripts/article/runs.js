// What the article measures, and where its results are kept.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import { bundledManifest } from "../../dist/corpus/bundled.js";
import { writeFileWhole } from "../../dist/files/write.js";
import { groupBy } from "../../dist/statistics/group.js";
import { PUBLISHED } from "./published.js";

const DOCS = new URL("../../docs/", import.meta.url);
export const inDocs = (path) => fileURLToPath(new URL(path, DOCS));

export const CLASSIC = ["fossil", "dez", "rsync", "vcdiff"];
export const TRAFFIC = ["rsync", "rsync:sumSize=8", "fastcdc", "wharf"];
/** The configs that every large run has. `libzstd` is `zstd -19 --patch-from`, and `percival` is bsdiff, each as a call. */
const FEATURED = [...CLASSIC, "optimal", "percival", "libzstd:level=3", "libzstd", "dcb", "relink", "mix"];
const PROGRAMS = ["xdelta3", "xdelta3:level=9", "xdelta3:level=9:secondary=lzma", "bsdiff", "zstd:level=22"];
const OTHERS = [
  ...["gdelta", "git", "webrun", "myers", "percival:format=bsdf2", "dcz", "fastcdc", "wharf"],
  ...["librsync", "fossil-scm", "rdiff", "brotli", "gzip"],
];

/**
 * Chooses two pairs of each kind to time. In order of size, they are the pair a third of the way up, and the first pair
 * from two thirds on that is in another group.
 */
export function timedSample() {
  const { pairs } = JSON.parse(readFileSync(bundledManifest("wide"), "utf8"));
  return [...groupBy(pairs, ({ kind }) => kind).values()].flatMap((ofKind) => {
    const bySize = ofKind.toSorted((a, b) => a.new.bytes - b.new.bytes);
    const smaller = bySize[Math.floor(bySize.length / 3)];
    const larger = bySize.slice(Math.floor((2 * bySize.length) / 3)).find(({ group }) => group !== smaller.group);
    return [smaller.name, larger.name];
  });
}

const sizesOf = (corpus, algorithms, more = {}) => ({ corpus, sizesOnly: true, algorithms, ...more });
const published = PUBLISHED.map(([hsize, hstep]) => `dez:hsize=${hsize}:hstep=${hstep}:skip=1,0`);

export const RUNS = {
  gpl: { pairs: ["gpl"], rounds: 10, algorithms: CLASSIC },
  sweep: { pairs: ["gpl"], rounds: 10, algorithms: ["dez:hsize=4,6,8,12,16,32:hstep=1,2,4,8,16"] },
  costs: { corpus: "wide", pairs: timedSample(), rounds: 3, algorithms: [...FEATURED, ...PROGRAMS] },
  formats: sizesOf("licenses", [...CLASSIC.map((name) => `${name}:format=vcdiff`), ...published], { pairs: ["gpl"] }),
  wide: sizesOf("wide", [...FEATURED, ...PROGRAMS, ...OTHERS]),
  native: sizesOf("native", [...FEATURED, ...PROGRAMS, "percival:format=detools"]),
  // `dcb` uses Brotli's best quality, so this run gives the same to every patch, and to the whole download.
  best: sizesOf("wide", [...TRAFFIC, "fossil", "vcdiff", "optimal", "libzstd"], { compressor: "brotli:level=11" }),
  large: sizesOf("large", ["fossil", "vcdiff", "percival", "libzstd:level=3", "relink", "xdelta3"], {
    pairs: ["node-linux-x64-minor", "node-linux-arm64-minor"],
    jobs: 1,
    maxMemory: 2.5 * 2 ** 30,
  }),
};

const storedFile = (name) => inDocs(`article/${name}.json.gz`);

export const readStored = (name) => gunzipSync(readFileSync(storedFile(name)));
export const store = (name, json) => writeFileWhole(storedFile(name), gzipSync(json, { level: 9 }));
