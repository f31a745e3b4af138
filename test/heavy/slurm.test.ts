/** These need a real Slurm: DELTABENCH_HEAVY=1 scripts/with-slurm npx vitest run test/heavy/slurm */
import { rmSync } from "node:fs";
import { expect, test } from "vitest";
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
