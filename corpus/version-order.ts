/** Puts the names of releases in order: app-v2.0.0-rc.1.tar.gz comes before app-v2.0.0.tar.gz. */
import { parseReleaseNames, type ReleaseName, STAGES, type Step } from "./release-name.js";

const RELEASE = STAGES.indexOf("release");

/** Numbers count by value, so v10 follows v9. */
const natural = (a: string, b: string): number => a.localeCompare(b, "en", { numeric: true });
const isEarly = ({ stage }: Step): boolean => STAGES.indexOf(stage) < RELEASE;

function compareLists<T>(a: T[], b: T[], padding: T, compare: (a: T, b: T, place: number) => number): number {
  for (let i = 0; i < Math.max(a.length, b.length); i++) {
    const order = compare(a[i] ?? padding, b[i] ?? padding, i);
    if (order !== 0) return order;
  }
  return 0;
}

/** 1.2 and 1.2.0 are equal. */
export function compareNumbers(a: ReleaseName, b: ReleaseName): number {
  return compareLists(a.numbers, b.numbers, 0, (x, y) => x - y);
}

/**
 * Compares the versions of any two of these releases. Semver sorts prereleases alphabetically, and a longer one later.
 * Python and most others go by meaning: dev, alpha, beta, rc. Semver's rule holds if all prereleases are spelled its way.
 */
export function versionComparer(releases: ReleaseName[]): (a: ReleaseName, b: ReleaseName) => number {
  const isSemver = releases.every(({ semantic, steps }) => semantic || !steps.some(isEarly));
  const rank = (step: Step, place: number): number => {
    if (!isSemver || !isEarly(step)) return STAGES.indexOf(step.stage);
    return place === 0 ? 0 : STAGES.length;
  };
  const spelling = (step: Step): string => (isSemver || !isEarly(step) ? (step.word ?? "") : "");
  const compareSteps = (a: Step, b: Step, place: number): number =>
    rank(a, place) - rank(b, place) || natural(spelling(a), spelling(b)) || (a.count ?? 0) - (b.count ?? 0);
  return (a, b) => compareNumbers(a, b) || compareLists<Step>(a.steps, b.steps, { stage: "release" }, compareSteps);
}

export function inVersionOrder(names: string[]): string[] {
  const releases = parseReleaseNames(names);
  const compareVersions = versionComparer(releases);
  const allNumbered = releases.every(({ numbers }) => numbers.length > 0);
  return releases
    .sort(
      (a, b) =>
        (allNumbered ? 0 : natural(a.product.join(" "), b.product.join(" "))) ||
        compareVersions(a, b) ||
        natural(a.name, b.name) ||
        (a.name < b.name ? -1 : 1),
    )
    .map(({ name }) => name);
}
