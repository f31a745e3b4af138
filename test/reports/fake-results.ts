/** Made-up results, for testing what is drawn from them. */
export const HOSTILE = [
  "</script><img src=x onerror=alert(1)>",
  "=1+1",
  "a|b",
  "50%_\\x",
  "日本語",
  "../../up",
  "[x]*#&$~^{}",
];

const rounds = (ms) => [0.97, 1, 1.03].map((factor) => ({ batch: 1, samples: [ms * factor] }));

/** `configs` are [algorithm, params]. `change` may alter each cell. */
export function fakeResults(pairNames, configs, change = (_cell, _pair, _config) => ({})) {
  const side = (bytes) => ({ version: "v", bytes, sha256: "0".repeat(64) });
  const pairs = pairNames.map((name, i) => ({
    name,
    kind: "text",
    old: side(20000 * 2 ** i),
    new: side(30000 * 2 ** i),
  }));
  const cells = pairs.flatMap((pair, p) =>
    configs.map(([algorithm, params = {}], c) => {
      const label =
        algorithm +
        Object.entries(params)
          .map(([key, value]) => `:${key}=${value}`)
          .join("");
      const patchBytes = (1000 + 100 * c) * 2 ** p;
      const phase = (ms) => ({ rounds: rounds(ms), memory: { peakBytes: 2e6 * (c + 1), allocBytes: 1e5 } });
      const anatomy = {
        header: 10,
        instructions: 90,
        addresses: 200,
        literals: patchBytes - 300,
        checksum: 0,
        compressed: false,
        copies: 5,
        inserts: 4,
        runs: 0,
        copiedBytes: 99,
      };
      const measured = {
        patchBytes,
        compressedBytes: patchBytes / 2,
        anatomy,
        copyMap: { bins: 32, tiles: [[1, 2, 500]] },
        encode: phase((50 * 2 ** p) / (c + 1)),
        decode: phase(2 ** p / (c + 1)),
      };
      const identity = {
        pair: pair.name,
        algorithm,
        config: label,
        label,
        params,
        status: "ok",
        machine: "m-1",
        timing: "call",
      };
      const changed = change(identity, p, c);
      return { ...identity, ...(changed.status ? {} : measured), ...changed };
    }),
  );
  return {
    formatVersion: 1,
    created: "2026-01-02T00:00:00.000Z",
    command: ["run", ...pairNames],
    deltabench: "0.1.0",
    corpus: { name: pairNames[0], version: "1" },
    machines: [{ id: "m-1", cpu: "cpu", cores: 2, memoryBytes: 2 ** 30, os: "os", node: "v20", peakMethod: "VmHWM" }],
    pairs,
    contenders: [...new Set(configs.map(([name]) => name))].map((name) => ({ name, baseline: name === "gzip" })),
    configs: [...new Set(cells.map(({ config }) => config))],
    skipped: [],
    settings: { sizesOnly: false, rounds: 3, timeout: 300, seed: 1, compressor: "Brotli" },
    cells,
  };
}

export const hostileResults = () =>
  fakeResults(
    HOSTILE.slice(0, 2),
    HOSTILE.map((name) => [name, { n: -1 }]),
    (_, p, c) => (p === 1 && c === 2 ? { status: "error", message: HOSTILE.join("\n") } : {}),
  );

/** Three calls that took turns through rounds of very different `noise`, and a program. `b` uses two cores. */
export function pairedResults(noise = [0.5, 1, 2], pairNames = ["p"]) {
  return fakeResults(pairNames, [["gzip"], ["a"], ["b"], ["tool"]], ({ label }, _, c) => {
    const ms = [30, 10, 11, 50][c];
    const jitter = (i) => (label === "a" ? 1 : 1.01 ** (i - 1));
    const phase = () => ({
      rounds: noise.map((factor, i) => ({
        batch: 1,
        samples: [ms * factor],
        cpuShare: label === "b" ? 2 : 1,
        paired: { to: "a", ratio: (ms / 10) * jitter(i) },
      })),
      firstMs: [20 * ms],
      instructions: 1e6 * ms,
      memory: { peakBytes: 2e6, allocBytes: 1e6, footprintBytes: 3e6 * (c + 1) },
    });
    return { timing: label === "tool" ? "process" : "call", encode: phase(), decode: phase() };
  });
}
