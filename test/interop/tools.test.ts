/** Both directions against the real programs, on the corpus and on seeded pairs. */
import { gzipSync, inflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { fossil, git, rsync, rsyncDelta, vcdiff } from "../../dist/algorithms/index.js";
import { run } from "../../dist/harness/index.js";
import { concat, EMPTY, LICENSES, MATCHERS, noise, same, samplePairs } from "../data.js";
import { need, sandbox } from "../sandbox.js";

const EDGES = [
  [EMPTY, EMPTY],
  [noise(20), EMPTY],
  [EMPTY, noise(20)],
  [noise(140_000), concat(noise(7, 2), noise(140_000))],
];
const PAIRS = [...Object.values(LICENSES), ...EDGES, ...samplePairs(4)];
const box = sandbox({ attributes: "* binary\n" });

function put([old, next]) {
  box.write("old", old);
  box.write("new", next);
}

/**
 * Runs a shell command on each case's files, and returns each `$out`. A shell starts programs several times as cheaply
 * as this large process does.
 */
function onEach(command, cases) {
  if (cases.length === 0) return [];
  const scripts = cases.map((files, i) => {
    const all = Object.entries({ ...files, out: "stale" });
    for (const [name, data] of all) box.write(`${name}-${i}`, data);
    return `${all.map(([name]) => `${name}=${name}-${i}`).join(" ")}; ${command}`;
  });
  box.exec("sh", ["-ec", scripts.join("\n")]);
  return cases.map((_, i) => box.read(`out-${i}`));
}

/** Each format's package, and its command that applies a patch. */
const APPLY = {
  vcdiff: ["xdelta3", "xdelta3 -d -c -D -R -B 524288 -s $old $patch >$out"],
  rdiff: ["rdiff", "rdiff patch $old $patch - >$out"],
  fossil: ["fossil", "fossil test-delta-apply $old $patch $out"],
  bsdiff40: ["bsdiff", "bspatch $old $out $patch"],
  "git-binary": ["git", "mv $old file; git apply $patch; mv file $out"],
};

function expectApplied(format, cases) {
  const inputs = cases.map(({ pair: [old], patch }) => ({ old, patch }));
  const outputs = onEach(APPLY[format][1], inputs);
  expect(outputs.map((output, i) => same(output, cases[i].pair[1]))).toEqual(cases.map(() => true));
}

const filesOf = ([old, next]) => ({ old, new: next });

describe.each(Object.keys(APPLY))("the real tool applies our %s", (format) => {
  // On the plainest pairs many matchers write the same bytes, which need applying only once.
  const applied = PAIRS.map(() => []);
  test.for(MATCHERS)("from $name", async (matcher, context) => {
    need(context, APPLY[format][0]);
    const cases = [];
    for (const [i, pair] of PAIRS.entries()) {
      const patch = await matcher.encode(...pair, { format });
      if (!applied[i].some((earlier) => same(earlier, patch))) cases.push({ i, pair, patch });
    }
    expectApplied(format, cases);
    for (const { i, patch } of cases) applied[i].push(patch);
  });
});

test("we apply bsdiff's patches", (context) => {
  need(context, "bsdiff");
  for (const pair of PAIRS.filter((sides) => sides.every(({ length }) => length > 0))) {
    put(pair);
    box.exec("bsdiff", ["old", "new", "patch"]);
    expect(same(fossil.decode(pair[0], box.read("patch"), { format: "bsdiff40" }), pair[1])).toBe(true);
  }
});

test("xdelta3 applies several windows with checksums", (context) => {
  need(context, "xdelta3");
  const patch = vcdiff.encode(...LICENSES.gpl, { window: 5000, checksum: true });
  expectApplied("vcdiff", [{ pair: LICENSES.gpl, patch }]);
});

test("fossil writes the same bytes as we do", (context) => {
  need(context, "fossil");
  const pairs = [...PAIRS, ...samplePairs(50, 2)];
  for (const [i, theirs] of onEach("fossil test-delta-create $old $new $out", pairs.map(filesOf)).entries()) {
    expect(same(fossil.encode(...pairs[i]), theirs)).toBe(true);
    expect(same(fossil.decode(pairs[i][0], theirs), pairs[i][1])).toBe(true);
  }
});

test("we read xdelta3's patches, and name its compressors", (context) => {
  need(context, "xdelta3");
  const encode = (...flags) =>
    box.exec("xdelta3", ["-e", "-c", "-D", "-B", "524288", "-W", "262144", ...flags, "-s", "old", "new"]);
  for (const flags of ["-S none", "-S none -9 -A= -n", "-S none -W 16384", "-W 16384"]) {
    const patches = onEach(`xdelta3 -e -c -D -B 524288 -W 262144 ${flags} -s $old $new >$out`, PAIRS.map(filesOf));
    for (const [i, [old, next]] of PAIRS.entries()) expect(same(vcdiff.decode(old, patches[i]), next)).toBe(true);
  }
  put(LICENSES.gpl);
  for (const flags of [[], ["-W", "16384"], ["-9"]]) {
    const patch = encode("-S", "lzma", ...flags);
    expect(same(vcdiff.decode(LICENSES.gpl[0], patch), LICENSES.gpl[1])).toBe(true);
  }
  for (const name of ["djw", "fgk"])
    expect(() => vcdiff.decode(LICENSES.gpl[0], encode("-S", name))).toThrow(name.toUpperCase());
});

test.for([
  ["rabinkarp", "blake2"],
  ["rabinkarp", "md4"],
  ["rollsum", "blake2"],
  ["rollsum", "md4"],
])("signatures with %s and %s are rdiff's, and deltas pass both ways", async ([rolling, hash], context) => {
  need(context, "rdiff");
  const sizes = [
    { blockSize: 0, sumSize: 0 },
    { blockSize: 100, sumSize: 8 },
    { blockSize: 0, sumSize: -1 },
  ];
  for (const [turn, { blockSize, sumSize }] of sizes.entries()) {
    const pairs = PAIRS.filter((_, i) => i % sizes.length === turn);
    const sign = `rdiff -f -R ${rolling} -H ${hash} -b ${blockSize} -S ${sumSize} signature $old $out`;
    const signatures = onEach(sign, pairs.map(filesOf));
    const signed = pairs.map(([, next], i) => ({ signature: signatures[i], new: next }));
    const theirs = onEach("rdiff delta $signature $new - >$out", signed);
    const ours = [];
    for (const [i, pair] of pairs.entries()) {
      expect(same(await rsync.signature(pair[0], { rolling, hash, blockSize, sumSize }), signatures[i])).toBe(true);
      expect(same(rsync.decode(pair[0], theirs[i]), pair[1])).toBe(true);
      const patch = await rsyncDelta(signatures[i], pair[1]);
      expect(patch.length).toBeLessThanOrEqual(theirs[i].length);
      ours.push({ pair, patch });
    }
    expectApplied("rdiff", ours);
  }
});

test("we read git's binary patches", (context) => {
  need(context, "git");
  for (const pair of PAIRS.filter(([old, next]) => !same(old, next))) {
    put(pair);
    const patch = box.exec("sh", [
      "-c",
      "git -c core.attributesFile=attributes diff --no-index --binary old new; true",
    ]);
    expect(same(git.decode(pair[0], patch, { format: "git-binary" }), pair[1])).toBe(true);
  }
});

test("git's packer makes the same delta as we do", (context) => {
  need(context, "git");
  const repo = sandbox();
  repo.git("init", "-q");
  const zeros = new Uint8Array(9000);
  const repetitive = concat(...Array.from({ length: 300 }, (_, i) => concat(noise(32), noise(16, i))));
  for (const [old, next] of [
    LICENSES.lgpl,
    LICENSES.gfdl,
    EDGES[3],
    [concat(zeros, noise(999)), concat(noise(999), zeros)],
    [repetitive, repetitive.filter((_, i) => i % 333)],
  ]) {
    const [oldId, newId] = [old, next].map((data) => repo.git("hash-object", "-w", repo.write("blob", data)));
    const tree = repo.exec("git", ["mktree"], `100644 blob ${oldId}\tf\n`).toString().trim();
    const pack = repo.exec("git", ["pack-objects", "--stdout", "--threads=1"], `-${tree}\n${newId} f\n`);
    const theirs = inflateSync(pack.subarray(pack.indexOf(Buffer.from(oldId, "hex")) + 20));
    expect(same(git.decode(old, theirs), next)).toBe(true);
    expect(same(git.encode(old, next), theirs)).toBe(true);
  }
});

test("the real programs, as contenders, give their known sizes on gpl", async (context) => {
  need(context, "xdelta3", "rdiff", "bsdiff", "zstd", "fossil");
  const known = {
    "fossil-scm": 28661,
    rdiff: 34411,
    xdelta3: 13032,
    "xdelta3:level=9": 12049,
    "xdelta3:level=9:secondary=lzma": 10597,
    bsdiff: 11256,
    zstd: 8450,
    "zstd:level=22": 8450,
  };
  const { cells, contenders } = await run({ pairs: ["gpl"], sizesOnly: true, algorithms: Object.keys(known) });
  for (const cell of cells) expect(Math.abs(cell.patchBytes / known[cell.label] - 1), cell.label).toBeLessThan(0.01);
  const { streams } = cells.find(({ label }) => label === "bsdiff").anatomy;
  expect(streams.map(({ plainBytes }) => plainBytes)).toEqual([1016 * 24, 19481, 15666]);
  expect(cells[1].signatureBytes).toBe(2568);
  expect(contenders.find(({ name }) => name === "xdelta3").version).toMatch(/version 3\./);
});

test("xdelta3 does not unpack gzip input, and bsdiff declines an empty file", async (context) => {
  need(context, "xdelta3", "bsdiff");
  const files = sandbox({ "1": gzipSync(LICENSES.lgpl[0]), "2": gzipSync(LICENSES.lgpl[1]), "3": "" });
  const { cells } = await run({ corpus: files.dir, sizesOnly: true, algorithms: ["xdelta3", "bsdiff"] });
  expect(cells.map(({ status }) => status)).toEqual(["ok", "ok", "ok", "unavailable"]);
  expect(cells[0].patchBytes).toBeGreaterThan(8000);
});
