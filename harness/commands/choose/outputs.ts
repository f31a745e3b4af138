/** `choose -o`: the answer as JSON, and a run's outputs for what was measured on every release. */
import { join } from "node:path";
import { assertWritable, writeFileWhole } from "../../../files/write.js";
import { withCommandsRun } from "../../../record/results.js";
import { RESULTS_VERSION } from "../../../record/results-schema.js";
import { argumentsOf } from "../../plan/selection.js";
import { withLock } from "../../store/lock.js";
import { assertResultsWritable, writeResults } from "../../store/output-folder.js";
import { pointOf } from "../tune/outputs.js";
import { planRun, type Workspace } from "../workspace.js";
import type { Candidate } from "./candidates.js";
import type { ChooseOptions, ChooseResult } from "./types.js";

const CHOICE = "choice.json";

export function assertChoiceWritable(out: string): void {
  assertResultsWritable(out);
  assertWritable(join(out, CHOICE));
}

function commandOf({ link, memory, unpack, ...selection }: ChooseOptions): string[] {
  return [
    "choose",
    ...argumentsOf(selection),
    ...(link === undefined ? [] : ["--link", `${link}bit`]),
    ...(memory === undefined ? [] : ["--memory", String(memory)]),
    ...(unpack === false ? ["--no-unpack"] : []),
  ];
}

/** A run is either file by file or of tars, so the results hold the candidates that are like the first. */
export async function writeChoice(
  out: string,
  result: ChooseResult,
  workspace: Workspace,
  measured: Candidate[],
  options: ChooseOptions,
): Promise<void> {
  await withLock(out, async () => {
    writeFileWhole(join(out, CHOICE), `${JSON.stringify(result, null, 2)}\n`);
    if (measured.length === 0) return;
    const [{ asTar, direct }] = measured;
    const alike = measured.filter((candidate) => candidate.asTar === asTar);
    const pairs = direct.map(({ pair }) => pair);
    const records = pairs.flatMap(({ name, old, new: next }) =>
      workspace.records
        .filter((record) => record.name === name)
        .map((record) => ({
          ...record,
          old: { version: old.version, bytes: old.bytes, sha256: old.sha256 },
          new: { version: next.version, bytes: next.bytes, sha256: next.sha256 },
          unmatchedBytes: asTar ? undefined : record.unmatchedBytes,
        })),
    );
    const grids = alike.flatMap(({ config }) =>
      workspace.grids
        .filter(({ contender }) => contender === config.contender)
        .slice(0, 1)
        .map((grid) => pointOf(grid, config)),
    );
    const series = workspace.settings.series && ("last" as const);
    const settings = { ...workspace.settings, rounds: 1, series, asTar: asTar || undefined };
    const { plan } = await planRun({ ...workspace, pairs, records, grids, settings });
    workspace.observer.progress?.("drawing the report");
    const results = withCommandsRun({
      formatVersion: RESULTS_VERSION,
      created: new Date().toISOString(),
      command: commandOf(options),
      ...plan,
      configs: alike.map(({ config }) => config.config),
      machines: [workspace.runner.machine],
      cells: alike.flatMap((candidate) => candidate.direct.flatMap(({ cell }) => cell ?? [])),
    });
    await writeResults(out, results);
  });
}
