/** The `calibrate` command. */
import type { Command } from "commander";
import { METRICS } from "../../record/metrics.js";
import { binarySize, change, significant } from "../../record/units.js";
import { textTable } from "../../reports/tables/table.js";
import { terminalTable } from "../../reports/tables/terminal.js";
import { calibrate, type Reading } from "../commands/calibrate.js";
import { withExamples } from "./options.js";
import { observer, print } from "./terminal.js";

function row({ what, column, read, expected, tolerance = 0, limit, passed, skipped }: Reading): string[] {
  if (read === undefined) return [what, column, "not measured", "", skipped ?? ""];
  const amount = METRICS[column].unit === "ms" ? `${significant(read)} ms` : binarySize(read);
  if (limit !== undefined) return [what, column, amount, "", `${passed ? "under" : "OVER"} ${limit} ms`];
  if (expected === undefined) return [what, column, amount, "", "the floor"];
  return [what, column, amount, change(expected, read), `${passed ? "within" : "OUTSIDE"} ${tolerance * 100}%`];
}

export function addCalibrateCommand(program: Command): void {
  const action = async (): Promise<void> => {
    const readings = await calibrate(observer);
    print(
      terminalTable(textTable("", ["Contender", "Column", "Reads", "Error", ""], readings.map(row), [2, 3])).trimEnd(),
    );
    if (readings.some(({ passed }) => passed === false)) process.exitCode = 1;
  };
  withExamples(
    program.command("calibrate").description("test the instrument on contenders of known cost").action(action),
    "calibrate",
  );
}
