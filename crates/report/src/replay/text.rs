//! A replay for a reader.

use std::io::{self, Write};

use seqclear_explore::{
    DefaultRates, Due, EnclosedState, EnclosedStep, Fate, Losses, Playback, PlayedStep, Rate,
    Reached, StopReason,
};
use seqclear_model::{BankId, Impact, Number, Step};

use super::each_step;
use crate::Scenario;
use crate::text::Align::{self, Left, Right};
use crate::text::accounts::{Auditor, Case, Standing};
use crate::text::amounts::Money;
use crate::text::answer::{after, with_cost};
use crate::text::money::{has_real_amounts, note_terms, sort_worst_first};
use crate::text::names::{name, names};
use crate::text::numbers::{
    amount, assets, count, counted, enclosed, enclosed_after, enclosed_assets, known_rates,
    lowest_first, rate,
};
use crate::text::stop::explain;
use crate::text::witness::CONVERGES;
use crate::text::{Columns, Page, looping, pack, table};

const RIVALS_WIDTH: usize = 28;
/// The steps that are held back, to measure the columns by. A later, wider cell sticks out.
const MEASURED: usize = 10_000;
const STEP_COLUMNS: [(&str, Align); 6] = [
    ("Step", Right),
    ("Bank", Left),
    ("Assets", Right),
    ("Liabilities", Right),
    ("Rate", Left),
    ("Also updatable", Left),
];

/// Writes where the ordering ends, each step with its bank's position, and every bank's at the end.
/// It keeps few steps in memory. Returns the limit that cut the list of steps.
pub fn stream_text(
    out: &mut dyn Write,
    scenario: &Scenario,
    played: &Playback,
    asked: usize,
) -> io::Result<Option<StopReason>> {
    with_steps(out, scenario, played, asked, |out, page| step_table(out, page, scenario, played))
}

/// The report around a list of steps.
pub(super) fn with_steps(
    out: &mut dyn Write,
    scenario: &Scenario,
    played: &Playback,
    asked: usize,
    steps: impl FnOnce(&mut dyn Write, &mut Page) -> io::Result<(usize, Option<StopReason>)>,
) -> io::Result<Option<StopReason>> {
    scenario.check_shocks()?;
    let (network, reached) = (&scenario.network, played.reached());
    let mut page = Page::default();
    let losses = losses(scenario, reached);
    let answer = after(reached.steps, reached.defaults().len(), network.banks().len());
    page.answer(&with_cost(
        answer,
        &scenario.network,
        losses.as_ref().map(|losses| &losses.unpaid),
    ));
    let looping = reached.looping.as_ref().and_then(looping::cycle_of);
    match looping {
        Some((witness, cycle)) => page.answer(&looping::from_here(network, witness, cycle)),
        None => page.paragraph(verdict(reached)),
    }
    if let Some(reason) = reached.stop_reason.filter(|_| reached.steps == asked) {
        let why = match reason {
            StopReason::Inconclusive => "it is not proven where the turns lead.".to_owned(),
            _ => explain(reason, scenario, &[]),
        };
        page.paragraph(&format!("The replay is incomplete: {why}"));
    }
    if reached.steps < asked {
        let why = reached.stop_reason.map(|reason| explain(reason, scenario, &[]));
        let why = why.map_or(String::new(), |why| format!(" It stopped as {why}"));
        page.paragraph(&format!(
            "The replay is incomplete: the ordering has {} steps.{why}",
            count(asked)
        ));
    }
    page.blank();
    page.scenario(scenario);
    for (label, banks) in [("Updatable", &reached.updatable), ("Undecided", &reached.undecided)] {
        if !banks.is_empty() {
            page.list(label, "", names(network, banks), 3);
        }
    }
    looping.inspect(|(witness, cycle)| looping::fields(&mut page, network, witness, cycle));
    if let Some(limit) = &reached.limit {
        let rates = limit.iter().map(|(bank, range)| (*bank, Rate::Enclosed(range)));
        page.list("Limit", "", known_rates(scenario, rates), 3);
    }
    let auditor = losses.as_ref().map(|_| Auditor::new(scenario));
    if let Some((auditor, losses)) = auditor.as_ref().zip(losses.as_ref()) {
        add_accounts(&mut page, auditor, reached, losses);
    }
    let (shown, cut) = if reached.steps > 0 { steps(out, &mut page)? } else { (0, None) };
    if let Some(reason) = cut {
        let why = explain(reason, scenario, &[]);
        page.paragraph(&format!("The list is cut after {}, as {why}", counted(shown, "step")));
    }
    page.blank();
    let in_haste =
        cut.filter(|_| reached.enclosure.is_none()).and_then(|_| played.enclosure_in_haste());
    let enclosure = reached.enclosure.as_ref().or(in_haste.as_ref());
    let figures = losses.as_ref().zip(auditor.as_ref().map(|auditor| &auditor.impact));
    page.extend(bank_table(scenario, played, enclosure, figures));
    note_terms(&mut page, network);
    if scenario.model.properties().clears {
        page.blank();
        page.paragraph(
            "Assets and liabilities are valued at the announced rates. Under this model a bank \
             announces its tentative rate, which need not be their ratio.",
        );
    }
    if enclosure.is_some() {
        page.note(&enclosed_after(reached.exact_steps));
    }
    page.write(out).map(|()| cut)
}

/// The figures in money, if the ordering has an outcome.
pub(super) fn losses(
    Scenario { network, model, .. }: &Scenario,
    reached: &Reached,
) -> Option<Losses> {
    let is_final = reached.is_stabilized() || reached.limit.is_some();
    match reached.limit.as_ref().or(reached.enclosure.as_ref().map(|state| &state.defaults)) {
        _ if !is_final || !has_real_amounts(network) => None,
        Some(rates) => {
            Some(Losses::of_rates(network, model, &DefaultRates::Enclosed(rates.clone())))
        }
        None => Some(Losses::of_state(network, model, &reached.state)),
    }
}

fn add_accounts(page: &mut Page, auditor: &Auditor, reached: &Reached, losses: &Losses) {
    let defaults = Vec::from_iter(reached.defaults().banks());
    let ranges = |bank: BankId| &losses.banks[bank.index()];
    let banks = (0..losses.banks.len()).map(BankId::new);
    let below = Vec::from_iter(banks.filter(|&bank| ranges(bank).is_below_floor == Some(true)));
    let standing = |bank| Standing {
        fate: if defaults.binary_search(&bank).is_ok() { Fate::Defaults } else { Fate::Survives },
        proven: Some(ranges(bank)),
        seen: Some(ranges(bank)),
    };
    let case = Case { when: "for certain", defaults: &defaults, below_floor: &below };
    auditor.causes(page, &[case], standing, 3);
    auditor.losses(page, &losses.accounts);
}

fn verdict(reached: &Reached) -> &'static str {
    match reached.is_stabilized() {
        true => "The network has stabilized.",
        false if reached.limit.is_some() => CONVERGES,
        false if reached.updatable.is_empty() => "The network may or may not have stabilized.",
        false => "The network has not stabilized.",
    }
}

fn step_table(
    out: &mut dyn Write,
    page: &mut Page,
    scenario: &Scenario,
    played: &Playback,
) -> io::Result<(usize, Option<StopReason>)> {
    let steps = played.reached().steps;
    let (mut columns, mut held, mut shown) = (Columns::new(STEP_COLUMNS), Vec::new(), 0);
    columns.fit(&std::array::from_fn(|at| if at == 0 { steps.to_string() } else { String::new() }));
    held.push(columns.headings());
    page.blank();
    let mut release = |columns: &Columns<6>, held: &mut Vec<[String; 6]>| {
        page.extend(held.drain(..).map(|row| columns.line(&row)));
        page.flush(out)
    };
    let cut = each_step(played, false, |step, due, _| {
        shown += 1;
        let row = held.push_mut(step_row(scenario, shown, step, due));
        if shown > MEASURED {
            return release(&columns, &mut held);
        }
        columns.fit(row);
        Ok(())
    })?;
    release(&columns, &mut held)?;
    Ok((shown, cut))
}

fn step_row(
    Scenario { network, model, .. }: &Scenario,
    at: usize,
    step: PlayedStep,
    due: &Due,
) -> [String; 6] {
    let (bank, [assets, liabilities, from, to]) = match step {
        PlayedStep::Exact(Step { bank, from, to, balance_sheet: sheet, .. }) => {
            let [from, to] = [from, to].map(|it| rate(model, it));
            (*bank, [assets(&sheet.assets), amount(&sheet.liabilities), from, to])
        }
        PlayedStep::Enclosed(EnclosedStep { bank, from, to, sheet, .. }) => {
            let [liabilities, from, to] = [&sheet.liabilities, from, to].map(enclosed);
            (*bank, [enclosed_assets(&sheet.assets), liabilities, from, to])
        }
    };
    // Only the few that fit the column are looked at.
    let mut others = due.updatable.all.iter().filter(|&&it| it != bank);
    let rivals = (1..due.updatable.all.len())
        .map(|_| name(network, *others.next().expect("the bank is updatable once")).into_owned());
    [
        at.to_string(),
        name(network, bank).into_owned(),
        assets,
        liabilities,
        format!("{from} -> {to}"),
        pack("", rivals, RIVALS_WIDTH, 1).concat(),
    ]
}

fn bank_table(
    Scenario { network, model, .. }: &Scenario,
    played: &Playback,
    enclosure: Option<&EnclosedState>,
    figures: Option<(&Losses, &Impact)>,
) -> Vec<String> {
    let reached = played.reached();
    let columns = [
        ("At the end", Left),
        ("Assets", Right),
        ("Liabilities", Right),
        ("Equity", Right),
        ("Rate", Left),
    ];
    let row = |bank: BankId| {
        let name = name(network, bank).into_owned();
        if let Some(state) = enclosure {
            let sheet = &state.sheets[bank.index()];
            let [assets, equity] = [&sheet.assets, &sheet.equity].map(enclosed_assets);
            return [
                name,
                assets,
                enclosed(&sheet.liabilities),
                equity,
                enclosed(&state.rate(bank)),
            ];
        }
        let sheet = played.system().balance_sheet(&reached.state, bank);
        let rate = rate(model, reached.state.rate(bank));
        [name, assets(&sheet.assets), amount(&sheet.liabilities), assets(&sheet.equity()), rate]
    };
    let Some((losses, impact)) = figures else {
        let rates: Vec<Number> = match enclosure {
            Some(state) => {
                network.bank_ids().map(|bank| state.rate(bank).start().clone()).collect()
            }
            None => reached.state.rates().to_vec(),
        };
        return table(columns, lowest_first(rates.iter()).into_iter().map(BankId::new).map(row));
    };
    let mut banks = Vec::from_iter(network.bank_ids());
    sort_worst_first(&mut banks, |bank| Some(&losses.banks[bank.index()]));
    let (money, before) = (Money::of(network).column(&Number::ZERO), ("Equity before", Right));
    let with_money = |bank: BankId| {
        let [name, assets, liabilities, equity, rate] = row(bank);
        let before = impact.banks[bank.index()].equity_before.as_ref();
        let before = before.map_or("inf".to_owned(), |equity| money.amount(equity));
        let unpaid = money.range(&losses.banks[bank.index()].unpaid);
        [name, assets, liabilities, equity, rate, unpaid, before]
    };
    let ([name, assets, liabilities, equity, rate], rows) =
        (columns, banks.into_iter().map(with_money));
    if reached.limit.is_some() {
        // The losses are those of the limit, and the rows those of the last state.
        let rows = rows.map(|[name, assets, liabilities, equity, rate, _, before]| {
            [name, assets, liabilities, equity, rate, before]
        });
        return table([name, assets, liabilities, equity, rate, before], rows);
    }
    table([name, assets, liabilities, equity, rate, ("Unpaid", Right), before], rows)
}
