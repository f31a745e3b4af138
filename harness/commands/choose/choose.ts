/** `choose`: from two files, or a series of releases, to one recommendation of what to ship. */
import { InputError } from "../../../files/errors.js";
import { advise } from "../../../reports/analysis/updates.js";
import { inputWarnings } from "../../../reports/text/input-warnings.js";
import { sumOfAll } from "../../../statistics/means.js";
import type { Observer } from "../../plan/observer.js";
import type { Selection } from "../../plan/selection.js";
import { type Workspace, withWorkspace } from "../workspace.js";
import { measureNodeBytes } from "./apply-memory.js";
import { assess, type Choice, type Conditions } from "./assess.js";
import { type Candidate, DEFAULT_SPECS, FULL_DOWNLOAD, listCandidates, type Skipped } from "./candidates.js";
import { assertChoiceWritable, writeChoice } from "./outputs.js";
import { findReleases, type Releases, requireUnpackable } from "./releases.js";
import { failureOf, leaderOf, Search } from "./search.js";
import type { Chaining, ChooseOptions, ChooseResult } from "./types.js";
import { timeChecksum } from "./wrong-old.js";

const DEFAULT_LINK = 10e6;

async function chainingOf({ steps }: Candidate, best: Choice, search: Search): Promise<Chaining | undefined> {
  if (steps.length < 2 || best.full_download) return undefined;
  await search.size(steps);
  const sizes = steps.map(({ cell }) =>
    best.compressed && cell?.patchBytes !== undefined
      ? Math.min(cell.patchBytes, cell.compressedBytes ?? Infinity)
      : cell?.patchBytes,
  );
  const chain = sumOfAll(sizes.map((_, from) => sumOfAll(sizes.slice(from))));
  if (chain === undefined) return undefined;
  const route = advise({ direct: best.sent_bytes, chain, full: Infinity }, steps.length);
  return { advice: route === "chain" ? "chain" : "direct", direct_bytes: best.sent_bytes, chain_bytes: chain };
}

function whyDropped(candidate: Candidate, conditions: Conditions): Skipped {
  const which = { spec: candidate.config.spec, as_tar: candidate.asTar };
  const failure = failureOf(candidate);
  if (failure) return { ...which, why: "failed", reason: `${failure.pair}: ${failure.message ?? failure.status}` };
  const { sent_bytes, total_ms, fits_memory, wrong_old_check, memory_bytes, needs_node } = assess(
    candidate,
    conditions,
  );
  const oldest = { sent_bytes, total_ms, memory_bytes, needs_node };
  if (!fits_memory) return { ...which, why: "memory", reason: "it does not fit the memory limit", oldest };
  if (wrong_old_check === "none") return { ...which, why: "unsafe", reason: "it misses a wrong old file", oldest };
  return { ...which, why: "behind", reason: "others were quicker on the oldest release", oldest };
}

async function chooseIn(workspace: Workspace, releases: Releases, options: ChooseOptions): Promise<ChooseResult> {
  const { link = DEFAULT_LINK, memory, out } = options;
  const typed = Boolean(options.algorithms?.length);
  const unpack = workspace.settings.unpack === true;
  const checksumMs = releases.direct.map(({ old }) => timeChecksum(old));
  const conditions = { releases: releases.direct, unpack, link, memory, nodeBytes: measureNodeBytes(), checksumMs };
  const { candidates, skipped } = await listCandidates(workspace, releases.steps, typed);
  const search = new Search(workspace, conditions);
  const ranked = search.ranked(await search.run(candidates, typed));
  const winner = leaderOf(ranked);
  const dropped = candidates.filter((each) => !ranked.some(({ candidate }) => candidate === each));
  const result: ChooseResult = {
    formatVersion: 1,
    releases: [...releases.direct.map(({ old }) => old.version), releases.direct[0].new.version],
    link_bits_per_second: link,
    memory_limit_bytes: memory,
    node_bytes: conditions.nodeBytes,
    unpacked: unpack,
    folders: workspace.pairs[0].new.folder === true,
    best: winner?.choice ?? null,
    others: ranked.filter((each) => each !== winner).map(({ choice }) => choice),
    chaining: winner && (await chainingOf(winner.candidate, winner.choice, search)),
    skipped: [...skipped, ...dropped.map((candidate) => whyDropped(candidate, conditions))],
  };
  const measured = [...(winner ? [winner] : []), ...ranked].map(({ candidate }) => candidate);
  if (out !== undefined) await writeChoice(out, result, workspace, [...new Set(measured)], options);
  return result;
}

/** Recommends the update that is quickest to download and apply. If nothing fits, `best` is null. */
export async function choose(options: ChooseOptions): Promise<ChooseResult> {
  const { files, corpus, timeout, maxMemory, jobs, out } = options;
  for (const key of ["link", "memory"] as const) {
    const value = options[key];
    if (value !== undefined && !(Number.isFinite(value) && value > 0))
      throw new InputError(`${key}: expected a number above 0, not ${value}`);
  }
  if (out !== undefined) assertChoiceWritable(out);
  const said = new Set<string>();
  const logOnce = (message: string): void => {
    if (!said.has(message)) options.observer?.log?.(message);
    said.add(message);
  };
  const releases = findReleases(options, logOnce);
  const unpack = releases.hasArchives && options.unpack !== false;
  if (unpack) await requireUnpackable(releases);
  const specs = options.algorithms?.length ? options.algorithms : Object.keys(DEFAULT_SPECS);
  // The workspace's first messages are held back, because some of them advise flags that only `run` has.
  const held: string[] = [];
  const observer: Observer = { ...options.observer, log: (message) => held.push(message) };
  const selection: Selection = {
    ...{ files, corpus, timeout, maxMemory, jobs, observer, unpack },
    series: files ? undefined : "updates",
    // The runner times every config beside the first, so that should be a quick one.
    algorithms: [FULL_DOWNLOAD, ...specs],
  };
  return withWorkspace(selection, (workspace) => {
    const records = workspace.records.map((record) => ({ ...record, compressed: undefined }));
    for (const advice of inputWarnings(records, workspace.settings)) said.add(advice);
    for (const message of held) logOnce(message);
    observer.log = logOnce;
    return chooseIn(workspace, releases, options);
  });
}
