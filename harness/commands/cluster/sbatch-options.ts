/** Filters out the Slurm options and environment variables that would hide a job, its id or its logs from us. */
import { InputError } from "../../../files/errors.js";

const OWN = "deltabench sets that itself";
const NO_JOB = "no job would be submitted";
const REFUSED = [
  { long: "array", short: "a", reason: OWN },
  { long: "chdir", short: "D", reason: OWN },
  { long: "output", short: "o", reason: OWN },
  { long: "error", short: "e", reason: OWN },
  { long: "wrap", reason: OWN },
  { long: "wait", short: "W", reason: "deltabench waits for the job itself, unless it has --detach" },
  { long: "quiet", short: "Q", reason: "it hides the job's id" },
  { long: "test-only", reason: NO_JOB },
  { long: "help", short: "h", reason: NO_JOB },
  { long: "usage", reason: NO_JOB },
  { long: "version", short: "V", reason: NO_JOB },
];

/** Variables that filter what squeue and scancel see, or that have the effect of a refused option. */
const HIDDEN_VARIABLES = /^(SQUEUE_|SCANCEL_|SBATCH_(ARRAY_INX|OUTPUT|ERROR|INPUT|WAIT)$)/;

/** sbatch accepts any prefix of a long option, such as --arr, and combined short options, such as -HW. */
function reasonToRefuse(option: string): string | undefined {
  const start = /^--([^=]+)/.exec(option)?.[1];
  const letter = /^-[HOsv]*(\w)/.exec(option)?.[1];
  return REFUSED.find(({ long, short }) => (start ? long.startsWith(start) : letter && letter === short))?.reason;
}

export function checkSbatchOptions(options: string[]): void {
  for (const option of options) {
    if (!/^--?[^-]/.test(option))
      throw new InputError(`--sbatch takes one whole option at a time, as in --sbatch=--time=30, not "${option}"`);
    const reason = reasonToRefuse(option);
    if (reason) throw new InputError(`--sbatch cannot take ${option}: ${reason}`);
  }
}

export function slurmEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !HIDDEN_VARIABLES.test(name)));
}
