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

const SIGNATURES = ["rsync", "librsync", "fastcdc", "wharf"];
const TIMED = [
  ...["fossil", "gdelta", "git", "webrun", "dez", "vcdiff", "optimal", "percival"],
  ...["libzstd:level=3", "libzstd", "dcz", "dcb", "mix", ...SIGNATURES, "brotli"],
  ...["fossil-scm", "rdiff", "xdelta3", "xdelta3:level=9", "xdelta3:level=9:secondary=lzma", "bsdiff", "zstd:level=22"],
];
export const TRAFFIC = ["rsync", "rsync:sumSize=8", "fastcdc", "wharf"];
const UNTIMED = ["percival:format=bsdf2", "myers", "gzip"];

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

export const RUNS = {
  dez: {
    pairs: ["gpl"],
    sizesOnly: true,
    algorithms: PUBLISHED.map(([hsize, hstep]) => `dez:hsize=${hsize}:hstep=${hstep}:skip=1,0`),
  },
  sizes: { corpus: "wide", sizesOnly: true, reference: "mix", algorithms: [...TIMED, ...UNTIMED] },
  // The whole download and `dcb` use Brotli's best quality, so this run gives every patch the same.
  best: {
    corpus: "wide",
    sizesOnly: true,
    compressor: "brotli:level=11",
    algorithms: ["brotli", ...TRAFFIC, "vcdiff", "optimal", "xdelta3:level=9", "libzstd", "dcb", "bsdiff"],
  },
  costs: { corpus: "wide", pairs: timedSample(), rounds: 3, algorithms: TIMED },
  large: {
    corpus: "large",
    pairs: ["node-linux-x64-minor", "node-linux-arm64-minor"],
    rounds: 1,
    algorithms: ["fossil", "gdelta", "vcdiff", "percival", "libzstd:level=3", "rsync", "fastcdc", "xdelta3"],
  },
};

const storedFile = (name) => inDocs(`article/${name}.json.gz`);

export const readStored = (name) => gunzipSync(readFileSync(storedFile(name)));
export const store = (name, json) => writeFileWhole(storedFile(name), gzipSync(json, { level: 9 }));
