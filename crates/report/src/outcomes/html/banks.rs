//! The table of the banks.

use std::ops::RangeInclusive;

use seqclear_explore::{Observed, Outcomes, Ranges};
use seqclear_model::{BankId, Impact, Network, Number};

use super::{MOST_ROWS, badge, seen_and_proven};
use crate::draw::fates::{Fates, Standing};
use crate::html::{escape, table};
use crate::outcomes::words::{frequency, worst_first};
use crate::text::amounts::Money;
use crate::text::money::{has_real_amounts, rates};
use crate::text::numbers::count;

pub(super) fn banks(network: &Network, found: &Outcomes, impact: &Impact, fates: &Fates) -> String {
    let has_equity = has_real_amounts(network);
    // Where each bank defaults in all samples or in none, they add nothing to its fate.
    let varies = |it: &&Observed| it.defaults.iter().any(|times| (1..it.samples).contains(times));
    let is_open = !fates.banks_with(Standing::Undecided).is_empty() || found.depends_on_order();
    let observed = found.observed.as_ref().filter(|it| is_open || varies(it));
    let equities = impact.banks.iter().filter_map(|bank| bank.equity_before.as_ref());
    let money = Money::of(network).column(equities.max().unwrap_or(&Number::ZERO));

    let row = |bank: BankId| {
        let (outcomes, own) = (&found.banks[bank.index()], &impact.banks[bank.index()]);
        let known = [&outcomes.seen, &outcomes.proven].map(Option::as_ref);
        let amounts = |of: &dyn Fn(&Ranges) -> Option<RangeInclusive<Number>>| {
            let ranges = seen_and_proven(known.map(|it| of(it?)));
            cell(ranges.map(|range| Some(money.range(&range?))))
        };
        let name = escape(&network.bank(bank).name);
        let rate = cell(known.map(|it| Some(rates(&it?.rate))));
        let mut cells = vec![name, badge(fates.of(bank)), rate];
        if has_equity {
            cells.extend(match &own.equity_before {
                Some(before) => [money.amount(before), amounts(&|it| it.equity_after(own))],
                None => ["∞".to_owned(), "∞".to_owned()],
            });
        }
        cells.push(amounts(&|it| Some(it.unpaid.clone())));
        cells.push(amounts(&|it| Some(it.loss.clone())));
        cells.extend(observed.map(|it| frequency(it.defaults[bank.index()], it.samples)));
        cells.iter().map(|cell| format!("<td>{cell}</td>")).collect::<String>()
    };
    let mut banks = worst_first(found, network.bank_ids());
    // A bank that may default must not be folded away behind those that only lose.
    banks.sort_by_key(|bank| fates.of(*bank).max(Standing::Undecided));
    let rows: Vec<_> = banks.into_iter().take(MOST_ROWS).map(row).collect();

    let mut heads = vec!["Bank", "Fate", "Rate"];
    if has_equity {
        heads.extend(["Equity before", "Equity after"]);
    }
    heads.extend(["Unpaid", "Loss"].into_iter().chain(observed.map(|_| "Observed defaults")));
    let heads: String = heads.iter().map(|head| format!("<th>{head}</th>")).collect();
    let mut hint =
        "Rate is the share that a bank pays of its debts, behind any senior ones. Unpaid \
                    is what it owes and does not pay, and loss is what others do not pay it."
            .to_owned();
    if has_equity {
        hint += " Equity is given before any shock, and in the outcome.";
    }
    if rows.iter().any(|row| row.contains("<small>")) || is_open {
        hint += " A range spans the outcomes that were found, and the proven one follows in \
                 brackets where it is wider.";
    }
    if observed.is_some() {
        hint += " What was observed in random orderings is not proven.";
    }
    if found.banks.len() > MOST_ROWS {
        hint += &format!(" The table is cut after {} rows; --csv has all.", count(MOST_ROWS));
    }
    let unit = money.unit.as_ref().map(|unit| format!(", in {}", escape(unit))).unwrap_or_default();
    format!(
        "<section id=\"banks\">\n<h2>The banks, worst first{unit}</h2>\n<p class=\"hint\">{hint}</p>\n{}</section>\n",
        table("banks ledger", &heads, &rows)
    )
}

/// What was found, and what is proven if that reads otherwise.
fn cell([seen, proven]: [Option<String>; 2]) -> String {
    let wider = proven.filter(|proven| Some(proven) != seen.as_ref());
    let wider = wider.map(|proven| format!(" <small>({proven})</small>"));
    seen.unwrap_or_default() + &wider.unwrap_or_default()
}
