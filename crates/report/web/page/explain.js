// The step in words.

const NAMED_BANKS = 8;

/** @param {Banks} banks */
function bankNames([first, count]) {
  const names = first.slice(0, NAMED_BANKS).map((bank) => data.banks[bank]);
  return names.join(", ") + (count > names.length ? ` and ${count - names.length} more` : "");
}

/**
 * @param {Frame} frame
 * @param {Move} move
 */
function reasons({ run, position, from }, move) {
  const figures = [
    ["Assets", move.assets],
    ["Liabilities", move.liabilities],
    ...(data.terms[move.bank] ?? []),
    ["Rate", `${from[0]} → ${move.to[0]}`],
  ].map(([term, value]) => make("div", "", make("dt", "", term), make("dd", "", value)));
  const [first, count] = run.moves[position - 2]?.then ?? data.firstUpdatable;
  const rivals = bankNames([first.filter((bank) => bank !== move.bank), count - 1]);
  const tentative = "Under this model a bank announces its tentative rate, not always their ratio.";
  return [
    make("dl", "", ...figures),
    make("p", "hint", data.unit === null ? "" : `This step's amounts are in ${data.unit}.`),
    make("p", "hint", data.tentative ? tentative : ""),
    make("ul", "why", ...move.why.map((reason) => make("li", "", reason))),
    make("p", "", count > 1 ? `Could have announced instead: ${rivals}.` : "It was the only bank that could announce."),
  ];
}

/** @param {Frame} frame */
function explain(frame) {
  const { run, position, beyond, rates, move, from, ready } = frame;
  const defaults = [...rates.values()].filter((rate) => standing(rate) === "default").length;
  const tally = `${defaults} ${defaults === 1 ? "bank is" : "banks are"} in default.`;
  let title = beyond ? `${run.outcome?.name}` : "The start";
  if (move) {
    const fall = from[0] === "1" ? "defaults" : "revises its rate";
    const verb = move.to[0] === "1" ? "recovers" : fall;
    title = `Step ${position} of ${run.length ?? run.moves.length}: ${data.banks[move.bank]} ${verb}`;
  }
  // A run that was cut before it began may not know who can announce.
  const end = move || !run.cut ? "This is an endstate." : "";
  const next = ready[1] ? `Can announce next: ${bankNames(ready)}.` : end;
  find("#explanation", HTMLElement).replaceChildren(
    make("h3", "", title),
    ...(move ? reasons(frame, move) : []),
    make("p", "", beyond ? `${tally} Play shows the first steps towards it.` : `${tally} ${next}`),
  );
}
