import type { Cell } from "../../../record/results.js";
import type { Contender } from "../../runtimes/contender.js";
import type { Compressor } from "../../worker/compressor.js";
import { compressorTitle } from "../../worker/compressor.js";
import type { Setup } from "./figures.js";

/** A program or library of others' that deltabench knows by name. Its version is not under test. */
const isPeer = (source: Contender["source"]): boolean =>
  source.kind === "tool" || (source.kind === "library" && source.shipped !== undefined);

/** Node's zlib picks its hash by the processor's instructions. */
const LIBRARIES = {
  gzip: `zlib ${process.versions.zlib} on ${process.arch}`,
  brotli: `brotli ${process.versions.brotli}`,
  none: undefined,
};

/** The compressor of Node's that a patch goes through, where the harness knows of one. */
function compressorOf({ source }: Contender, params: Cell["params"]): string | undefined {
  const own = source.kind === "built-in" ? [source.name, ...Object.values(params)] : [];
  if (own.includes("dcz")) return `zstd ${process.versions.zstd}`;
  if (own.includes("gzip") || String(params.format).startsWith("git-binary")) return LIBRARIES.gzip;
  return own.includes("brotli") || own.includes("dcb") || params.format === "bsdf2" ? LIBRARIES.brotli : undefined;
}

/** What runs the contender's code. A module or a declared command is the thing under test, so its own version is no part. */
function runtimeOf({ source, version, toolchain }: Contender, node: string): string | undefined {
  if (source.kind === "built-in" || source.kind === "module") return node;
  return source.kind === "tool" ? version : toolchain;
}

/** `counter` describes the Valgrind that counts instructions, if one does. */
export function setupOf(
  contender: Contender,
  params: Cell["params"],
  counter?: string,
  compressor?: Compressor,
): Setup {
  const { node, v8 } = process.versions;
  const major = runtimeOf(contender, `Node ${node.split(".")[0]} (V8 ${v8.split(".", 2).join(".")})`);
  const exact = runtimeOf(contender, `Node ${node} (V8 ${v8})`);
  const size = isPeer(contender.source) ? contender.version : compressorOf(contender, params);
  return {
    size,
    compressed:
      compressor &&
      [...new Set([compressorTitle(compressor), LIBRARIES[compressor.name], size])].filter(Boolean).join(", "),
    memory: [major, `${process.platform} ${process.arch}`].filter(Boolean).join(" on "),
    instruction: counter && [exact, counter].filter(Boolean).join(" under "),
  };
}
