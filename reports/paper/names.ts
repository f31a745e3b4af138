import { oneLine } from "../../files/escape.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";

const LONGEST_NAME = 22;
/** The Latin, Greek and Cyrillic that the bundled font has. */
const PRINTABLE = /^[ -~\u00a0-\u024f\u0391-\u03c9\u0400-\u04ff]*$/;

const fits = (name: string, longest: number): boolean => name.length <= longest && PRINTABLE.test(name);

/** Shortens the names in one figure that are too long for a column, or that the font cannot show. */
export class Names {
  private readonly numbered: string[] = [];
  private readonly shortened = new Map<string, string>();

  constructor(private readonly dataset: Dataset) {}

  /** A name that does not fit gets a number. */
  readonly of = (text: string, longest = LONGEST_NAME): string => {
    const name = oneLine(text);
    if (fits(name, longest)) return name;
    if (!this.numbered.includes(name)) this.numbered.push(name);
    const start = /^[ -~]{0,16}/.exec(name)?.[0];
    return `${start}… [${this.numbered.indexOf(name) + 1}]`;
  };

  /** A long label first loses the parameters that all the configs of its algorithm share. */
  readonly ofConfig = (entry: ConfigResults): string => {
    if (fits(entry.label, LONGEST_NAME)) return entry.label;
    const family = this.dataset.entries.filter(({ algorithm }) => algorithm === entry.algorithm);
    const varied = Object.entries(entry.params).filter(([key, own]) =>
      family.some(({ params }) => params[key] !== own),
    );
    const short = [entry.algorithm, ...varied.map(([key, value]) => `${key}=${value}`)].join(":");
    const isAmbiguous = (family.length > 1 && varied.length === 0) || family.some(({ label }) => label === short);
    if (isAmbiguous || !fits(short, LONGEST_NAME)) return this.of(entry.label);
    this.shortened.set(short, entry.label);
    return short;
  };

  /** The sentences that give the full names, for the caption. */
  key(): string[] {
    return [
      ...[...this.shortened].map(([short, label]) => `${short} stands for ${label}.`),
      ...this.numbered.map((name, i) => `[${i + 1}] is ${name}.`),
    ];
  }
}
