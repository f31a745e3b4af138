import { oneLine } from "../../files/escape.js";
import type { ConfigResults, Dataset } from "../analysis/dataset.js";

const LONGEST_NAME = 22;
/** The Latin, Greek and Cyrillic that the bundled font has. */
const PRINTABLE = /^[ -~\u00a0-\u024f\u0391-\u03c9\u0400-\u04ff]*$/;

const fits = (name: string, longest: number): boolean => name.length <= longest && PRINTABLE.test(name);

/** Shortens the names in one figure that are too long for a column, or that the font cannot show. */
export class Names {
  private readonly numbered: string[] = [];
  private readonly shortened = new Set<ConfigResults>();

  constructor(private readonly dataset: Dataset) {}

  /** A name that does not fit gets a number. */
  readonly of = (text: string, longest = LONGEST_NAME): string => {
    const name = oneLine(text);
    if (fits(name, longest)) return name;
    if (!this.numbered.includes(name)) this.numbered.push(name);
    const start = /^[ -~]{0,16}/.exec(name)?.[0];
    return `${start}… [${this.numbered.indexOf(name) + 1}]`;
  };

  /** An algorithm's only config can do without its parameters. */
  readonly ofConfig = (entry: ConfigResults): string => {
    const { label, algorithm } = entry;
    const isOnly = this.dataset.entries.every((other) => other === entry || other.algorithm !== algorithm);
    if (fits(label, LONGEST_NAME) || !isOnly || !fits(algorithm, LONGEST_NAME)) return this.of(label);
    this.shortened.add(entry);
    return algorithm;
  };

  /** The sentences that give the full names, for the caption. */
  key(): string[] {
    return [
      ...[...this.shortened].map(({ algorithm, label }) => `${algorithm} stands for ${label}.`),
      ...this.numbered.map((name, i) => `[${i + 1}] is ${name}.`),
    ];
  }
}
