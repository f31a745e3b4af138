import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { chromium } from "playwright-core";
import { expect, test } from "vitest";
import { dcb, dcz } from "../../dist/algorithms/dictionaries/index.js";
import { findProgram } from "../../dist/harness/platform/programs.js";
import { concat, EMPTY, hex, LICENSES, noise } from "../data.js";
import { need } from "../sandbox.js";

const sha256 = (data, encoding) => createHash("sha256").update(data).digest(encoding);
const trained = concat(hex("37a430ec"), noise(2000));
const block = noise(2 ** 16);
const PAIRS = {
  gpl: LICENSES.gpl,
  trained: [trained, trained],
  empty: [noise(100), EMPTY],
  // Past the window that a client must take for dcz, so it has two frames.
  long: [block, concat(...new Array(140).fill(block))],
};

/** Serves /PAIR/old as the dictionary for /PAIR/dcb and /PAIR/dcz, which have no body for a client that lacks it. */
function serve(request, response) {
  const [, pair, file] = request.url.split("/");
  if (!PAIRS[pair]) return response.writeHead(200, { "Content-Type": "text/html" }).end();
  const [old, next] = PAIRS[pair];
  if (file === "old")
    return response
      .writeHead(200, { "Use-As-Dictionary": `match="/${pair}/*"`, "Cache-Control": "max-age=3600" })
      .end(old);
  if (request.headers["available-dictionary"] !== `:${sha256(old, "base64")}:`) return response.writeHead(412).end();
  const patch = { dcb, dcz }[file].encode(old, next, pair === "long" ? { level: 5 } : {});
  response.writeHead(200, { "Content-Encoding": file }).end(patch);
}

/** Runs in the page. The browser stores a dictionary a moment after it has fetched it. */
async function fetchDigest(path) {
  for (let tries = 0; tries < 400; tries++) {
    const response = await fetch(path);
    if (response.ok) return [...new Uint8Array(await crypto.subtle.digest("SHA-256", await response.arrayBuffer()))];
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
  throw new Error(`the browser offered no dictionary for ${path}`);
}

test("Chromium decodes our dcb and dcz", async (context) => {
  const reason = dcb.unavailable() ?? dcz.unavailable();
  if (reason) context.skip(reason);
  need(context, "chromium");
  const server = createServer(serve).listen(0, "127.0.0.1");
  context.onTestFinished(() => void server.close());
  await once(server, "listening");
  const browser = await chromium.launch({
    executablePath: findProgram("chromium"),
    args: ["--disable-gpu", "--disable-quic"],
  });
  context.onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`http://localhost:${server.address().port}/`);
  for (const [pair, [, next]] of Object.entries(PAIRS)) {
    await page.evaluate(fetchDigest, `/${pair}/old`);
    for (const path of [`/${pair}/dcb`, `/${pair}/dcz`])
      expect(await page.evaluate(fetchDigest, path), path).toEqual([...sha256(next)]);
  }
});
