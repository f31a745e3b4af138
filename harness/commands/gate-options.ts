/** Defaults and validation for the options of the two gates, `check` and `compare`. */
import { InputError } from "../../files/errors.js";

export const COMPARE_DEFAULTS = { threshold: 10, instructionThreshold: 1, secondsPerCell: 90 };

/** Throws unless each given option is a number of at least 0. A limit of NaN would let everything pass the gate. */
export function requireAmounts(options: Record<string, number | undefined>): void {
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !(typeof value === "number" && value >= 0))
      throw new InputError(`${name}: expected a number of at least 0, not ${value}`);
  }
}
