// The page of `outcomes`, and pictures with fates. `withPage` checks each page's legends and frames.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { assertApart, assertWhole, contrast } from "./looks.mjs";
import { atBothWidths, inPrint, seqclear, texts, withPage, withPicture } from "./support.mjs";

const FATES = ["fixtures/pages/every-fate.ron", "--shock", "10%"];
const MARKET = seqclear(["generate", "dealers", "--banks", "150", "--seed", "1"]);
const LABELS = ".bank, .reference[data-id], .label, .plotted strong, .plotted span, .roll li, .figures dd";

/** Each bank's name can be read on its box, in either scheme. */
async function assertReadable(page) {
  for (const value of ["light", "dark"]) {
    await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value }]);
    const fills = await page.$$eval(".bank", (banks) =>
      banks.map((bank) => [".frame", ".name"].map((part) => getComputedStyle(bank.querySelector(part)).fill)),
    );
    assert.equal(new Set(fills.map(([frame]) => frame)).size, 3);
    assert.ok(fills.every((pair) => contrast(...pair) > 4.5));
  }
}

test("each fate has a word of its own, on the page and in the picture", async () => {
  const check = async (page) => {
    assert.deepEqual(await texts(page, ".bank .rate"), ["▼ shock", "▼ contagion", "◇ below floor", "survives"]);
    assert.deepEqual(await texts(page, ".node.reference text"), ["Atlantis", "recovery 40%"]);
    await assertReadable(page);
  };
  await withPage(["outcomes", ...FATES], check);
  await withPicture(readFileSync(new URL(`../../../../${FATES[0]}`, import.meta.url)), check, FATES.slice(1));
});

test("the bars of the losses have one scale", () =>
  withPage(["outcomes", ...FATES], async (page) => {
    assert.equal(await page.$("script"), null);
    await atBothWidths(page, async () => {
      const widths = await page.$$eval("#losses .share", (bars) => bars.map((bar) => bar.getBBox().width));
      assert.deepEqual(widths.map((width) => Math.round((35 * width) / widths[0])), [35, 9, 40, 0, 4]);
    });
  }));

test("the page of a market names every bank, and nothing overlaps on screen or in print", () => {
  const check = async (page, { fewest, most }) => {
    assert.equal(new Set(await texts(page, ".roll li")).size, 150);
    assert.equal((await texts(page, "#spread strong"))[0], `${fewest.bound} to ${most.bound}`);
    assert.equal((await page.$$("#losses .sides")).length, 2);
    await atBothWidths(page, () => assertApart(page, LABELS));
    await inPrint(page, async () => {
      await assertWhole(page);
      await assertApart(page, LABELS);
      assert.ok(await page.$$eval(".banks tr", (rows) => rows.every((row) => row.checkVisibility())));
    });
    await page.setViewport({ width: 390, height: 844 });
    await page.click(".enlarge");
    assert.ok(await page.$eval(".bank .name", (name) => name.getBoundingClientRect().height >= 12));
  };
  return withPage(["outcomes", "-", "--shock", "3.5%"], check, MARKET);
});

test("the player shows a bank's own terms, beside a reference that takes no step", () =>
  withPage(["explore", ...FATES], async (page) => {
    await page.click("#first");
    await page.click("#next");
    assert.deepEqual(await texts(page, "#explanation dd"), ["90", "95", "60", "90%", "1 → 3/5"]);
    assert.match((await texts(page, "#explanation"))[0], /amounts are in EUR m/);
    assert.deepEqual(await texts(page, ".node.reference text"), ["Atlantis", "recovery 40%"]);
  }));

test("the reader's own ordering tells a bank below its floor from an insolvent one", () => {
  const banks = [{ name: "u", assets: 100, external_liabilities: 95, capital_floor: 10, alpha: "1/2" }];
  const check = async (page) => {
    await page.click("#first");
    await page.click("#choices button");
    assert.deepEqual(await texts(page, "#explanation .why li"), ["it is below its capital floor from the start"]);
  };
  return withPage(["explore", "-"], check, JSON.stringify({ banks }));
});
