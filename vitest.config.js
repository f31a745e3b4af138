import { defineConfig } from "vitest/config";

// Tests import the built package, as users do. Node loads it directly, which keeps its hot loops at full speed.
export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // What needs Chromium, Slurm or Valgrind takes minutes in all.
    exclude: process.env.DELTABENCH_HEAVY === "1" ? [] : ["test/heavy/**"],
    testTimeout: process.env.FUZZ_RUNS ? 0 : 90_000,
    hookTimeout: 90_000,
    maxWorkers: 3,
    isolate: false,
    server: { deps: { external: [/\/dist\//] } },
    globalSetup: "test/setup.ts",
  },
});
