import { brotli, gzip } from "../../algorithms/baselines.js";
import { suggest } from "../../algorithms/params.js";
import { InputError } from "../../files/errors.js";
import { type Compressor, DEFAULT_COMPRESSOR } from "../worker/compressor.js";
import { gridSize, parseAxes, parseSpec } from "./spec.js";

const KNOWN = { brotli, gzip, none: { name: "none" } };
const NAMES = Object.keys(KNOWN) as Compressor["name"][];

/** Reads the spec of `--compressor`, such as `gzip:level=6`. */
export function parseCompressor(text: string): Compressor {
  const spec = parseSpec(text);
  const name = NAMES.find((each) => each === spec.name);
  if (!name)
    throw new InputError(
      `unknown compressor "${spec.name}"; write it as gzip:level=6, brotli:level=11 or none. ${suggest(spec.name, NAMES)}`,
    );
  const axes = parseAxes(KNOWN[name], spec);
  if (gridSize(axes) > 1) throw new InputError(`the compressor ${text} has several levels; a run takes one`);
  return name === "none" ? { name } : { name, level: Number(axes[0]?.values[0] ?? DEFAULT_COMPRESSOR.level) };
}
