import { rmSync } from "node:fs";
import type { Command } from "commander";
import type { About, BuiltIn } from "../../algorithms/algorithm.js";
import { BUILT_INS } from "../../algorithms/built-ins.js";
import { FORMATS } from "../../algorithms/formats/index.js";
import { describeRange } from "../../algorithms/params.js";
import { makeScratch } from "../../files/scratch.js";
import { binarySize } from "../../record/units.js";
import { CORPORA } from "../plan/corpora.js";
import { inspectCommand } from "../platform/programs.js";
import { inspectShipped } from "../runtimes/c/libraries.js";
import { TOOLS } from "../runtimes/command/tools.js";
import { LIBRARIES } from "../runtimes/shipped.js";
import { withExamples } from "./options.js";
import { print } from "./terminal.js";

function entry({ name, description, params = {}, maxInputBytes }: About, remark?: string): string {
  const lines = Object.entries(params).map(([key, spec]) => {
    const detail =
      key === "format"
        ? "any format below"
        : `${spec.description}${spec.default === "" ? "" : ` (${describeRange(spec)})`}`;
    return `    ${`${key}=${spec.default}`.padEnd(18)}${detail}`;
  });
  const limit = maxInputBytes ? `; files up to ${binarySize(maxInputBytes + 1)}` : "";
  return [`  ${name}: ${description}${limit}`, ...(remark ? [`    [${remark}]`] : []), ...lines].join("\n");
}

function libraries(): string[] {
  const scratch = makeScratch();
  try {
    return Object.keys(LIBRARIES)
      .map((name) => inspectShipped(name, scratch))
      .map((found) => entry(found, found.unavailable ? `unavailable: ${found.unavailable}` : found.version));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function builtIn(algorithm: BuiltIn): string {
  const reason = algorithm.unavailable?.();
  return entry(algorithm, reason && `unavailable: ${reason}`);
}

function list(): void {
  print(`Algorithms\n${BUILT_INS.map(builtIn).join("\n")}`);
  print(`\nFormats\n  ${FORMATS.map(({ name }) => name).join(", ")}`);
  print(`\nC libraries\n${libraries().join("\n")}`);
  const tools = Object.values(TOOLS).map((define) => {
    const { version, unavailable } = inspectCommand(define({}));
    return entry({ ...define({}), version }, unavailable ? `unavailable: ${unavailable}` : version);
  });
  print(`\nOutside programs\n${tools.join("\n")}`);
  print(`\nCorpora\n${CORPORA.map((corpus) => entry(corpus)).join("\n")}`);
}

export function addListCommand(program: Command): void {
  withExamples(
    program.command("list").description("show the algorithms, their parameters, and the corpora").action(list),
    "list",
  );
}
