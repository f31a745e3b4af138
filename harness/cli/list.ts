import type { Command } from "commander";
import type { About } from "../../algorithms/algorithm.js";
import { FORMATS } from "../../algorithms/formats/index.js";
import { describeRange } from "../../algorithms/params.js";
import { binarySize } from "../../record/units.js";
import { VERSION } from "../../record/version.js";
import { CORPORA } from "../plan/corpora.js";
import { describeShipped } from "../plan/describe.js";
import { DEFAULTS } from "../plan/selection.js";
import type { Contender } from "../runtimes/contender.js";
import { listPairs } from "./list-pairs.js";
import { type SelectionFlags, seed, seriesOption, withExamples, withPairChoice } from "./options.js";
import { print } from "./terminal.js";

function entry({ name, description, params = {}, maxInputBytes }: About, remark?: string): string {
  const own = Object.entries(params).filter(([, spec]) => !spec.format);
  const lines = own.map(([key, spec]) => {
    const detail =
      key === "format"
        ? "any format below"
        : `${spec.description}${spec.default === "" ? "" : ` (${describeRange(spec)})`}`;
    return `    ${`${key}=${spec.default}`.padEnd(18)}${detail}`;
  });
  const limit = maxInputBytes ? `; files up to ${binarySize(maxInputBytes + 1)}` : "";
  return [`  ${name}: ${description}${limit}`, ...(remark ? [`    [${remark}]`] : []), ...lines].join("\n");
}

async function list(): Promise<void> {
  for (const { heading, contenders } of await describeShipped()) {
    const remarkOf = ({ unavailable, version }: Contender): string | undefined =>
      unavailable ? `unavailable: ${unavailable}` : version === VERSION ? undefined : version;
    print(`${heading}\n${contenders.map((each) => entry(each, remarkOf(each))).join("\n")}\n`);
  }
  print(`Formats\n  ${FORMATS.map(({ name }) => name).join(", ")}`);
  for (const { name, params } of FORMATS) if (params) print(entry({ name, description: "also takes", params }));
  print(`\nCorpora\n${CORPORA.map((corpus) => entry(corpus)).join("\n")}`);
}

export function addListCommand(program: Command): void {
  const command = program
    .command("list")
    .description("show the algorithms and the corpora, or the pairs of one corpus")
    .argument("[corpus]", "a name or path, as for --corpus");
  withPairChoice(command)
    .option("--seed <n>", `for sampling (default: ${DEFAULTS.seed})`, seed)
    .addOption(seriesOption())
    .option("--config <file>", "list the pairs that this config file chooses")
    .action((corpus: string | undefined, flags: SelectionFlags) =>
      corpus === undefined && Object.keys(flags).length === 0
        ? list()
        : listPairs({ ...flags, corpus, pairs: flags.pair }),
    );
  withExamples(command, "list", "list wide", "list wide --pair '*-minor' --sample 10");
}
