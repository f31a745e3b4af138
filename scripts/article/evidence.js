// The stored runs, and the comparisons that the article draws from them.
import { METRICS } from "../../dist/harness/index.js";
import { resultsSchema } from "../../dist/record/results-schema.js";
import { compare } from "../../dist/reports/analysis/comparison.js";
import { Dataset } from "../../dist/reports/analysis/dataset.js";
import { RUNS, readStored } from "./runs.js";

/** The article's subjects, and the kinds of `wide` that each covers. */
export const SUBJECTS = {
  text: ["text", "source", "data"],
  bundles: ["minified"],
  wasm: ["wasm"],
  native: ["x86-64", "arm64"],
  tars: ["archive"],
};

/** Each measure's run and column. */
export const MEASURES = {
  size: ["sizes", "compressed_bytes"],
  "size-11": ["best", "compressed_bytes"],
  "large-size": ["large", "compressed_bytes"],
  traffic: ["traffic", "compressed_bytes"],
  encode: ["costs", "encode_ms"],
  decode: ["costs", "decode_ms"],
  "encode-memory": ["costs", "encode_footprint_bytes"],
  "decode-memory": ["costs", "decode_footprint_bytes"],
};

/** Where the receiver must first send a signature, that is part of what an update costs. */
function withSignatures(results) {
  const added = (cell) => ({ ...cell, compressedBytes: cell.compressedBytes + (cell.signatureBytes ?? 0) });
  return { ...results, cells: results.cells.map(added) };
}

export class Evidence {
  views = {};

  constructor() {
    for (const name of Object.keys(RUNS)) {
      const results = resultsSchema.parse(JSON.parse(readStored(name)));
      const failed = results.cells.find(({ status }) => status !== "ok");
      if (failed) throw new Error(`in the run "${name}", ${failed.label} on ${failed.pair}: ${failed.message}`);
      this.views[name] = new Dataset(results);
    }
    this.views.traffic = new Dataset(withSignatures(this.views.best.results));
  }

  entry(run, label) {
    const found = this.views[run].entries.find((entry) => entry.storedLabel === label);
    if (!found) throw new Error(`the run "${run}" has no ${label}`);
    return found;
  }

  pairs(run, subject) {
    return this.views[run].pairs.filter(({ kind }) => !subject || SUBJECTS[subject].includes(kind));
  }

  /** Undefined for a call's time against a process's. */
  compare(measure, label, other, subject) {
    const [run, column] = MEASURES[measure];
    return compare(this.views[run], column, this.entry(run, label), this.entry(run, other), this.pairs(run, subject));
  }

  /** One config's figure on each pair of a run, in the pairs' order. */
  figures(run, label, column) {
    const { cells } = this.entry(run, label);
    return this.pairs(run).map(({ name }) => METRICS[column].of(cells.get(name)));
  }

  /** The pairs on which a config's patch, raw or compressed, is smaller than every other's in either form. */
  smallestOn(label) {
    const least = (cell) => Math.min(cell.patchBytes, cell.compressedBytes);
    const own = this.entry("sizes", label);
    const others = this.views.sizes.entries.filter((entry) => entry !== own);
    return this.pairs("sizes").filter(({ name }) =>
      others.every(({ cells }) => least(own.cells.get(name)) < least(cells.get(name))),
    );
  }
}
