import assert from "node:assert/strict";
import { test } from "node:test";

import { assertLegends } from "./looks.mjs";
import { onScreen, seqclear, texts, withPage } from "./support.mjs";

const LOOP = ["fixtures/fig02-two-bank-loop.ron"];
const EARLY = ["fixtures/fig10-early-default.ron"];
const MONOTONE = ["fixtures/fig14-early-default-monotone.ron"];

const value = (text) => text.split("/").map(Number).reduce((a, b) => a / b);

function assertExplains(reasons, { changes }) {
  if (!changes.length) return assert.deepEqual(reasons, ["it is insolvent from the start"]);
  const read = (reason) => {
    const [, way, to, through] = reason.match(/ (more|less) .*now (\S+)\), (.*)/);
    return `${way} ${value(to)} ${through}`;
  };
  const expected = changes.map(({ by, to, through }) => {
    const steps = through.map(({ bank, step }) => `${bank} in step ${step}`).join(", ");
    return `${value(by) > 0 ? "more" : "less"} ${value(to)} through ${steps}`;
  });
  assert.deepEqual(reasons.map(read).sort(), expected.sort());
}

async function assertShows(page, scenario, ordering) {
  const args = ["replay", ...scenario, "--json", "--explain", "--ordering", JSON.stringify(ordering)];
  const { defaults, updatable, steps } = JSON.parse(seqclear(args));
  assert.deepEqual(await onScreen(page), { defaults, updatable, moved: ordering.slice(-1) });
  await assertLegends(page);
  const sheet = steps.slice(-1).flatMap((step) => [step.assets, step.liabilities]);
  assert.deepEqual((await texts(page, "#explanation dd")).slice(0, 2).map(value), sheet.map(value));
  if (!ordering.length) return;
  // A loop that goes round again shows the steps of its first round.
  const [, shown] = (await texts(page, "#explanation h3"))[0].match(/^Step (\d+)/);
  assertExplains(await texts(page, "#explanation .why li"), steps[shown - 1]);
}

async function choose(page, label) {
  const option = (await texts(page, "#run option")).find((text) => text.startsWith(label));
  await page.select("#run", option);
}

for (const [scenario, label, witness] of [
  [LOOP, "Loop 1", ({ loop }) => [...loop.prefix, ...loop.cycle, ...loop.cycle]],
  [EARLY, "Most", ({ most }) => most.ordering],
  [MONOTONE, "Fewest", ({ fewest }) => fewest.ordering],
  [MONOTONE, "Endstate 2", ({ endstates }) => endstates[1].ordering],
]) {
  test(`${scenario[0]}, ${label}: every step agrees with replay`, () =>
    withPage(["explore", ...scenario], async (page, report) => {
      const ordering = witness(report);
      assert.ok(ordering.length > 0);
      await choose(page, label);
      await page.click("#first");
      for (let step = 0; step <= ordering.length; step++) {
        await assertShows(page, scenario, ordering.slice(0, step));
        await (step % 2 ? page.click("#next") : page.keyboard.press("ArrowRight"));
      }
    }));
}

test("playing, scrubbing and showing the sources keep the rates", () =>
  withPage(["explore", ...EARLY], async (page, { fewest: { ordering } }) => {
    await page.keyboard.press(" ");
    assert.deepEqual(await texts(page, "#play"), ["Pause"]);
    await page.waitForFunction(() => document.querySelector("#play").textContent === "Play");
    await assertShows(page, EARLY, ordering);
    await page.click("#scrub", { offset: { x: 2, y: 8 } });
    await assertShows(page, EARLY, []);
    await page.keyboard.press("ArrowRight");
    assert.ok(!(await texts(page, "figure:not([hidden]) .name")).includes("source"));
    await page.click("#hide-ends");
    assert.ok((await texts(page, "figure:not([hidden]) .name")).includes("source"));
    await assertShows(page, EARLY, ordering.slice(0, 1));
  }));

test("the reader can click through an ordering", () =>
  withPage(["explore", ...EARLY], async (page, report) => {
    await page.click("#first");
    const ordering = [];
    for (let ready; (ready = (await onScreen(page)).updatable).length && ordering.length < 6; ) {
      await (await page.$$("#choices button"))[ready.length - 1].click();
      ordering.push(ready.at(-1));
      await assertShows(page, EARLY, ordering);
    }
    assert.equal((await page.$$(".state")).length, report.states);
    await page.click(".state.end");
    assert.match((await texts(page, "#explanation"))[0], /This is an endstate/);
    assert.equal((await page.$$(".state.end.moved")).length, 1);
  }));

test("the reader's own ordering is explained by its own steps, also round a loop", () =>
  withPage(["explore", ...LOOP], async (page) => {
    await page.click("#first");
    const ordering = [];
    for (const bank of "uvuvuv") {
      await page.click("#choices button");
      ordering.push(bank);
      await assertShows(page, LOOP, ordering);
    }
  }));

test("the tables sort, and cover endstates that are not listed", () =>
  withPage(["explore", "fixtures/fig07-chain-10.ron"], async (page) => {
    const defaults = () => texts(page, "#endstates td:nth-child(2)");
    assert.deepEqual(await defaults(), ["1", "6"]);
    await page.click("#endstates th:nth-child(2) button", { count: 2 });
    assert.deepEqual(await defaults(), ["6", "1"]);
  }).then(() =>
    withPage(["explore", "fixtures/fig07-chain-10.ron", "--list", "1"], async (page) => {
      assert.deepEqual(await texts(page, "#distribution td"), ["1", "1", "", "6", "1", ""]);
      assert.match((await texts(page, "#endstates .hint"))[0], /first 1 of 2/);
    }),
  ));

test("a network that only converges shows its limit, and steps towards it", () => {
  const scenario = ["fixtures/fig11-convergence.ron"];
  return withPage(["explore", ...scenario], async (page, { limit }) => {
    assert.deepEqual((await onScreen(page)).defaults, limit);
    assert.match((await texts(page, "#run-note"))[0], /A sample/);
    await page.click("#first");
    await page.click("#next");
    await assertShows(page, scenario, (await onScreen(page)).moved);
  });
});

test("an incomplete search says so, with its bounds", () =>
  withPage(["explore", ...EARLY, "--reduce", "off", "--max-states", "2"], async (page) => {
    assert.match((await texts(page, "header .warning"))[0], /incomplete/);
    assert.match((await texts(page, "header dl"))[0], /proven/);
  }));

test("names stay text", () => {
  const names = ["</script><b>x", "<!-- states -->", "\"'&amp;"];
  const banks = names.map((name) => ({ name, external_liabilities: 1 }));
  const check = async (page) => {
    assert.deepEqual(await texts(page, ".bank .name"), names);
    assert.deepEqual(await texts(page, "#ranges td:first-child"), names);
    assert.deepEqual(await texts(page, ".trace .name"), names);
    assert.deepEqual(await texts(page, "#offered label"), names);
    assert.deepEqual(await texts(page, ".subject"), [names[0]]);
    assert.equal(await page.$("b"), null);
  };
  return withPage(["explore", "-"], check, JSON.stringify({ name: names[0], banks }));
});
