/** The versions of Node and of its compressors, on which a JavaScript contender's figures depend. */
import type { Params } from "../../../algorithms/params.js";
import type { Contender } from "../contender.js";
import type { Dependencies } from "../runtime.js";

/** zlib's output also depends on the processor, because Node's copy picks its hash by the instructions that it has. */
export const COMPRESSOR_VERSIONS = {
  gzip: `zlib ${process.versions.zlib} on ${process.arch}`,
  brotli: `brotli ${process.versions.brotli}`,
  none: undefined,
};

/** The compressor of Node's that a built-in's patch goes through, if there is one. */
function compressorOf(name: string, params: Params): string | undefined {
  const names = [name, ...Object.values(params)];
  if (names.includes("dcz")) return `zstd ${process.versions.zstd}`;
  if (names.includes("gzip") || String(params.format).startsWith("git-binary")) return COMPRESSOR_VERSIONS.gzip;
  return names.includes("brotli") || names.includes("dcb") || params.format === "bsdf2"
    ? COMPRESSOR_VERSIONS.brotli
    : undefined;
}

export function nodeDependencies({ source }: Contender, params: Params): Dependencies {
  const { node, v8 } = process.versions;
  return {
    // A matcher module's patch is written in one of our formats, so it goes through the same compressors.
    size: compressorOf(source.shipped ?? "", source.shipped ? params : { format: params.format }),
    memory: `Node ${node.split(".")[0]} (V8 ${v8.split(".", 2).join(".")})`,
    instructions: `Node ${node} (V8 ${v8})`,
  };
}
