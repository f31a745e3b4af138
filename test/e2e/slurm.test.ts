/** Some of these need a real Slurm: scripts/with-slurm npm test */
import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { checkSbatchOptions } from "../../dist/harness/cluster/sbatch-options.js";
import { moduleSource, SMALL } from "../data.js";
import { sandbox, skipUnless, until } from "../sandbox.js";

const needSlurm = (context) =>
  skipUnless(context, process.env.DELTABENCH_TEST_SLURM, "no test cluster is running; see scripts/with-slurm");

test("an array with a failing task is named, resumed and merged, in a folder with an awkward name", (context) => {
  needSlurm(context);
  const top = `import { existsSync } from "node:fs"; if (process.env.SLURM_ARRAY_TASK_ID === "2" && existsSync("broken")) throw new Error("bad node");`;
  const box = sandbox(
    { "it's old": SMALL.old, "$(new)": SMALL.new, broken: "", "m.mjs": moduleSource({ top }) },
    `a "b' $c %j-`,
  );
  const args = [
    "run",
    "it's old",
    "$(new)",
    "-a",
    "./m.mjs",
    "-a",
    "dez:hstep=1,2",
    "--sizes-only",
    "--slurm",
    "3",
    "--sbatch=--time=5",
  ];
  expect(box.cli(args, { SBATCH_ERROR: "/dev/null", SBATCH_WAIT: "1" })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/task 2 ended as FAILED without results: .*bad node/),
  });
  rmSync(box.path("broken"));
  expect(box.cli([...args, "--resume", "--detach"])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("1 task of 3"),
  });
  expect(box.exec("scontrol", ["show", "job", box.json("results/slurm/job.json").job]).toString()).toContain(
    "TimeLimit=00:05:00",
  );
  const collected = box.cli([...args, "--resume"]);
  expect([collected.status, collected.stderr.includes("Submitted")]).toEqual([0, false]);
  expect(box.json("results/results.json").cells.map(({ label, status }) => `${label} ${status}`)).toEqual([
    "mine ok",
    "dez:hstep=1 ok",
    "dez:hstep=2 ok",
  ]);
});

test("Ctrl-C cancels the job, and sbatch's refusal is passed on", async (context) => {
  needSlurm(context);
  const box = sandbox();
  const { child, exited } = box.start(["run", "--slurm", "2", "--sbatch=--hold"]);
  await until(() => box.has("results/slurm/job.json"));
  child.kill("SIGINT");
  expect(await exited).toBe(130);
  expect(
    box.exec("squeue", ["-h", "-t", "all", "-o", "%T", "-j", box.json("results/slurm/job.json").job]).toString(),
  ).toMatch(/^(CANCELLED\n)+$/);
  expect(box.cli(["run", "--slurm", "2", "--sbatch=--partition=none"])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/sbatch refused.*partition/),
  });
});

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
