/** Splits the name of a release, such as app-v2.0.0-rc.1-linux.tar.gz, into its product, version and build. */

/** What can follow a version's numbers, earliest first. `release` stands for the end of the version. */
export const STAGES = [
  "dev",
  "alpha",
  "beta",
  "milestone",
  "preview",
  "rc",
  "snapshot",
  "release",
  "metadata",
  "number",
  "commits",
  "post",
] as const;
type Stage = (typeof STAGES)[number];

export interface Step {
  stage: Stage;
  /** As it was spelled, for semver, which sorts prereleases alphabetically. */
  word?: string;
  count?: number;
}

export interface ReleaseName {
  name: string;
  /** The words before the version. */
  product: string[];
  /** Starts with the epoch, which is usually 0. Empty if the name has no version. */
  numbers: number[];
  steps: Step[];
  /** Whether three numbers and a hyphen start the version, which is how semver writes a prerelease. */
  semantic: boolean;
  /** The words after the version that are no part of it, such as "linux". */
  labels: string[];
  /** Whether it has a date that could be day first or month first. */
  unclearDate: boolean;
}

const SPELLINGS: [Stage, RegExp][] = [
  ["dev", /^(dev|nightly|canary)\d*$/],
  ["alpha", /^(alpha\d*|a\d+)$/],
  ["beta", /^(beta\d*|b\d+)$/],
  ["milestone", /^(milestone\d*|m\d+)$/],
  ["preview", /^(preview|pre|next|ea)\d*$/],
  ["rc", /^((rc|cr)\d*|c\d+)$/],
  ["snapshot", /^snapshot\d*$/],
  ["release", /^(final|release|stable|ga)$/],
  ["post", /^((post|rev|patch|hotfix|fix|update|sp|build|git|dirty)\d*|[prtu]\d+z?)$/],
];
const CPUS = "x64|x86|i[3-6]86|ia32|arm(?:64|hf|el|v\\d+l?)?|ppc(?:64)?(?:le)?|s390x|riscv\\d*|mips\\w*|(?:32|64)bit";
const SYSTEMS = "linux|win(?:dows|32|64)?|mac(?:os|osx)?|osx|darwin|android|ios|freebsd|ubuntu|debian|alpine|musl|gnu";
const EDITIONS =
  "universal|debug|dbg|symbols|src|source|static|portable|setup|min|slim|lite|full|free|pro|(?:un)?signed";
const BUILD = new RegExp(`^(?:${CPUS}|${SYSTEMS}|${EDITIONS})$`);

const ALONE = "(?<![a-z\\d]|\\d\\.)v?";
const DATE = "(?<!\\d)(?:19|20)\\d\\d(?<gap>[-_]?)(?:0[1-9]|1[0-2])\\k<gap>[0-3]\\d(?!\\d|\\.\\d)";
const UNCLEAR_DATE = /^[0-3]?\d[-_.][0-3]?\d[-_.](19|20)\d\d(?!\d)/;
const parts = (more: string): string => `(?:\\d+!)?\\d+(?:(?:\\.\\d+)${more}|(?:_\\d+)${more})`;
/** The first pattern that matches finds the version. In py3.11-app-2.0.0 and esp32-v10, it is not the first number. */
const VERSIONS = [
  `${DATE}|${ALONE}${parts("{2,}")}`,
  `\\d+(?:\\.\\d+){2,}`,
  `${ALONE}${parts("+")}`,
  "(?<![a-z\\d])v\\d+",
  `v?${parts("+")}`,
  `${ALONE}\\d+`,
  "v?\\d+",
].map((pattern) => new RegExp(pattern));

/** Whether a word names a platform or an edition. */
export const isBuild = (word: string): boolean => BUILD.test(word);
const isHash = (word: string): boolean => /^g?(?=.*\d)(?!\d+[a-f]?\d{0,2}$)[\da-f]{7,}$/.test(word);
const stageOf = (word: string): Stage | undefined => SPELLINGS.find(([, pattern]) => pattern.test(word))?.[0];
const wordsOf = (text: string): string[] => text.match(/[\p{L}\d]+/gu) ?? [];

export function extensionsOf(name: string): string {
  const pieces = name.split(".");
  const isExtension = (piece: string): boolean =>
    /^(?![vr]\d)([a-z][a-z\d]*|7z)$/.test(piece) && !stageOf(piece) && !isBuild(piece) && !isHash(piece);
  const last = pieces.findLastIndex((piece, i) => i === 0 || !isExtension(piece.toLowerCase()));
  return name.slice(pieces.slice(0, last + 1).join(".").length);
}

function numbersOf(version: string): number[] {
  const [, epoch = "0", rest] = /^v?(?:(\d+)!)?(.*)$/.exec(version) ?? [];
  const date = new RegExp(`^${DATE}$`).test(rest) && /^(\d{4})\D?(\d\d)\D?(\d\d)$/.exec(rest);
  return [epoch, ...(date ? date.slice(1) : rest.split(/[._]/))].map(Number);
}

/** A name in three pieces, in lower case and without its extensions. */
function cut(name: string): { head: string; version: string; tail: string } {
  const stem = name
    .slice(0, name.length - extensionsOf(name).length)
    .toLowerCase()
    .replace(/x86[-_]64|amd64/g, "x64")
    .replaceAll("aarch64", "arm64");
  const hidden = stem.replace(/[a-z\d]+/g, (word) => (isBuild(word) || isHash(word) ? "x".repeat(word.length) : word));
  const match = VERSIONS.map((pattern) => pattern.exec(hidden)).find(Boolean);
  if (!match) return { head: stem, version: "", tail: "" };
  return { head: stem.slice(0, match.index), version: match[0], tail: stem.slice(match.index + match[0].length) };
}

/** An ending that every name has, such as the -1 of a package's revision, is no prerelease. */
function sharedEnding(tails: string[]): string {
  const [first = ""] = tails;
  const endings = [...first.matchAll(/[-._+]/g)].map(({ index }) => first.slice(index));
  const isShared = (ending: string): boolean => tails.every((tail) => tail.endsWith(ending));
  return endings.find((ending) => isShared(ending) && wordsOf(ending).every((word) => /^\d+$/.test(word))) ?? "";
}

function readTail(tail: string, semantic: boolean): Pick<ReleaseName, "steps" | "labels"> {
  const steps: Step[] = [];
  const labels: string[] = [];
  // A letter alone is a later release, as in OpenSSL's 1.1.1a.
  const [letter = ""] = /^[a-z](?![a-z\d])/.exec(tail) ?? [];
  if (letter) steps.push({ stage: "post", word: letter });
  // `git describe` adds the number of commits since the tag, and a hash. The mark keeps the number apart.
  const marked = tail.slice(letter.length).replace(/[-_](\d+)[-_]g[\da-f]{4,}(?![a-z\d])/, "-#$1");
  let afterBuild = false;
  for (const { 0: word, index } of marked.matchAll(/#?[\p{L}\d]+/gu)) {
    const isPrerelease = semantic && index === 1;
    const stage = stageOf(word);
    const [, letters, digits] = /^(\D*)(\d*)/.exec(word) ?? [];
    const count = Number(digits);
    if (marked[index - 1] === "+") steps.push({ stage: "metadata" });
    if (letters === "#") steps.push({ stage: "commits", count });
    else if (word === digits && !afterBuild) steps.push({ stage: isPrerelease ? "dev" : "number", count });
    else if (stage) {
      if (stage !== "release") steps.push({ stage, word: letters });
      if (digits) steps.push({ stage: "number", count });
    } else if (!isHash(word)) {
      labels.push(word);
      if (isPrerelease && !isBuild(word)) steps.push({ stage: "preview", word });
    }
    // The numbers in ubuntu-22.04 belong to the platform.
    afterBuild = /^(ubuntu|debian|alpine|macosx?|android|ios|freebsd)$/.test(word) || (afterBuild && word === digits);
  }
  return { steps, labels };
}

/** Takes the names together, because what they all share is no part of a version. */
export function parseReleaseNames(names: string[]): ReleaseName[] {
  const pieces = names.map(cut);
  const ending = sharedEnding(pieces.map(({ tail }) => tail));
  return pieces.map(({ head, version, tail }, i) => {
    const own = tail.slice(0, tail.length - ending.length);
    const unclearDate = UNCLEAR_DATE.test(version + tail);
    // In a Linux package, the number after the hyphen is its revision.
    const isPackage = /\.(deb|rpm)$/.test(names[i]);
    const semantic = !isPackage && /^v?\d{1,3}([._]\d+){2}$/.test(version) && /^-(?!\d+-g[\da-f]{4})/.test(own);
    return {
      name: names[i],
      product: wordsOf(head).filter((word) => !isHash(word)),
      numbers: version ? numbersOf(version) : [],
      semantic,
      unclearDate,
      ...readTail(own, semantic),
    };
  });
}
