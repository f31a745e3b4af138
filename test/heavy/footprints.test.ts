/** A JavaScript contender's footprint is close to what it holds, and is marked wherever it is not a count. */
import { expect, test } from "vitest";
import { judge } from "../../dist/harness/commands/check/judge.js";
import { planRun, withWorkspace } from "../../dist/harness/commands/workspace.js";
import { ROOT, sandbox } from "../sandbox.js";

const KiB = 1024;

/** The memory of each encoder on the pair gpl. */
function weigh(algorithms) {
  return withWorkspace({ pairs: ["gpl"], algorithms }, async (workspace) => {
    const { cases } = await planRun(workspace);
    await workspace.runner.measure(cases, { rounds: 0, memory: true });
    return cases.map(({ cell }) => cell.encode.memory);
  });
}

test("known costs are counted to within 1 KiB", async () => {
  const [none, ...costs] = await weigh([`${ROOT}dist/harness/runtimes/javascript/known-cost.js:allocate=0,1024,61440`]);
  for (const [i, bytes] of [KiB, 60 * KiB].entries()) {
    expect(costs[i].footprintBy).toBe("count");
    expect(Math.abs(costs[i].footprintBytes - none.footprintBytes - bytes)).toBeLessThan(KiB);
  }
  expect(none.runtimeBytes).toBeGreaterThan(20 * KiB * KiB);
});

const MODULE = `
import { deflateSync } from "node:zlib";
const Captured = Uint8Array;
const map = () => { const made = new Map(); for (let i = 0; i < 16000; i++) made.set(i, i); return made; };
let kept, calls = 0;
const ways = {
  nothing() {},
  inTurn() { for (let i = 0; i < 100; i++) new Captured(61440)[0] = 1; },
  map,
  lazyMap() { kept ??= map(); },
  firstOnly() { if (calls++ === 0) new Uint8Array(600000); },
  pooled: () => Array.from({ length: 600 }, () => Buffer.allocUnsafe(1000)),
  unhooked: (old) => Array.from({ length: 30 }, () => old.toReversed()),
  zeroPages() { new Uint8Array(new WebAssembly.Memory({ initial: 100 }).buffer).fill(0, 0, 600000); },
  names() { const table = {}; for (let i = 0; i < 600; i++) table[i + "x".repeat(1000)] = i; },
  zlib: (old) => deflateSync(old),
};
export default {
  name: "ways",
  params: { way: { default: "nothing", values: Object.keys(ways), description: "how it uses memory" } },
  async encode(old, next, { way }) { await ways[way](old); return next; },
  decode: (old, patch) => patch,
};`;

test("memory is found however it is held, and garbage is not", async () => {
  const large = ["map", "lazyMap", "firstOnly", "pooled", "unhooked", "zeroPages", "names"];
  const path = sandbox({ "ways.mjs": MODULE }).path("ways.mjs");
  const [none, inTurn, zlib, ...others] = await weigh([`${path}:way=nothing,inTurn,zlib,${large}`]);
  expect(inTurn.footprintBytes - none.footprintBytes).toBeGreaterThan(59 * KiB);
  expect(inTurn.footprintBytes - none.footprintBytes).toBeLessThan(200 * KiB);
  expect(zlib).toMatchObject({ footprintBy: "resident", footprintCaveat: expect.stringContaining("zlib") });
  for (const [i, way] of large.entries()) {
    expect(others[i].footprintBytes - none.footprintBytes, way).toBeGreaterThan(430 * KiB);
    expect(others[i].footprintBytes - none.footprintBytes, way).toBeLessThan(1500 * KiB);
  }
});

test("the compiler's work on a large encoder is not charged to it", async () => {
  const [{ footprintBytes, allocBytes }] = await weigh(["optimal"]);
  expect(footprintBytes).toBeLessThan(allocBytes);
});

test("check gates a footprint tightly only if both sides counted it", () => {
  const pairs = [{ pair: "p", old: "o", new: "n" }];
  const exitCode = (footprintBytes, footprintBy, counted) => {
    const line = { pair: "p", config: "a", patch_bytes: 1, encode_footprint_bytes: 60_000, counted };
    const encode = { rounds: [], memory: { footprintBytes, footprintBy } };
    const cell = { pair: "p", label: "a", status: "ok", timing: "call", patchBytes: 1, encode };
    return judge({ formatVersion: 3, pairs, cells: [line] }, pairs, [cell], {}).exitCode;
  };
  const counted = ["encode_footprint_bytes"];
  expect(exitCode(70_000, "count", counted)).toBe(0);
  expect(exitCode(78_000, "count", counted)).toBe(1);
  expect(exitCode(78_000, "resident", counted)).toBe(0);
  expect(exitCode(78_000, "count", undefined)).toBe(0);
  expect(exitCode(3_000_000, "resident", counted)).toBe(1);
});
