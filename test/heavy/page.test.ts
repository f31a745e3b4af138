import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, test } from "vitest";
import { findProgram } from "../../dist/harness/platform/programs.js";
import { drawReport } from "../../dist/reports/report.js";
import { HOSTILE, hostileResults } from "../reports/fake-results.js";
import { need, sandbox } from "../sandbox.js";

test("the page works offline in Chromium, and users' text stays text", async (context) => {
  need(context, "chromium");
  const files = await drawReport(hostileResults());
  expect([...files.keys()].filter((name) => !/^(charts\/)?[a-z-]+\.[a-z.]+$/.test(name))).toEqual([]);
  expect(files.get("charts/size.svg")).toContain("&lt;/script&gt;&lt;img");
  const url = pathToFileURL(sandbox().write("report.html", files.get("report.html"))).href;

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
  const column = (n) => page.locator(`#cells tbody tr:visible td:nth-child(${n})`).allTextContents();
  const dots = page.locator("#chart-size .mark-symbol path");
  await page.goto(url);
  await drawn();
  expect([await page.locator("figure svg").count(), await page.locator("img").count(), await dots.count()]).toEqual([
    10, 0, 26,
  ]);
  expect(await page.textContent("#findings")).toContain(HOSTILE[0]);

  await page.selectOption("#pair", "=1+1");
  await drawn();
  expect([await column(1), await dots.count()]).toEqual([HOSTILE.map(() => "=1+1"), 12]);
  for (const _ of ["ascending", "descending"]) await page.click("#cells th:has-text('Patch')");
  expect(await column(3)).toEqual(["3,200", "3,000", "2,800", "2,600", "2,200", "2,000", ""]);
  await page.selectOption("#algorithm", HOSTILE[0]);
  await drawn();
  expect([await column(2), await dots.count()]).toEqual([[`${HOSTILE[0]}:n=-1`], 2]);
  await dots.last().hover();
  expect(await page.textContent("#tooltip")).toBe(`${HOSTILE[0]}:n=-1 on =1+1: 2,000 / 1,000`);

  for (const [button, content] of [
    ["#csv", "patch_bytes"],
    ["#chart-size [data-save=svg]", "<svg"],
    ["#chart-size [data-save=png]", "PNG"],
  ]) {
    const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
    expect(readFileSync(await download.path(), "latin1")).toContain(content);
  }
  await page.setViewportSize({ width: 375, height: 700 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  expect(problems).toEqual([]);
});
