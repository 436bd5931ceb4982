// Makes reports with the real program, and opens them in Chromium.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, before } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import puppeteer from "puppeteer-core";

import { assertLegends, assertWhole } from "./looks.mjs";

const LAPTOP = { width: 1366, height: 768 };
const PHONE = { width: 390, height: 844 };
/** A4, less the margins. */
const PAPER = { width: 688, height: 1000 };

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

/** Runs `check` on a file in the browser, which must log nothing and request nothing. */
async function withFile(file, check) {
  const [page, url, noise] = [await browser.newPage(), pathToFileURL(file).href, []];
  page.on("console", (message) => noise.push(message.text()));
  page.on("pageerror", (error) => noise.push(error.message));
  page.on("request", (request) => request.url() === url || noise.push(request.url()));
  try {
    await page.setViewport(LAPTOP);
    await page.goto(url);
    await check(page);
  } finally {
    await page.close();
    assert.deepEqual(noise, []);
  }
}

/** Runs `check` on a phone and then on a laptop. */
export async function atBothWidths(page, check) {
  for (const screen of [PHONE, LAPTOP]) {
    await page.setViewport(screen);
    // The page hears of its new size in the next frame.
    await page.evaluate(() => new Promise(requestAnimationFrame));
    await check();
  }
}

/** Runs `check` on the page as it is printed. */
export async function inPrint(page, check) {
  await page.setViewport(PAPER);
  await page.emulateMediaType("print");
  await check();
  await page.emulateMediaType("screen");
}

/** Runs `check` on a command's page and JSON. Every page must open whole, with true legends. */
export function withPage(args, check, input = "") {
  const file = join(directory, "report.html");
  const report = JSON.parse(seqclear([...args, "--json", "--html", file], input));
  assert.ok(statSync(file).size < 3e6);
  return withFile(file, async (page) => {
    await atBothWidths(page, () => assertWhole(page));
    await assertLegends(page);
    await check(page, report);
    await assertLegends(page);
  });
}

/** Runs `check` on the picture that `draw` makes of a network, and on the size of its file. */
export function withPicture(network, check, flags = []) {
  const file = join(directory, "network.svg");
  seqclear(["draw", "-", "-o", file, ...flags], network);
  return withFile(file, async (page) => {
    await assertLegends(page);
    await check(page, statSync(file).size);
  });
}

export function texts(page, selector) {
  return page.$$eval(selector, (elements) => elements.map((element) => element.textContent));
}

/** The picture as `replay --json` would put it. */
export async function onScreen(page) {
  const banks = await page.$$eval("figure:not([hidden]) .bank", (nodes) =>
    nodes.map((node) => ({
      name: node.querySelector(".name").textContent,
      rate: node.querySelector(".rate").textContent.replace("▼ ", ""),
      classes: [...node.classList],
    })),
  );
  const marked = (mark) => banks.filter((it) => it.classes.includes(mark)).map((it) => it.name);
  const defaults = banks.filter(({ rate }) => rate !== "1").map(({ name, rate }) => [name, rate]);
  return { defaults: Object.fromEntries(defaults), updatable: marked("ready"), moved: marked("moved") };
}
