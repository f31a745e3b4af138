// The stored runs, and the comparisons that the article draws from them.
import { hdiffzBytes } from "../../dist/bench/hdiffz.js";
import { METRICS } from "../../dist/harness/index.js";
import { resultsSchema } from "../../dist/record/results-schema.js";
import { compare } from "../../dist/reports/analysis/comparison.js";
import { Dataset } from "../../dist/reports/analysis/dataset.js";
import { RUNS, readStored } from "./runs.js";

/** Names for several kinds of pair together. */
const SUBJECTS = { plain: ["text", "source", "data"], linux: ["x86-64", "arm64"] };

/** Short names for columns. Sizes and times are as sent, so they belong together. */
export const MEASURES = {
  written: "patch_bytes",
  size: "sent_bytes",
  encode: "sent_encode_ms",
  decode: "sent_decode_ms",
  "written-encode": "encode_ms",
  "encode-memory": "encode_footprint_bytes",
  "decode-memory": "decode_footprint_bytes",
};

/** Where the receiver must first send a signature, that is part of what an update costs. */
function withSignatures(results) {
  const added = ({ signatureBytes = 0, ...cell }) => ({
    ...cell,
    patchBytes: cell.patchBytes + signatureBytes,
    compressedBytes: cell.compressedBytes + signatureBytes,
  });
  return { ...results, cells: results.cells.map(added) };
}

/** HDiffPatch compresses its own patches, so they are taken to be sent as they are. */
function withHdiffz(results) {
  const cells = results.pairs.map((pair) => ({
    ...{ pair: pair.name, config: "hdiffz", label: "hdiffz", algorithm: "hdiffz", params: {} },
    ...{ status: "ok", timing: "process", compresses: true, patchBytes: hdiffzBytes(pair) },
  }));
  return { ...results, cells: [...results.cells, ...cells] };
}

export class Evidence {
  runs = {};

  constructor() {
    for (const name of Object.keys(RUNS)) {
      const results = resultsSchema.parse(JSON.parse(readStored(name)));
      const failed = results.cells.find(({ status }) => status !== "ok");
      if (failed) throw new Error(`in the run "${name}", ${failed.label} on ${failed.pair}: ${failed.message}`);
      this.runs[name] = new Dataset(name === "wide" ? withHdiffz(results) : results);
    }
    this.runs.traffic = new Dataset(withSignatures(this.runs.best.results));
  }

  /** The label `full` stands for sending all of new. */
  entry(run, label) {
    const dataset = this.runs[run];
    const found = label === "full" ? dataset.noDelta : dataset.entries.find((entry) => entry.storedLabel === label);
    if (!found) throw new Error(`the run "${run}" has no ${label}`);
    return found;
  }

  /** `subject` is a kind, or one of SUBJECTS. */
  pairs(run, subject) {
    const kinds = SUBJECTS[subject] ?? [subject];
    const pairs = this.runs[run].pairs.filter(({ kind }) => !subject || kinds.includes(kind));
    if (pairs.length === 0) throw new Error(`the run "${run}" has no pairs of ${subject}`);
    return pairs;
  }

  compare(run, measure, label, other, subject) {
    const entries = [label, other].map((each) => this.entry(run, each));
    return compare(this.runs[run], MEASURES[measure], ...entries, this.pairs(run, subject));
  }

  /** One config's cell for each pair of a run, in the pairs' order. */
  cells(run, label) {
    const { cells } = this.entry(run, label);
    return this.pairs(run).map(({ name }) => cells.get(name));
  }

  figures(run, measure, label) {
    return this.cells(run, label).map(METRICS[MEASURES[measure]].of);
  }
}
