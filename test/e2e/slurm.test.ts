/** What needs no cluster. test/heavy has the rest. */
import { expect, test } from "vitest";
import { checkSbatchOptions } from "../../dist/harness/commands/cluster/sbatch-options.js";
import { SMALL } from "../data.js";
import { sandbox } from "../sandbox.js";

test("options that would hide the job are refused however they are spelled", () => {
  for (const option of ["--out=x", "--err=x", "--arr=1", "--ch=/", "--test", "--qui", "--wait", "-HW", "-vQ", "-so/x"])
    expect(() => checkSbatchOptions([option]), option).toThrow("cannot take");
  expect(() => checkSbatchOptions(["--"])).toThrow("one whole option");
  checkSbatchOptions([
    "--wait-all-nodes=1",
    "--exclusive",
    "--qos=a",
    "--verbose",
    "-Hv",
    "-pWide",
    "-Jabc",
    "--mem=1G",
  ]);
});

test("a job on another cluster is followed there, also by a later command", () => {
  const box = sandbox(SMALL);
  box.write("bin/sbatch", '#!/bin/sh\necho "7;far$SBATCH_WAIT$SBATCH_ERROR"', 0o755);
  box.write("bin/squeue", `#!/bin/sh\n[ "$1" != --clusters=far ] || printf 'CLUSTER: far\\n1 RUNNING\\n'`, 0o755);
  const env = { PATH: `${box.path("bin")}:${process.env.PATH}`, SBATCH_WAIT: "1", SBATCH_ERROR: "x" };
  const args = ["run", "old", "new", "-a", "gzip", "--slurm", "1", "--detach"];
  expect(box.cli([...args, "--sbatch=--cluster=far"], env).status).toBe(0);
  expect(box.cli(args, env)).toMatchObject({ status: 2, stderr: expect.stringContaining("job 7 is still writing") });
});
