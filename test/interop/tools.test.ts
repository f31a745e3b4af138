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

/** Each applies the file `patch` to `old`, and returns the output. */
const APPLY = {
  vcdiff: ["xdelta3", () => box.exec("xdelta3", ["-d", "-c", "-D", "-R", "-B", "524288", "-s", "old", "patch"])],
  rdiff: ["rdiff", () => box.exec("rdiff", ["patch", "old", "patch", "-"])],
  fossil: [
    "fossil",
    () =>
      box.write("out", "stale") && box.exec("fossil", ["test-delta-apply", "old", "patch", "out"]) && box.read("out"),
  ],
  bsdiff40: ["bsdiff", () => box.exec("bspatch", ["old", "out", "patch"]) && box.read("out")],
  "git-binary": [
    "git",
    () => box.write("file", box.read("old")) && box.exec("git", ["apply", "patch"]) && box.read("file"),
  ],
};

describe.each(Object.keys(APPLY))("the real tool applies our %s", (format) => {
  // On the plainest pairs many matchers write the same bytes, which need applying only once.
  const applied = PAIRS.map(() => []);
  test.for(MATCHERS)("from $name", async (matcher, context) => {
    const [program, apply] = APPLY[format];
    need(context, program);
    for (const [i, pair] of PAIRS.entries()) {
      const patch = await matcher.encode(...pair, { format });
      if (applied[i].some((earlier) => same(earlier, patch))) continue;
      put(pair);
      box.write("patch", patch);
      expect(same(apply(), pair[1])).toBe(true);
      applied[i].push(patch);
    }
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
  put(LICENSES.gpl);
  box.write("patch", vcdiff.encode(...LICENSES.gpl, { window: 5000, checksum: true }));
  expect(same(APPLY.vcdiff[1](), LICENSES.gpl[1])).toBe(true);
});

test("fossil writes the same bytes as we do", (context) => {
  need(context, "fossil");
  for (const pair of [...PAIRS, ...samplePairs(50, 2)]) {
    put(pair);
    box.exec("fossil", ["test-delta-create", "old", "new", "patch"]);
    expect(same(fossil.encode(...pair), box.read("patch"))).toBe(true);
    expect(same(fossil.decode(pair[0], box.read("patch")), pair[1])).toBe(true);
  }
});

test("we read xdelta3's patches, and name its compressors", (context) => {
  need(context, "xdelta3");
  const encode = (...flags) =>
    box.exec("xdelta3", ["-e", "-c", "-D", "-B", "524288", "-W", "262144", ...flags, "-s", "old", "new"]);
  for (const pair of PAIRS) {
    put(pair);
    for (const flags of [[], ["-9", "-A=", "-n"], ["-W", "16384"]])
      expect(same(vcdiff.decode(pair[0], encode("-S", "none", ...flags)), pair[1])).toBe(true);
    expect(same(vcdiff.decode(pair[0], encode("-W", "16384")), pair[1])).toBe(true);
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
  for (const [i, pair] of PAIRS.entries()) {
    put(pair);
    const [blockSize, sumSize] = [
      [0, 0],
      [100, 8],
      [0, -1],
    ][i % 3];
    box.exec("rdiff", [
      "-f",
      "-R",
      rolling,
      "-H",
      hash,
      "-b",
      `${blockSize}`,
      "-S",
      `${sumSize}`,
      "signature",
      "old",
      "sig",
    ]);
    expect(same(await rsync.signature(pair[0], { rolling, hash, blockSize, sumSize }), box.read("sig"))).toBe(true);
    const theirs = box.exec("rdiff", ["delta", "sig", "new", "-"]);
    expect(same(rsync.decode(pair[0], theirs), pair[1])).toBe(true);
    const ours = await rsyncDelta(box.read("sig"), pair[1]);
    box.write("patch", ours);
    expect(same(APPLY.rdiff[1](), pair[1])).toBe(true);
    expect(ours.length).toBeLessThanOrEqual(theirs.length);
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
