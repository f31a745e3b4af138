/**
 * Writes the manifest of `wide` or `large` by the rule in docs/corpora.md. It runs no delta algorithm.
 * After a build: node scripts/pin-corpus.js wide
 */
import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import semver from "semver";
import { bundledManifest } from "../dist/corpus/bundled.js";
import { fetchAhead, fetchFromNpm } from "../dist/corpus/npm.js";
import { digestFile } from "../dist/files/read.js";
import { LARGE, WIDE } from "./corpus-packages.js";

const BEFORE = "2025-07-01";
const AT_ONCE = 4;
const CORPORA = {
  wide: { packages: WIDE, steps: ["patch", "minor", "major"] },
  large: { packages: LARGE, steps: ["minor", "major"] },
};
/** In hexadecimal: WebAssembly's magic, or a 64-bit little-endian ELF header as far as e_machine. */
const HEADERS = { wasm: /^0061736d/, "x86-64": /^7f454c460201.{24}3e00/, arm64: /^7f454c460201.{24}b700/ };

async function view(id, ...fields) {
  const { stdout } = await promisify(execFile)("npm", ["view", id, ...fields, "--json"], { maxBuffer: 2 ** 26 });
  return JSON.parse(stdout || "null");
}

/** Newest first. */
async function stableVersions(name) {
  const { time, versions } = await view(name, "time", "versions");
  return semver.rsort(versions.filter((version) => !semver.prerelease(version) && time[version] < BEFORE));
}

/** Undefined if that version lacks the file. */
async function pin(kind, name, version, file) {
  const wanted = { name, version, file };
  try {
    await fetchAhead([wanted], () => {});
  } catch (error) {
    if (error.message.includes("it has no file")) return undefined;
    throw error;
  }
  const path = fetchFromNpm(wanted, console.error);
  if (HEADERS[kind] && !HEADERS[kind].test(readFileSync(path).toString("hex", 0, 20)))
    throw new Error(`${file} in ${name}@${version} is not ${kind}`);
  return { npm: name, version, file, ...digestFile(path) };
}

async function pairsOf(kind, [name, file, group = name], steps) {
  const [newest, ...older] = await stableVersions(name);
  const next = await pin(kind, name, newest, file);
  const licence = await view(`${name}@${newest}`, "license");
  const credits = { origin: `The npm package ${name}`, licence: licence ?? "See the package" };
  const pairs = [];
  for (const step of steps) {
    const version = older.find((each) => semver.diff(each, newest) === step);
    if (!version) continue;
    const old = next && (await pin(kind, name, version, file));
    const pair = `${name.replace("@", "").replace("/", "-")}-${step}`;
    if (!old || old.sha256 === next.sha256) console.error(`Dropped ${pair}: ${old ? "identical" : "absent"}`);
    else pairs.push({ name: pair, kind, group, ...credits, old, new: next });
  }
  return pairs;
}

const name = process.argv[2];
if (!Object.hasOwn(CORPORA, name)) throw new Error("name the corpus: wide or large");
const { packages, steps } = CORPORA[name];
const entries = Object.entries(packages).flatMap(([kind, list]) => list.map((entry) => [kind, entry]));
const queue = entries.entries();
const found = [];
await Promise.all(
  Array.from({ length: AT_ONCE }, async () => {
    for (const [i, [kind, entry]] of queue) found[i] = await pairsOf(kind, entry, steps);
  }),
);
const manifest = { formatVersion: 1, name, version: "1", pairs: found.flat() };
writeFileSync(bundledManifest(name), `${JSON.stringify(manifest, null, 2)}\n`);
