import { readFileSync } from "node:fs";

/** The version of deltabench, which results record. */
export const VERSION: string = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).version;
