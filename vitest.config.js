import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** Files that start processes take longest, whatever their size, so they go first and the quick ones fill the end. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => ["harness", "interop", "e2e"].indexOf(moduleId.split("/").at(-2));
    return (await super.sort(files)).sort((a, b) => rank(b) - rank(a));
  }
}

// Tests import the built package, as users do. Node loads it directly, which keeps its hot loops at full speed.
export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // These start many processes, or need Chromium, Slurm or Valgrind, and take minutes in all. CI runs them.
    exclude: process.env.DELTABENCH_HEAVY === "1" ? [] : ["test/heavy/**"],
    testTimeout: process.env.FUZZ_RUNS ? 0 : 90_000,
    hookTimeout: 90_000,
    maxWorkers: 3,
    sequence: { sequencer: SlowFirst },
    isolate: false,
    server: { deps: { external: [/\/dist\//] } },
    globalSetup: "test/setup.ts",
  },
});
