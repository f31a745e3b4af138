import { ParamError } from "../errors.js";
import { suggest } from "../params.js";
import { bsdf2Format, bsdiff40Format } from "./bsdiff/index.js";
import { detoolsFormat, detoolsInPlaceFormat } from "./detools/index.js";
import { dezFormat } from "./dez.js";
import type { Format } from "./format.js";
import { fossilFormat } from "./fossil.js";
import { gitFormat } from "./git.js";
import { gitBinaryFormat, gitBinarySha256Format } from "./git-binary.js";
import { rdiffFormat } from "./rdiff.js";
import { vcdiffFormat } from "./vcdiff/index.js";

/** The formats that any matcher can write. Tree patches store an index into this list, so only ever append. */
export const FORMATS: readonly Format[] = [
  fossilFormat,
  dezFormat,
  rdiffFormat,
  vcdiffFormat,
  gitFormat,
  gitBinaryFormat,
  gitBinarySha256Format,
  bsdiff40Format,
  bsdf2Format,
  detoolsFormat,
  detoolsInPlaceFormat,
];

export function findFormat(name: string): Format {
  const format = FORMATS.find((each) => each.name === name);
  if (format) return format;
  const names = FORMATS.map((each) => each.name);
  throw new ParamError(`unknown format "${name}". ${suggest(name, names)}`);
}
