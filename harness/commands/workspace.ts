/** The start of every measuring command: resolves what the user selected, and starts the workers that will measure it. */
import { fillParams } from "../../algorithms/params.js";
import { type Pair, versionFromHashes } from "../../corpus/pair.js";
import type { PairRecord, Plan } from "../../record/results.js";
import { whole } from "../../record/units.js";
import { VERSION } from "../../record/version.js";
import { chooseReference } from "../../reports/analysis/reference.js";
import { inputWarnings } from "../../reports/text/input-warnings.js";
import { BenchmarkCase } from "../measure/benchmark-case.js";
import { Runner } from "../measure/runner.js";
import { readConfigFile, scopeOf } from "../plan/config-file.js";
import { expandGrids, type Grid, refuseAbsurd, resolveGrids } from "../plan/configs.js";
import type { Observer } from "../plan/observer.js";
import { selectPairs } from "../plan/pairs.js";
import { preparePairs } from "../plan/prepare.js";
import { DEFAULT_ALGORITHMS, defaultRounds, mergeSettings, type Selection } from "../plan/selection.js";
import { requireValgrind } from "../platform/valgrind.js";
import { Workers } from "../processes/workers.js";
import type { Config, Contender } from "../runtimes/contender.js";
import { runtimeOf } from "../runtimes/index.js";
import type { Compressor } from "../worker/compressor.js";

export interface Workspace {
  corpus: Plan["corpus"];
  pairs: Pair[];
  /** The pairs as results record them. */
  records: PairRecord[];
  /** The names of all the corpus's pairs, chosen or not. */
  allPairs: string[];
  /** The pairs that a flag or the config file chose. Empty if neither did. */
  chosenPairs: string[];
  grids: Grid[];
  reference: string | undefined;
  settings: Plan["settings"];
  /** Absent unless the user named one. */
  compressor: Compressor | undefined;
  workers: Workers;
  runner: Runner;
  observer: Observer;
}

/** Runs `work`, and then stops the workers. A resumed run passes its `earlierRounds`, which replace the default. */
export async function withWorkspace<T>(
  selection: Selection,
  work: (workspace: Workspace) => Promise<T>,
  earlierRounds?: number,
): Promise<T> {
  const { observer = {} } = selection;
  const log = (message: string): void => observer.log?.(message);
  const file = readConfigFile(selection.config);
  const { jobs, named: compressor, ...settings } = mergeSettings(selection, file);
  if (settings.instructions) requireValgrind();
  const { source, series, chosen, isNarrowed, subset } = selectPairs(selection, file, settings.seed, log);
  // Journals that were written before `last` and `updates` existed record no series, and must still resume.
  if (source.isSeries && (series === "last" || series === "updates")) settings.series = series;
  const typed = selection.algorithms?.length ? selection.algorithms : undefined;
  const specs = typed ?? file.algorithms ?? [...DEFAULT_ALGORITHMS, ...(file.commands ?? []).map(({ name }) => name)];

  return Workers.use({ timeout: settings.timeout, maxMemory: settings.maxMemory }, async (workers) => {
    // Specs come first, so that a typing mistake does not wait for a download.
    const grids = await resolveGrids(specs, scopeOf(file, typed !== undefined), workers);
    const { pairs, records } = await preparePairs(chosen, settings, log);
    settings.rounds = selection.rounds ?? file.rounds ?? earlierRounds ?? defaultRounds(grids, pairs);
    for (const warning of inputWarnings(records, settings)) log(warning);
    const corpus = {
      name: source.name,
      version: source.version ?? versionFromHashes(pairs),
      ...(subset && { subset }),
    };
    return work({
      corpus,
      pairs,
      records,
      allPairs: source.pairs.map(({ name }) => name),
      chosenPairs: isNarrowed ? chosen.map(({ name }) => name) : [],
      grids,
      reference: selection.reference ?? (typed ? undefined : file.reference),
      settings,
      compressor,
      workers,
      observer,
      runner: new Runner(workers, { jobs, seed: settings.seed, compressor }, observer),
    });
  });
}

function recordContender(contender: Contender, configs: Config[], pairs: Pair[]): Plan["contenders"][number] {
  const { name, version, code, baseline, wasm, toolchain, source } = contender;
  const lines = configs
    .filter((config) => config.contender === contender)
    .flatMap((config) =>
      pairs.flatMap(
        (pair) =>
          runtimeOf(source).commandLines?.(source, config.params, { old: pair.old.bytes, new: pair.new.bytes }) ?? [],
      ),
    );
  return {
    name,
    version,
    code,
    baseline,
    wasm,
    defaults: fillParams(contender),
    commands: lines.length > 0 ? [...new Set(lines)] : undefined,
    toolchain,
  };
}

/** Makes a case for every config on every pair, and the plan that results record. */
export async function planRun({
  corpus,
  pairs,
  records,
  grids,
  reference: wanted,
  settings,
  workers,
  observer,
}: Workspace): Promise<{ plan: Plan; cases: BenchmarkCase[]; reference: Config | undefined }> {
  refuseAbsurd(grids, pairs.length);
  const { configs, skipped } = await expandGrids(grids, workers);
  for (const { config, reason } of skipped.slice(0, 5)) observer.log?.(`Skipping ${config}: ${reason}`);
  if (skipped.length > 5) observer.log?.(`Skipping ${whole(skipped.length - 5)} more.`);
  const named = configs.map((config) => ({ ...config, baseline: config.contender.baseline }));
  const chosen = chooseReference(named, wanted);
  const reference = configs.find(({ config }) => config === chosen?.config);
  const plan: Plan = {
    deltabench: VERSION,
    corpus,
    pairs: records,
    contenders: [...new Set(grids.map(({ contender }) => contender))].map((contender) =>
      recordContender(contender, configs, pairs),
    ),
    configs: configs.map(({ config }) => config),
    skipped,
    settings,
    reference: wanted === undefined ? undefined : reference?.config,
  };
  const cases = pairs.flatMap((pair) => configs.map((config) => new BenchmarkCase(pair, config)));
  return { plan, cases, reference };
}
