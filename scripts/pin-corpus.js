/**
 * Writes the manifest of `wide`, `native` or `large` by the rule in docs/corpora.md. It runs no delta algorithm.
 * After a build: node scripts/pin-corpus.js wide
 */
import { execFile } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { promisify } from "node:util";
import picomatch from "picomatch";
import semver from "semver";
import { extractMember } from "../dist/corpus/archives/member.js";
import { bundledManifest } from "../dist/corpus/bundled.js";
import { fetchAhead, fetchFromNpm } from "../dist/corpus/npm.js";
import { digestFile } from "../dist/files/read.js";
import { LARGE, NATIVE, WIDE } from "./corpus-packages.js";

const BEFORE = "2025-07-01";
const AT_ONCE = 4;
const CORPORA = {
  wide: { packages: WIDE, steps: ["patch", "minor", "major"] },
  native: { packages: NATIVE, steps: ["patch", "minor", "major"] },
  large: { packages: LARGE, steps: ["minor", "major"] },
};
/** How a file of each kind starts, in hexadecimal. */
const HEADERS = {
  wasm: /^0061736d/,
  // 64-bit little-endian ELF, as far as e_machine.
  "x86-64": /^7f454c460201.{24}3e00/,
  arm64: /^7f454c460201.{24}b700/,
  windows: /^4d5a/,
  // 64-bit Mach-O, or a universal binary.
  macos: /^(cffaedfe|cafebabe)/,
  // A Cortex-M vector table: a stack pointer in RAM, and then the odd address of Thumb code.
  firmware: /^.{6}20.[13579bdf]/,
};

async function view(id, ...fields) {
  const { stdout } = await promisify(execFile)("npm", ["view", id, ...fields, "--json"], { maxBuffer: 2 ** 26 });
  return JSON.parse(stdout || "null");
}

/** Newest first. */
async function stableVersions(name, last) {
  const { time, versions } = await view(name, "time", "versions");
  const stable = versions.filter((version) => !semver.prerelease(version) && time[version] < BEFORE);
  return semver.rsort(stable.filter((version) => !last || semver.lte(version, last)));
}

/** Undefined if that version lacks the file. */
async function fetchIfPresent(wanted) {
  try {
    await fetchAhead([wanted], () => {});
  } catch (error) {
    if (error.message.includes("it has no file")) return undefined;
    throw error;
  }
  return fetchFromNpm(wanted, console.error);
}

/** Fills in the * of a file's name, if that version has such a file. */
async function exactFile(name, version, file) {
  if (!file?.includes("*")) return file;
  const { dir, base } = posix.parse(file);
  const folder = await fetchIfPresent({ name, version, file: dir });
  const found = folder ? readdirSync(folder).filter((each) => picomatch.isMatch(each, base)) : [];
  if (found.length > 1) throw new Error(`${file} matches several files in ${name}@${version}`);
  return posix.join(dir, found[0] ?? base);
}

/** Undefined if that version lacks the file. */
async function pin(kind, name, version, pattern, member) {
  const file = await exactFile(name, version, pattern);
  const fetched = await fetchIfPresent({ name, version, file });
  if (!fetched) return undefined;
  const title = `${file} in ${name}@${version}`;
  const path = member ? extractMember({ archive: fetched, title, names: [member] }) : fetched;
  if (HEADERS[kind] && !HEADERS[kind].test(readFileSync(path).toString("hex", 0, 20)))
    throw new Error(`${title} is not ${kind}`);
  return { npm: name, version, file, member, ...digestFile(path) };
}

async function pairsOf(kind, [name, file, group = name, { build, member, last } = {}], steps) {
  const [newest, ...older] = await stableVersions(name, last);
  const next = await pin(kind, name, newest, file, member);
  const licence = await view(`${name}@${newest}`, "license");
  const credits = { origin: `The npm package ${name}`, licence: licence ?? "See the package" };
  const pairs = [];
  for (const step of steps) {
    const version = older.find((each) => semver.diff(each, newest) === step);
    if (!version) continue;
    const old = next && (await pin(kind, name, version, file, member));
    const pair = [name.replace("@", "").replace("/", "-"), build, step].filter(Boolean).join("-");
    if (!old || old.sha256 === next.sha256) console.error(`Dropped ${pair}: ${old ? "identical" : "absent"}`);
    else pairs.push({ name: pair, kind, group, ...credits, old, new: next });
  }
  return pairs;
}

const name = process.argv[2];
if (!Object.hasOwn(CORPORA, name)) throw new Error("name the corpus: wide, native or large");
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
