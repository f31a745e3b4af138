/** VCDIFF (RFC 3284). What is written is read by both xdelta3 and open-vcdiff; what either writes is read. */
import { startsWith } from "../../bytes.js";
import type { Format } from "../format.js";
import { varintSize } from "../writer.js";
import { MAX_ADD_IN_OPCODE, sizeFitsCopyOpcode } from "./code-table.js";
import { MAGIC, MAX_WINDOW } from "./layout.js";
import { readVcdiff } from "./read.js";
import { writeVcdiff } from "./write.js";

export const vcdiffFormat: Format = {
  name: "vcdiff",
  expresses: { copyNew: true, run: true },
  window: MAX_WINDOW,
  costs: {
    insert: (length) => (length <= MAX_ADD_IN_OPCODE ? 1 : 1 + varintSize(length)),
    copy: (length) => (sizeFitsCopyOpcode(length) ? 1 : 1 + varintSize(length)),
    address: varintSize,
    run: (length) => 2 + varintSize(length),
    vcdiff: true,
  },
  recognises: (patch) => startsWith(patch, MAGIC),
  read: readVcdiff,
  write: writeVcdiff,
};
