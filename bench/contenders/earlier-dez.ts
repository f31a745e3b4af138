import { pathToFileURL } from "node:url";
import type { BuiltIn } from "../../algorithms/index.js";

/** `dez` from the build whose command-line script `EARLIER` names. */
const algorithms = new URL("../../algorithms/index.js", pathToFileURL(process.env.EARLIER ?? ""));
const { dez }: { dez: BuiltIn } = await import(algorithms.href);

export default { name: "earlier-dez", encode: dez.encode, decode: dez.decode };
