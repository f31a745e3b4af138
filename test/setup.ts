import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Gives the whole suite one scratch folder, which also holds its corpus cache. */
export default function setup() {
  const root = mkdtempSync(join(tmpdir(), "deltabench-test-"));
  process.env.TEST_SCRATCH = root;
  process.env.DELTABENCH_CACHE = join(root, "cache");
  // Node starts much faster without extra certificates.
  delete process.env.NODE_EXTRA_CA_CERTS;
  delete process.env.GITHUB_STEP_SUMMARY;
  return () => rmSync(root, { recursive: true, force: true });
}
