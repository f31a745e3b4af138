import { InputError } from "../../files/errors.js";

export const COMPARE_DEFAULTS = { threshold: 10, instructionThreshold: 1, secondsPerCell: 90 };

/** No figure exceeds a limit that is not a number, so such a limit would pass everything. */
export function requireAmounts(options: Record<string, number | undefined>): void {
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !(typeof value === "number" && value >= 0))
      throw new InputError(`${name}: expected a number of at least 0, not ${value}`);
  }
}
