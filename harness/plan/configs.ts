import { fillParams, type Params } from "../../algorithms/params.js";
import { InputError } from "../../files/errors.js";
import type { Plan } from "../../record/results.js";
import { counted, whole } from "../../record/units.js";
import type { Workers } from "../processes/workers.js";
import type { Config, Contender } from "../runtimes/contender.js";
import { isContenderFile, runtimeOf } from "../runtimes/index.js";
import { describeContender } from "./describe.js";
import { openSource, RESERVED_NAMES, type Scope } from "./resolve.js";
import { type Axis, gridSize, parseAxes, parseSpec } from "./spec.js";

/** More cells than this is taken for a mistake in a range. */
const MAX_CELLS = 200_000;

/** A spec with its ranges, such as `dez:hsize=4..32:hstep=1..32`, before it is expanded into configs. */
export interface Grid {
  contender: Contender;
  axes: Axis[];
}

export function makeConfig(contender: Contender, given: Params): Config {
  const text = (params: Params): string =>
    Object.entries(params)
      .map(([key, value]) => `:${key}=${value}`)
      .join("");
  const params = fillParams(contender, given);
  return {
    contender,
    params,
    config: contender.typed + text(params),
    spec: contender.typed + text(given),
    label: contender.name + text(given),
  };
}

export async function resolveGrids(specs: string[], scope: Scope, workers: Workers): Promise<Grid[]> {
  const contenders = new Map<string, Contender>();
  const grids: Grid[] = [];
  for (const spec of specs.map(parseSpec)) {
    const [, name, stray] = /^([\w-]{2,}|.+\.\w+):(.*)$/.exec(spec.name) ?? [];
    if (name && (!name.includes(".") || isContenderFile(name)))
      throw new InputError(`${name}: expected key=value after the colon, not "${stray}"`);
    const contender = await openSource(spec.name, scope, async (source) => {
      const key = JSON.stringify(source);
      const described = contenders.get(key) ?? (await describeContender(spec.name, source, workers));
      contenders.set(key, described);
      return described;
    });
    grids.push({ contender, axes: parseAxes(contender, spec) });
  }
  // A user's contender whose name is taken is called by its path instead, so that no two contenders' results can be mixed up.
  const names = [...contenders.values()].map(({ name }) => name);
  for (const contender of contenders.values()) {
    const taken =
      RESERVED_NAMES.includes(contender.name) || names.indexOf(contender.name) !== names.lastIndexOf(contender.name);
    if (contender.source.path && taken) contender.name = contender.typed;
  }
  return grids;
}

/** For each config, why its algorithm rejects it, if it does. */
export async function rejections(
  { source, typed, validates }: Contender,
  configs: Config[],
  workers: Workers,
): Promise<(string | undefined)[]> {
  const params = configs.map((config) => config.params);
  if (!validates) return params.map((each) => runtimeOf(source).validate?.(source, each));
  const reply = await workers.once("validate", { source, params });
  if (!reply.ok) throw new InputError(`${typed}: validate failed: ${reply.message}`);
  return reply.value;
}

export function countConfigs(grids: Grid[]): number {
  return grids.reduce((sum, { axes }) => sum + gridSize(axes), 0);
}

export function refuseAbsurd(grids: Grid[], pairs: number): void {
  const configs = countConfigs(grids);
  if (configs * pairs > MAX_CELLS) {
    throw new InputError(
      `${counted(configs, "config")} on ${counted(pairs, "pair")} make ${whole(configs * pairs)} cells, and the limit is ${whole(MAX_CELLS)}; narrow the ranges, or search them with tune`,
    );
  }
}

export function multiply({ contender, axes }: Grid): Config[] {
  const combinations = axes.reduce<Params[]>(
    (all, { key, values }) => all.flatMap((given) => values.map((value) => ({ ...given, [key]: value }))),
    [{}],
  );
  return combinations.map((given) => makeConfig(contender, given));
}

/** Expands grids into configs. A config that is in several grids is listed once. */
export async function expandGrids(
  grids: Grid[],
  workers: Workers,
): Promise<{ configs: Config[]; skipped: Plan["skipped"] }> {
  const configs = new Map<string, Config>();
  const skipped: Plan["skipped"] = [];
  for (const grid of grids) {
    const all = multiply(grid);
    const reasons = await rejections(grid.contender, all, workers);
    if (reasons.every(Boolean)) throw new InputError(`${all[0].label}: ${reasons[0]}`);
    for (const [i, config] of all.entries()) {
      const reason = reasons[i];
      if (reason) skipped.push({ config: config.label, reason });
      else if (!configs.has(config.config)) configs.set(config.config, config);
    }
  }
  return { configs: [...configs.values()], skipped };
}
