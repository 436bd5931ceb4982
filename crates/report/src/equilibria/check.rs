//! The test of one set of rates, for a reader.

use std::io::{self, Write};

use seqclear_explore::equilibria::{Check, Mismatch};
use seqclear_model::Network;

use super::summary::{UNDECIDED, stop};
use super::text::point_reach;
use crate::Scenario;
use crate::explore::Detail;
use crate::text::Align::{Left, Right};
use crate::text::money::note_terms;
use crate::text::names::name;
use crate::text::numbers::{amount, assets, count, fraction, rates};
use crate::text::witness::lead;
use crate::text::{Page, UNCUT, table};

/// Writes whether the rates are an equilibrium, and each bank that keeps them from being one.
pub fn check_text(
    out: &mut dyn Write,
    scenario: &Scenario,
    found: &Check,
    detail: Detail,
) -> io::Result<()> {
    scenario.check_shocks()?;
    let network = &scenario.network;
    let [lines, rows] = if detail == Detail::Screen { [3, 8] } else { [UNCUT; 2] };
    let mut page = Page::default();
    page.paragraph(&answer(network, found));
    if let Some(reason) = found.stop_reason {
        page.paragraph(&stop(UNDECIDED, reason, scenario));
    }
    page.blank();
    page.scenario(scenario);
    page.list("Rates", &lead(found.defaults.len()), rates(scenario, &found.defaults), lines);
    if let Some(reach) = &found.reach {
        point_reach(&mut page, network, reach, lines);
    } else {
        let columns = [
            ("Bank", Left),
            ("Assets", Right),
            ("Liabilities", Right),
            ("Given", Left),
            ("Can pay", Left),
        ];
        page.blank();
        page.extend(table(columns, found.mismatches.iter().take(rows).map(|m| row(network, m))));
        note_terms(&mut page, network);
    }
    if found.mismatches.len() > rows {
        page.mark_cut();
    }
    page.note_cuts();
    page.write(out)
}

fn row(network: &Network, mismatch: &Mismatch) -> [String; 5] {
    [
        name(network, mismatch.bank).into_owned(),
        assets(&mismatch.balance_sheet.assets),
        amount(&mismatch.balance_sheet.liabilities),
        fraction(&mismatch.rate),
        fraction(&mismatch.target),
    ]
}

fn answer(network: &Network, found: &Check) -> String {
    let Some((first, others)) = found.mismatches.split_first() else {
        let reach = match found.reach.as_ref().and_then(|reach| reach.reachable()) {
            Some(true) => ", and it is reachable",
            Some(false) => ", but it is not reachable",
            None => "",
        };
        return format!("These rates are an equilibrium{reach}.");
    };
    let [bank, _, _, given, target] = row(network, first);
    let direction = if first.target < first.rate { "less" } else { "more" };
    // Two long fractions can round to the same decimal.
    let pays = match given == target {
        true => format!("slightly {direction} than {given}"),
        false => format!("at rate {target}, not {given}"),
    };
    let others = match others.len() {
        0 => String::new(),
        1 => " One other bank breaks it too.".to_owned(),
        others => format!(" {} other banks break it too.", count(others)),
    };
    format!("These rates are not an equilibrium: {bank} can pay {pays}.{others}")
}
