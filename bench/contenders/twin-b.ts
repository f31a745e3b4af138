import { vcdiff } from "../../algorithms/index.js";

/** The two twins are one algorithm under two names, so their true ratio is 1. */
export default { name: "twin-b", encode: vcdiff.encode, decode: vcdiff.decode };
