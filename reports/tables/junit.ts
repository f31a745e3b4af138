/** Writes a gate's outcome as JUnit XML, for CI systems. */

import { escapeMarkup } from "../../files/escape.js";
import type { GateResult, Verdict } from "../analysis/gate.js";

export function gateJunit({ gate, verdicts }: GateResult): string {
  const count = (outcome: Verdict["outcome"]): number => verdicts.filter((each) => each.outcome === outcome).length;
  const cases = verdicts.map(({ pair, subject, verdict, detail, outcome }) => {
    const text = escapeMarkup([verdict, detail].filter(Boolean).join(": "));
    const inside =
      outcome === "passed"
        ? `<system-out>${text}</system-out>`
        : `<${outcome === "failed" ? "failure" : outcome} message="${text}"/>`;
    return `    <testcase classname="${escapeMarkup(pair)}" name="${escapeMarkup(subject)}">${inside}</testcase>\n`;
  });
  const totals = `tests="${verdicts.length}" failures="${count("failed")}" errors="${count("error")}" skipped="${count("skipped")}"`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites>\n  <testsuite name="deltabench ${gate}" ${totals}>\n${cases.join("")}  </testsuite>\n</testsuites>\n`;
}
