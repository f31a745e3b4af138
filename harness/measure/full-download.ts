import type { Pair } from "../../corpus/pair.js";
import type { Results } from "../../record/results.js";
import type { Observer } from "../plan/observer.js";
import type { Workers } from "../processes/workers.js";
import type { Compressor } from "../worker/compressor.js";

/**
 * What a report needs, beyond the cells, to set patches against a full download. `series` names every pair of
 * `--series updates`, chosen or not: first the steps, then the other pairs, which all lead to the newest version.
 */
export async function measureUpdates(
  series: string[],
  pairs: Pair[],
  compressor: Compressor,
  { workers, observer }: { workers: Workers; observer: Observer },
): Promise<Results["updates"]> {
  const steps = series.slice(0, (series.length + 1) / 2);
  const newest = pairs.find(({ name }) => series.indexOf(name) >= steps.length - 1)?.new;
  if (!newest) {
    observer.log?.("No chosen pair leads to the newest version, so there is no updates.csv.");
    return undefined;
  }
  const worker = workers.start();
  const reply = await worker.request("compress", { side: newest, compressor });
  await worker.end();
  if (!reply.ok) observer.log?.(`The full download of ${newest.version} was not measured: ${reply.message}`);
  return { newest: newest.version, steps, fullBytes: reply.ok ? reply.value.bytes : undefined };
}
