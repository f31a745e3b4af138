/** Describes what a cell's figures were measured with. The baseline stores this, and only equal setups are compared. */
import type { Params } from "../../../algorithms/params.js";
import type { Contender } from "../../runtimes/contender.js";
import { runtimeOf } from "../../runtimes/index.js";
import { COMPRESSOR_VERSIONS } from "../../runtimes/javascript/versions.js";
import { type Compressor, compressorTitle } from "../../worker/compressor.js";
import type { Setup } from "./figures.js";

/** `valgrind` describes the Valgrind that counts instructions, if they are counted. */
export function setupOf(contender: Contender, params: Params, valgrind?: string, compressor?: Compressor): Setup {
  const { size, memory, instructions } = runtimeOf(contender.source).dependencies(contender, params);
  return {
    size,
    compressed:
      compressor &&
      [...new Set([compressorTitle(compressor), COMPRESSOR_VERSIONS[compressor.name], size])]
        .filter(Boolean)
        .join(", "),
    memory: [memory, `${process.platform} ${process.arch}`].filter(Boolean).join(" on "),
    instruction: valgrind && [instructions, valgrind].filter(Boolean).join(" under "),
  };
}
