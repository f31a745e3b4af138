/** Explains how two plans differ. Resuming a run and merging shards both need the plans to be the same. */
import type { Plan } from "../../record/results.js";

const MAX_LISTED = 6;

function compareLists<T>(
  noun: string,
  before: T[],
  now: T[],
  nameOf: (item: T) => string,
  changed: (a: T, b: T) => string[],
): string[] {
  const [was, is] = [before, now].map((items) => new Map(items.map((item) => [nameOf(item), item])));
  const found = [...new Set([...was.keys(), ...is.keys()])].flatMap((name) => {
    const [a, b] = [was.get(name), is.get(name)];
    if (a === undefined || b === undefined) return [`the ${noun} ${name} was ${a === undefined ? "added" : "removed"}`];
    return changed(a, b);
  });
  // The order decides which shard a cell falls in.
  return found.length === 0 && [...was.keys()].join("\n") !== [...is.keys()].join("\n")
    ? [`the order of the ${noun}s changed`]
    : found;
}

/** Returns a phrase for each difference that affects what is measured, such as "the pair gpl was removed". */
export function differences(before: Plan, now: Plan): string[] {
  const differ = (what: string, a: unknown, b: unknown): string[] =>
    a === b ? [] : [`${what} changed from ${a ?? "none"} to ${b ?? "none"}`];
  const shard = (plan: Plan): string | undefined => plan.shard && `${plan.shard.index}/${plan.shard.count}`;
  const settings = Object.keys({ ...before.settings, ...now.settings }) as (keyof Plan["settings"])[];
  const found = [
    ...differ("deltabench", before.deltabench, now.deltabench),
    ...differ("the shard", shard(before), shard(now)),
    ...differ("the reference", before.reference, now.reference),
    ...settings.flatMap((key) => differ(`the setting ${key}`, before.settings[key], now.settings[key])),
    ...compareLists(
      "pair",
      before.pairs,
      now.pairs,
      ({ name }) => name,
      (a, b) =>
        (["old", "new"] as const).flatMap((side) =>
          a[side].sha256 === b[side].sha256 ? [] : [`the ${side} input of the pair ${a.name} changed`],
        ),
    ),
    ...compareLists(
      "contender",
      before.contenders,
      now.contenders,
      ({ name }) => name,
      (a, b) => [
        ...(a.code === b.code ? [] : [`the code of ${a.name} changed`]),
        ...differ(`the version of ${a.name}`, a.version, b.version),
        ...differ(`the toolchain of ${a.name}`, a.toolchain, b.toolchain),
      ],
    ),
    ...compareLists(
      "config",
      before.configs,
      now.configs,
      (config) => config,
      () => [],
    ),
  ];
  return found.length > MAX_LISTED ? [...found.slice(0, MAX_LISTED), `and ${found.length - MAX_LISTED} more`] : found;
}
