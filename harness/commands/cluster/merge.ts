/** Joins the output folders of a run's shards into one. */
import { InputError } from "../../../files/errors.js";
import { cellKey, type Results, withCommandsRun } from "../../../record/results.js";
import { groupBy } from "../../../statistics/group.js";
import { withLock } from "../../store/lock.js";
import { assertResultsWritable, readResults, writeResults } from "../../store/output-folder.js";
import { differences } from "../../store/plan-differences.js";

interface ShardFolder {
  folder: string;
  results: Results;
}

/** Describes each shard that is missing, repeated or from another plan. The most common plan is taken as correct. */
function problemsOf(parts: ShardFolder[]): string[] {
  const unnumbered = ({ results }: ShardFolder): Results => ({
    ...results,
    shard: results.shard && { ...results.shard, index: 1 },
  });
  const withSamePlan = (part: ShardFolder): ShardFolder[] =>
    parts.filter((other) => differences(unnumbered(part), unnumbered(other)).length === 0);
  const majority =
    withSamePlan(parts[0]).length * 2 > parts.length
      ? withSamePlan(parts[0])
      : parts.map(withSamePlan).reduce((a, b) => (b.length > a.length ? b : a));
  const count = majority[0].results.shard?.count;
  if (!count) return majority.map(({ folder }) => `${folder} is a whole run, not a shard`);
  const byIndex = groupBy(majority, ({ results }) => results.shard?.index);
  const missing = Array.from({ length: count }, (_, i) => i + 1).filter((index) => !byIndex.has(index));
  return [
    ...parts
      .filter((part) => !majority.includes(part))
      .map(
        (part) =>
          `${part.folder} is from another run: compared with ${majority[0].folder}, ${differences(unnumbered(majority[0]), unnumbered(part)).join("; ")}`,
      ),
    ...[...byIndex]
      .filter(([, same]) => same.length > 1)
      .map(([index, same]) => `shard ${index}/${count} is repeated: ${same.map(({ folder }) => folder).join(", ")}`),
    ...missing.map((index) => `shard ${index}/${count} is missing`),
  ];
}

/** Returns the results that an unsharded run would have given. Each cell still names the machine that measured it. */
export function joinShards(folders: string[]): Results {
  if (folders.length === 0) throw new InputError("there are no shards to merge");
  const parts = folders.map((folder) => ({ folder, results: readResults(folder) }));
  const problems = problemsOf(parts);
  if (problems.length > 0) throw new InputError(`cannot merge:\n  ${problems.join("\n  ")}`);
  const all = parts.map(({ results }) => results).sort((a, b) => (a.shard?.index ?? 0) - (b.shard?.index ?? 0));
  const cells = new Map(all.flatMap((results) => results.cells).map((cell) => [cellKey(cell), cell]));
  const [first] = all;
  const find = (pair: string, config: string): Results["cells"][number] => {
    const cell = cells.get(cellKey({ pair, config }));
    if (!cell) throw new InputError(`cannot merge: no shard has ${config} on ${pair}`);
    return cell;
  };
  return withCommandsRun({
    ...first,
    shard: undefined,
    updates: all.find(({ updates }) => updates?.fullBytes !== undefined)?.updates ?? first.updates,
    created: all.map(({ created }) => created).sort()[all.length - 1],
    machines: [...new Map(all.flatMap(({ machines }) => machines).map((machine) => [machine.id, machine])).values()],
    cells: first.pairs.flatMap(({ name }) => first.configs.map((config) => find(name, config))),
  });
}

export async function merge(folders: string[], out: string): Promise<Results> {
  assertResultsWritable(out);
  const results = joinShards(folders);
  await withLock(out, () => writeResults(out, results));
  return results;
}
