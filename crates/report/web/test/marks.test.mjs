// Defaults, tables, plots and cut pictures. `withPage` checks each page's legends and frames.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertApart, assertWhole, contrast } from "./looks.mjs";
import { atBothWidths, seqclear, texts, withPage, withPicture } from "./support.mjs";

const MARKET = seqclear(["generate", "dealers", "--banks", "150", "--seed", "1"]);

/** Banks that each owe 100,000, and hold these amounts. */
function holding(amounts) {
  const banks = Object.entries(amounts).map(([name, assets]) => ({ name, assets, external_liabilities: 1e5 }));
  return JSON.stringify({ banks });
}

const style = (page, selector, key) => page.$eval(selector, (it, key) => getComputedStyle(it)[key], key);
const sign = (page, selector) => page.$eval(selector, (it) => getComputedStyle(it, "::before").content);

test("the slightest default stands out by its sign and its lightness", async () => {
  const network = holding({ safe: 2e5, slight: 99999, deep: 0 });
  const inBothSchemes = (check) => async (page) => {
    for (const value of ["light", "dark"]) {
      await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value }]);
      const paper = await style(page, "body", "backgroundColor");
      assert.ok(contrast(await style(page, ".fate.default", "backgroundColor"), paper) > 4);
      assert.match(await sign(page, ".fate.default"), /▼/);
      assert.equal((await page.$$(".fate.default")).length, 2);
      await check(page, paper);
    }
  };
  const explored = async (page, paper) => {
    assert.deepEqual(await texts(page, ".bank .rate"), ["1", "▼ 0.99999", "▼ 0"]);
    const fill = (id) => style(page, `.bank[data-id="${id}"] .frame`, "fill");
    assert.ok(contrast(await fill(0), await fill(1)) > 4);
    assert.deepEqual(await texts(page, ".trace .value"), ["▼ 0", "▼ 0.99999"]);
    const bar = ".trace:nth-child(2) .bar";
    assert.ok(await page.$eval(bar, (it) => it.getBoundingClientRect().height > 6));
    assert.ok(contrast(await style(page, bar, "fill"), paper) > 4);
  };
  await withPage(["explore", "-"], inBothSchemes(explored), network);
  const survivor = async (page) => assert.equal(await sign(page, ".fate.sound"), "none");
  await withPage(["outcomes", "-"], inBothSchemes(survivor), network);
});

for (const command of ["explore", "outcomes"]) {
  test(`the table of ${command} lists the worst first, in whole rows`, () => {
    const amounts = Array.from({ length: 40 }, (_, at) => [`b${at}`, ((at * 7) % 40) * 1000]);
    const worstFirst = amounts.toSorted((a, b) => a[1] - b[1]).map(([name]) => name);
    const check = async (page) => {
      const shown = () =>
        page.$$eval(".banks td:first-child", (all) => all.filter((it) => it.checkVisibility()).map((it) => it.textContent));
      await atBothWidths(page, async () => assert.deepEqual(await shown(), worstFirst.slice(0, 30)));
      await page.click(".banks .more");
      assert.deepEqual(await shown(), worstFirst);
      await atBothWidths(page, () => assertWhole(page));
    };
    return withPage([command, "-"], check, holding(Object.fromEntries(amounts)));
  });
}

test("a sweep plots each scenario, and its legend has just the marks in use", async () => {
  const exact = ["sweep", "fixtures/fig07-chain-10.ron", "--shocks"];
  const bounded = ["sweep", "fixtures/fig10-early-default.ron", "--max-states", "2", "--reduce", "off", "--shocks"];
  const [points, lines] = [["most defaults", "fewest defaults"], ["joins the most", "joins the fewest"]];
  const bars = ["the most lies in this range", "the fewest lies in this range"];
  await withPage([...exact, "0%,50%"], async (page) => {
    assert.deepEqual(await texts(page, ".chart .fewest title"), ["fewest: 1", "fewest: 1"]);
    assert.deepEqual(await texts(page, ".chart .most title"), ["most: 6", "most: 6"]);
    assert.deepEqual(await texts(page, ".legend li"), [...points, ...lines]);
  });
  for (const [args, legend] of [
    [[...exact, "0%..65%", "--step", "0.5%"], lines],
    [[...bounded, "0%,50%"], bars],
    [[...bounded, "50%", "--each-bank"], bars],
    [["sweep", "fixtures/fig03-branching.ron", "--shocks", "50%", "--each-bank"], [...points, "both are the same"]],
  ]) {
    await withPage(args, async (page) => assert.deepEqual(await texts(page, ".legend li"), legend));
  }
});

/** The picture has swaps, and its note adds up with what is drawn. */
async function assertCut(page, note) {
  const drawn = async (selector) => (await page.$$(selector)).length;
  const [banks, swaps] = [await drawn(".bank"), await drawn(".edge.swap[data-from]")];
  assert.ok(swaps >= 30);
  assert.equal(await drawn(".edge.debt[data-from]"), 0);
  const expected = `Left out: ${150 - banks} of 150 banks, ${750 - swaps} of 750 swaps, all 358 debts.`;
  assert.ok((await texts(page, note)).join().includes(expected));
}

test("the picture of a market keeps its swaps, and can be read at 900 pixels", () =>
  withPicture(MARKET, async (page, bytes) => {
    await assertCut(page, ".note");
    assert.ok(bytes < 1e5);
    const width = await page.evaluate(() => document.documentElement.viewBox.baseVal.width);
    assert.ok((parseFloat(await style(page, ".label", "fontSize")) * 900) / width >= 10);
    await assertApart(page, ".bank, .label");
  }));

test("the page of a market keeps its swaps, and banks in default", () => {
  const check = async (page) => {
    await assertCut(page, "#network figcaption");
    assert.ok((await page.$$(".bank.default")).length >= 5);
  };
  return withPage(["explore", "-", "--shock", "5%", "--precision", "0.1", "--max-states", "1"], check, MARKET);
});

test("a page opens with who defaults and what that costs, and ranks the banks by it", () => {
  const banks = [
    { name: "small", assets: 100, external_liabilities: 200 },
    { name: "big", assets: 99000, external_liabilities: 1e5 },
    { name: "safe", assets: 1 },
  ];
  const check = async (page) => {
    assert.deepEqual(await texts(page, "h1"), ["2 of 3 banks default, whatever the order."]);
    const [cost, verdict] = await texts(page, ".lead");
    assert.equal(cost, "The defaults leave 1,100 unpaid.");
    assert.match(verdict, /^The network always stabilizes/);
    const column = (nth) => texts(page, `.banks td:nth-child(${nth})`);
    assert.deepEqual([await column(1), await column(4)], [["big", "small"], ["1,000", "100"]]);
  };
  return withPage(["explore", "-"], check, JSON.stringify({ banks }));
});
