/** `compare --instructions` while every core is busy: its false alarms, whether it catches 2% more work, and its time. */
import { spawn } from "node:child_process";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { type CompareResult, compare } from "../harness/index.js";
import { significant } from "../record/units.js";
import { show, verdict } from "./print.js";
import { CAPPED, contender } from "./setup.js";

const TARGET = { runs: 20, seconds: 60 };
const RUNS = Number(process.env.BENCH_RUNS ?? TARGET.runs);
const GATE = { ...CAPPED, pairs: ["gpl"], instructions: true };

const inRepository = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const LANGUAGES = [
  { language: "module", passes: contender("passes"), whole: contender("npm-fossil") },
  { language: "C", passes: inRepository("bench/contenders/passes.c"), whole: inRepository("docs/examples/mine.c") },
];

/** It ends with its parent, however that ends. */
const BUSY_LOOP = "for (const parent = process.ppid; ; process.kill(parent, 0)) for (let i = 0; i < 1e8; i++);";

async function whileBusy(work: () => Promise<void>): Promise<void> {
  const loops = Array.from({ length: availableParallelism() }, () =>
    spawn(process.execPath, ["-e", BUSY_LOOP], { stdio: "ignore" }),
  );
  try {
    await work();
  } finally {
    for (const loop of loops) loop.kill();
  }
}

type Outcome = CompareResult["verdicts"][number];

function percentOf({ ratio, detail }: Outcome): number {
  if (!ratio) throw new Error(`nothing was counted: ${detail}`);
  return 100 * (ratio.value - 1);
}

function row(title: string, outcomes: Outcome[], wanted: string): string[] {
  const right = outcomes.filter((each) => each.verdict === wanted).length;
  const percents = outcomes.map(percentOf);
  const isOpen = right === RUNS && RUNS < TARGET.runs;
  return [
    title,
    `${right} of ${RUNS}`,
    `${Math.min(...percents).toFixed(3)}% to ${Math.max(...percents).toFixed(3)}%`,
    isOpen ? "too few runs" : verdict(right === RUNS),
  ];
}

/** Each run counts a base, the same again, and 2% more, in a fresh process each. */
async function errorRates(language: string, passes: string): Promise<string[][]> {
  const [same, more]: Outcome[][] = [[], []];
  for (let run = 1; run <= RUNS; run++) {
    const algorithms = [`${passes}:passes=50`, `${passes}:passes=50,51`];
    const { verdicts } = await compare({ ...GATE, algorithms, phases: ["encode"], jobs: 3 });
    same.push(verdicts[0]);
    more.push(verdicts[1]);
    console.error(`${language}, run ${run}: ${verdicts.map(({ detail }) => detail).join("; ")}`);
  }
  return [row(`${language} against itself`, same, "no change"), row(`${language}, 2% more`, more, "more instructions")];
}

async function wholeCell(language: string, spec: string): Promise<string[]> {
  const start = performance.now();
  const { exitCode } = await compare({ ...GATE, algorithms: [spec, spec] });
  const seconds = (performance.now() - start) / 1000;
  return [language, significant(seconds, 2), verdict(exitCode === 0 && seconds < TARGET.seconds)];
}

export async function instructionsBench(): Promise<void> {
  if (!Number.isInteger(RUNS) || RUNS < 1) throw new Error("BENCH_RUNS must be a whole number of at least 1");
  const [rates, times]: string[][][] = [[], []];
  await whileBusy(async () => {
    for (const { language, passes, whole } of LANGUAGES) {
      rates.push(...(await errorRates(language, passes)));
      times.push(await wholeCell(language, whole));
    }
  });
  show("compare --instructions on gpl, with every core busy", ["encode", "judged right", "change counted", ""], rates);
  show(`A cell against itself, both phases (target: under ${TARGET.seconds} s)`, ["", "seconds", ""], times);
}
