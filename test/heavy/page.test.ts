import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, test } from "vitest";
import { findProgram } from "../../dist/harness/platform/programs.js";
import { Dataset } from "../../dist/reports/analysis/dataset.js";
import { htmlReport } from "../../dist/reports/page/html.js";
import { drawReport } from "../../dist/reports/report.js";
import { resultsCsv } from "../../dist/reports/tables/csv.js";
import { fakeResults, HOSTILE, hostileResults } from "../reports/fake-results.js";
import { need, sandbox } from "../sandbox.js";

/** Opens a report offline. `problems` gathers every error, message, dialog and request. */
async function open(context, html) {
  need(context, "chromium");
  const url = pathToFileURL(sandbox().write("report.html", html)).href;
  const browser = await chromium.launch({
    executablePath: findProgram("chromium"),
    args: ["--disable-gpu", "--disable-quic"],
  });
  context.onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const problems = [];
  page.on("console", (message) => problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", () => problems.push("a dialog opened"));
  page.on(
    "request",
    (request) => request.url() === url || /^(data|blob):/.test(request.url()) || problems.push(request.url()),
  );
  const drawn = () => page.waitForSelector("body[data-drawn=true]");
  await page.goto(url);
  await drawn();
  return { page, problems, drawn, texts: (selector) => page.locator(selector).allTextContents() };
}

test("the controls change the answer, the charts and the tables", async (context) => {
  // a is smallest on text, b on code, and c is fastest.
  const results = fakeResults(["p", "q", "r"], [["a"], ["b"], ["c"]], (_, p, c) => ({
    compressedBytes: (p < 2 ? [100, 200, 300] : [300, 150, 600])[c],
  }));
  results.pairs[2].kind = "code";
  const { page, problems, drawn, texts } = await open(context, htmlReport(new Dataset(results)));
  const state = async () => ({
    smallest: (await texts("#findings strong"))[0],
    bars: await texts("#chart-ranking .role-axis-label text"),
    firstPair: await texts("#pairs .scroll:last-of-type tbody tr:first-child td:not(:last-child)"),
  });
  const toggle = async (list, name) => {
    await page.click(`#${list} summary`);
    await page.click(`#${list} label:has-text("${name}")`);
    await drawn();
    await page.click("h1");
  };
  expect(await state()).toEqual({ smallest: "a", bars: ["a", "b", "c"], firstPair: ["p", "1.00", "2.00", "3.00"] });
  await page.selectOption("#metric", "encode_ms");
  await drawn();
  expect(await state()).toEqual({ smallest: "a", bars: ["c", "b", "a"], firstPair: ["p", "1.00", "1.50", "3.00"] });
  await page.selectOption("#metric", "sent_bytes");
  await toggle("algorithms", "a");
  expect(await state()).toEqual({ smallest: "b", bars: ["b", "c"], firstPair: ["p", "1.00", "1.50"] });
  await toggle("algorithms", "a");
  await toggle("kinds", "text");
  expect(await state()).toEqual({ smallest: "b", bars: ["b", "a", "c"], firstPair: [] });
  expect(await page.textContent(".warning")).toContain("left out of every figure: text");
  await toggle("kinds", "code");
  expect(await page.textContent("#top")).toContain("Everything is hidden");
  await toggle("kinds", "text");

  await page.click("#cells summary");
  for (const _ of ["ascending", "descending"]) await page.click("#cells th:has-text('Patch')");
  expect(await texts("#cells td:nth-child(3)")).toEqual(["2,400", "2,200", "2,000", "1,200", "1,100", "1,000"]);
  await page.locator("#chart-ranking .mark-rect path").first().hover();
  expect(await page.textContent("#tooltip")).toBe("a: 200 bytes, best");
  for (const [button, content] of [
    ["#csv", resultsCsv(results)],
    ["#chart-tradeoff [data-save=svg]", "Patch size against encode time"],
    ["#chart-tradeoff [data-save=png]", "PNG"],
  ]) {
    const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
    expect(readFileSync(await download.path(), "latin1")).toContain(content);
  }
  expect(problems).toEqual([]);
});

test("users' text stays text, and the page fits a phone", async (context) => {
  const files = await drawReport(hostileResults());
  expect([...files.keys()].filter((name) => !/^(charts\/)?[a-z-]+\.[a-z.]+$/.test(name))).toEqual([]);
  expect(files.get("charts/size.svg")).toContain("&lt;/script&gt;&lt;img");
  const { page, problems } = await open(context, files.get("report.html"));
  await page.click("#cells summary");
  expect(await page.textContent("#findings")).toContain(HOSTILE[0]);
  expect(await page.locator("img").count()).toBe(0);
  await page.setViewportSize({ width: 390, height: 700 });
  await page.waitForFunction(() => document.querySelector("#chart-tradeoff svg").getAttribute("width") < 390);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  expect(problems).toEqual([]);
});
