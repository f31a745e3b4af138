/** The `calibrate` command. */
import type { Command } from "commander";
import { METRICS } from "../../record/metrics.js";
import { binarySize, significant } from "../../record/units.js";
import { textTable } from "../../reports/tables/table.js";
import { terminalTable } from "../../reports/tables/terminal.js";
import { calibrate, type Reading } from "../commands/calibrate.js";
import { withExamples } from "./options.js";
import { observer, print } from "./terminal.js";

function row({ what, column, read, expected, tolerance = 0, limit, least, passed, skipped }: Reading): string[] {
  if (read === undefined) return [what, column, "", skipped ? `skipped: ${skipped}` : "could not be measured here"];
  const amount = (value: number): string => {
    if (METRICS[column].unit === "ms") return `${significant(value)} ms`;
    return `${value < 0 ? "-" : ""}${binarySize(Math.abs(value))}`;
  };
  const saying = (result: string): string[] => [what, column, amount(read), result];
  if (limit !== undefined) return saying(`${passed ? "ok: under" : "WRONG: not under"} ${amount(limit)}`);
  if (least !== undefined) return saying(`${passed ? "ok: at least" : "WRONG: under"} ${amount(least)}`);
  if (expected === undefined) return saying("the cost of measuring");
  return saying(`${passed ? "ok: within" : "WRONG: off by more than"} ${amount(expected * tolerance)}`);
}

export function addCalibrateCommand(program: Command): void {
  const action = async (): Promise<void> => {
    const readings = await calibrate(observer);
    print(terminalTable(textTable("", ["Contender", "Column", "Reads", "Result"], readings.map(row), [2])).trimEnd());
    if (readings.some(({ passed }) => passed === false)) process.exitCode = 1;
  };
  withExamples(
    program.command("calibrate").description("check the measurements against contenders of known cost").action(action),
    "calibrate",
  );
}
