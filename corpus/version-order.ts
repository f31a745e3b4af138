/** Puts the names of releases in order: app-v2.0.0-rc.1.tar.gz comes before app-v2.0.0.tar.gz. */
import compareSemver from "semver/functions/compare.js";

const STAGE = "(?:alpha|beta|rc|pre|preview|dev|snapshot)(?![a-z])";
const EXTENSIONS = new RegExp(`(?:\\.(?!${STAGE}|[vr]\\d)(?:[a-z][a-z\\d]*|7z))+$`, "i");
/** Prereleases as other schemes write them: 2.0-beta, 2.0.0.rc1, 2.0.0~rc1, 2.0.0b1. */
const OTHER_PRERELEASE = new RegExp(`^(?:[-._~]?${STAGE}|[ab]\\d)`, "i");
/** The fullest number is the version, which in py3.11-app-2.0.0 is not the first. */
const NUMBERS = [/v?(\d+(?:\.\d+){2,})/i, /v?(\d+\.\d+)/i, /v?(\d+)/i];

interface Release {
  name: string;
  /** Up to the end of the version's numbers. */
  head: string;
  /** What follows them, without extensions. */
  tail: string;
  semantic: boolean;
}

export function extensionsOf(name: string): string {
  return EXTENSIONS.exec(name)?.[0] ?? "";
}

/** Numbers count by value, so v10 follows v9. */
const natural = (a: string, b: string): number => a.localeCompare(b, "en", { numeric: true });

function parse(name: string): Release {
  const stem = name.slice(0, name.length - extensionsOf(name).length);
  const match = NUMBERS.map((pattern) => pattern.exec(stem)).find(Boolean);
  if (!match) return { name, head: stem, tail: "", semantic: false };
  const [found, numbers] = match;
  const head = stem.slice(0, match.index) + numbers;
  return { name, head, tail: stem.slice(match.index + found.length), semantic: numbers.split(".").length === 3 };
}

/** An ending that every name has, such as -linux-x64, is no prerelease. */
function sharedEnding(tails: string[]): string {
  const [first = ""] = tails;
  const endings = [...first.matchAll(/[-._+]/g)].map(({ index }) => first.slice(index));
  return endings.find((ending) => tails.every((tail) => tail.endsWith(ending))) ?? "";
}

/** The prerelease, on a version that is the same for all. rc10 becomes rc.10, so that it follows rc9. */
function stageOf({ tail, semantic }: Release, ending: string): string {
  const [own] = tail.slice(0, tail.length - ending.length).split("+");
  const isPrerelease = (semantic && own.startsWith("-")) || OTHER_PRERELEASE.test(own);
  const parts = isPrerelease ? own.match(/[a-z]+|\d+/gi) : null;
  return parts ? `0.0.0-${parts.map((part) => part.replace(/^0+(?=\d)/, "")).join(".")}` : "0.0.0";
}

export function inVersionOrder(names: string[]): string[] {
  const releases = names.map(parse);
  const ending = sharedEnding(releases.map(({ tail }) => tail));
  return releases
    .map((release) => ({ ...release, stage: stageOf(release, ending) }))
    .sort(
      (a, b) =>
        natural(a.head, b.head) ||
        compareSemver(a.stage, b.stage) ||
        natural(a.tail, b.tail) ||
        natural(a.name, b.name) ||
        (a.name < b.name ? -1 : 1),
    )
    .map(({ name }) => name);
}
