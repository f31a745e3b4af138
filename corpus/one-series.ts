/** Tells whether names are one product's versions. Pairing an x64 build with an arm64 one would measure no update. */
import { extensionsOf, isBuild, parseReleaseNames, type ReleaseName } from "./release-name.js";
import { compareNumbers, versionComparer } from "./version-order.js";

type Two = [ReleaseName, ReleaseName];

/** A product may change how it is packed. */
const PACKING = /(\.(tar|t[gx]z|tbz2?|gz|xz|bz2|zst|zip|7z))+$/;

const typeOf = ({ name }: ReleaseName): string => extensionsOf(name).toLowerCase().replace(PACKING, "");
const buildOf = ({ product, labels }: ReleaseName): string => [...product, ...labels].filter(isBuild).sort().join();
const productOf = ({ product }: ReleaseName): string => product.filter((word) => !isBuild(word)).join("");
/** Such as a code name, or a kind of prerelease or of build that we do not know. */
const otherWordsOf = ({ labels }: ReleaseName): string => labels.filter((word) => !isBuild(word)).join("");

/** The names by product, build and extension, each in the order given. */
export function seriesAmong(names: string[]): string[][] {
  const series = new Map<string, string[]>();
  for (const release of parseReleaseNames(names)) {
    const extension = extensionsOf(release.name).toLowerCase();
    const key = [productOf(release), buildOf(release), otherWordsOf(release), extension].join("/");
    series.set(key, [...(series.get(key) ?? []), release.name]);
  }
  return [...series.values()];
}

/** Other words may differ if each belongs to one release, as a code name or a semver prerelease does. */
function otherWordsClash(a: ReleaseName, b: ReleaseName): boolean {
  const [one, other] = [a, b].map(otherWordsOf);
  if (one === other || compareNumbers(a, b) !== 0) return false;
  return Boolean(one && other) || !(one ? a : b).semantic;
}

/** Whether some other words come with several releases, as the name of a build does. */
function otherWordsRecur(releases: ReleaseName[]): boolean {
  const worded = releases.filter(otherWordsOf);
  const latest = new Map(worded.map((release) => [otherWordsOf(release), release]));
  return worded.some((release) => compareNumbers(release, latest.get(otherWordsOf(release)) ?? release) !== 0);
}

function neighbours(among: ReleaseName[], test: (a: ReleaseName, b: ReleaseName) => boolean): Two | undefined {
  const at = among.findIndex((release, i) => i > 0 && test(among[i - 1], release));
  return at > 0 ? [among[at - 1], among[at]] : undefined;
}

function differing(among: ReleaseName[], trait: (release: ReleaseName) => string): Two | undefined {
  return neighbours(among, (a, b) => trait(a) !== trait(b));
}

/** Why the names, which are in version order, are not clearly one series. Undefined if they are. */
export function doubtAbout(names: string[]): string | undefined {
  const releases = parseReleaseNames(names);
  const numbered = releases.filter(({ numbers }) => numbers.length > 0);
  const compareVersions = versionComparer(releases);
  const recurring = otherWordsRecur(numbered);
  const doubts: [Two | undefined, string][] = [
    [differing(releases, buildOf), "are different builds"],
    [differing(numbered, productOf), "are named as different products"],
    [differing(numbered, typeOf), "are different types of file"],
    [recurring ? differing(numbered, otherWordsOf) : neighbours(numbered, otherWordsClash), "are different builds"],
    [neighbours(numbered, (a, b) => a.unclearDate && b.unclearDate), "have dates that do not start with the year"],
    [neighbours(numbered, (a, b) => compareVersions(a, b) === 0), "have the same version"],
  ];
  const [pair, doubt] = doubts.find(([found]) => found) ?? [];
  return pair && `${pair[0].name} and ${pair[1].name} ${doubt}`;
}
