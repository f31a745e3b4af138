/** A decoder that was written from the manual reads what we write, so the manual specifies the format. */
import { expect, test } from "vitest";
import { relink } from "../../dist/algorithms/index.js";
import { EMPTY, LICENSES, noise, same, samplePairs } from "../data.js";
import { RELINK_PAIRS } from "../programs.js";
import { need, ROOT, sandbox } from "../sandbox.js";

test("the decoder in C applies relink's patches", (context) => {
  need(context, "gcc");
  const box = sandbox();
  box.exec("gcc", ["-fwrapv", "-o", "decoder", `${ROOT}/test/interop/relink-decoder.c`]);
  const edges = [
    [EMPTY, noise(20)],
    [noise(9), noise(9)],
  ];
  for (const [old, next] of [...Object.values(RELINK_PAIRS), LICENSES.gpl, ...edges, ...samplePairs(8)]) {
    box.exec(box.path("decoder"), [box.write("old", old), box.write("patch", relink.encode(old, next)), "out"]);
    expect(same(box.read("out"), next)).toBe(true);
  }
});
