// Makes reports with the real program, and opens them in Chromium.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, before } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import puppeteer from "puppeteer-core";

const root = fileURLToPath(new URL("../../../..", import.meta.url));
const program = resolve(root, process.env.CARGO_TARGET_DIR ?? "target", "debug/seqclear");
const directory = mkdtempSync(join(tmpdir(), "seqclear-"));
let browser;

before(async () => {
  browser = await puppeteer.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    // Chromium's sandbox does not start for root.
    args: process.getuid?.() === 0 ? ["--no-sandbox"] : [],
    pipe: true,
  });
});

after(async () => {
  await browser?.close();
  rmSync(directory, { recursive: true });
});

/** What the program prints. It may be incomplete, but must not fail. */
export function seqclear(args, input = "") {
  const outcome = spawnSync(program, args, { cwd: root, input, encoding: "utf8" });
  assert.ok([0, 3].includes(outcome.status), outcome.error ?? outcome.stderr);
  return outcome.stdout;
}

/** Runs `check` on a command's page and JSON. The page must log nothing and request nothing. */
export async function withPage(args, check, input = "") {
  const file = join(directory, "report.html");
  const report = JSON.parse(seqclear([...args, "--json", "--html", file], input));
  assert.ok(statSync(file).size < 3e6);
  const [page, url, noise] = [await browser.newPage(), pathToFileURL(file).href, []];
  page.on("console", (message) => noise.push(message.text()));
  page.on("pageerror", (error) => noise.push(error.message));
  page.on("request", (request) => request.url() === url || noise.push(request.url()));
  try {
    await page.setViewport({ width: 1280, height: 900 });
    await page.goto(url);
    await check(page, report);
    await page.setViewport({ width: 360, height: 700 });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  } finally {
    await page.close();
    assert.deepEqual(noise, []);
  }
}

export function texts(page, selector) {
  return page.$$eval(selector, (elements) => elements.map((element) => element.textContent));
}

/** The picture as `replay --json` would put it. */
export async function onScreen(page) {
  const banks = await page.$$eval("figure:not([hidden]) .bank", (nodes) =>
    nodes.map((node) => ({
      name: node.querySelector(".name").textContent,
      rate: node.querySelector(".rate").textContent,
      classes: [...node.classList],
    })),
  );
  const marked = (mark) => banks.filter((it) => it.classes.includes(mark)).map((it) => it.name);
  const defaults = banks.filter(({ rate }) => rate !== "1").map(({ name, rate }) => [name, rate]);
  return { defaults: Object.fromEntries(defaults), updatable: marked("ready"), moved: marked("moved") };
}
