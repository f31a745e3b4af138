/**
 * Colours from the colour-blind-safe palettes of Okabe and Ito, and of Paul Tol. No palette keeps this many apart for
 * every reader, so charts also name each mark, and colour is never the only key.
 */
const FIXED: Record<string, string> = {
  fossil: "#E69F00",
  dez: "#009E73",
  rsync: "#CC79A7",
  vcdiff: "#0072B2",
  optimal: "#D55E00",
  git: "#56B4E9",
  wharf: "#AA4499",
  webrun: "#999933",
  myers: "#CC6677",
  percival: "#228833",
  gdelta: "#EE8866",
  fastcdc: "#BBCC33",
  dcb: "#AA7744",
  dcz: "#8877CC",
  mix: "#882255",
  relink: "#DD3344",
  gzip: "#AAAAAA",
  brotli: "#777777",
  xdelta3: "#6699CC",
  rdiff: "#994455",
  bsdiff: "#117733",
  zstd: "#997700",
  hdiffz: "#44AA99",
  "fossil-scm": "#DDCC77",
};
const SPARE = ["#EE3377", "#33BBEE", "#EE7733", "#009988", "#CC3311", "#AA3377", "#4477AA", "#CCBB44"];

/** A built-in has the same colour in every report. Others take the spare ones, in order. */
export function assignColours(names: string[]): (name: string) => string {
  const others = [...new Set(names)].filter((name) => !Object.hasOwn(FIXED, name));
  return (name) => (Object.hasOwn(FIXED, name) ? FIXED[name] : SPARE[Math.max(0, others.indexOf(name)) % SPARE.length]);
}

const DISTINCT = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#999933", "#8877CC", "#AA7744"];
/** How far an algorithm's colour is mixed with white, or if negative with black, for each of its configs in turn. */
const SHADES = [0, 0.45, -0.35, 0.22, -0.18, 0.62];

/** The colour of an algorithm's config number `index`. Beside other algorithms, its configs are shades of one colour. */
export function configColour(own: string, index: number, count: number, isOnlyAlgorithm: boolean): string {
  if (count === 1) return own;
  if (isOnlyAlgorithm) return DISTINCT[index % DISTINCT.length];
  const shade = SHADES[index % SHADES.length];
  const mixed = (hex: string): string => {
    const level = Number.parseInt(hex, 16);
    return Math.round(level + shade * (shade > 0 ? 255 - level : level))
      .toString(16)
      .padStart(2, "0");
  };
  return own.replace(/[0-9A-F]{2}/gi, mixed);
}
