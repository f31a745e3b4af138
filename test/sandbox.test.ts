import { expect, test, vi } from "vitest";
import { need, vectors } from "./sandbox.js";

test.for([vectors, need])("what is missing skips a test, but fails it under DELTABENCH_NO_SKIPS", (ask, context) => {
  context.onTestFinished(() => void vi.unstubAllEnvs());
  const skip = vi.fn();
  vi.stubEnv("DELTABENCH_NO_SKIPS", "");
  ask({ skip }, "no-such-thing");
  expect(skip).toHaveBeenCalledOnce();
  vi.stubEnv("DELTABENCH_NO_SKIPS", "1");
  expect(() => ask({ skip }, "no-such-thing")).toThrow("no-such-thing");
});
