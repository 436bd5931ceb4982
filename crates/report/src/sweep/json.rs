//! A sweep for a script.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use seqclear_explore::{BankGroup, Basis, StopReason, Summary, Sweep, SweepRow, Verdict};
use seqclear_model::{Network, Number};
use serde::Serialize;

use super::{Equity, stop_reason};
use crate::Scenario;
use crate::json::{Exact, Header, Names, write};
use crate::outcome_json::{AccountsEntry, TallyEntry, owned_ends};

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    equity_before: String,
    scenarios: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    name: Option<&'a str>,
    bank: Option<&'a str>,
    shock: Option<Exact<&'a Number>>,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    stabilizes: Exact<Verdict>,
    endstate_count: Option<String>,
    basis: Exact<Basis>,
    fewest: Option<usize>,
    most: Option<usize>,
    fewest_range: Option<[usize; 2]>,
    most_range: Option<[usize; 2]>,
    surely_default: Names<'a>,
    settles: Option<bool>,
    at_rest: Option<AtRestEntry>,
    observed: Option<TallyEntry<'a>>,
    from_shock: Names<'a>,
    from_shock_range: Option<[usize; 2]>,
    by_contagion: Names<'a>,
    by_contagion_range: Option<[usize; 2]>,
    below_floor: Names<'a>,
    below_floor_range: Option<[usize; 2]>,
    equity: Option<[String; 2]>,
    accounts: Option<AccountsEntry>,
    harm: Option<HarmEntry>,
}

#[derive(Serialize)]
struct HarmEntry {
    defaults: [i64; 2],
    loss: Option<[Exact<Number>; 2]>,
}

#[derive(Serialize)]
struct AtRestEntry {
    fewest_range: [usize; 2],
    most_range: [usize; 2],
}

impl<'a> Entry<'a> {
    fn new(network: &'a Network, equity: &Equity, swept: &Sweep, row: &'a SweepRow) -> Self {
        let found = row.summary.as_ref();
        let ends = |range: &RangeInclusive<usize>| [*range.start(), *range.end()];
        let group = |of: fn(&Summary) -> &BankGroup| {
            let group = found.map(of);
            (Names(network, group.map_or(&[], |it| &it.surely)), group.map(|it| ends(&it.count)))
        };
        let (from_shock, from_shock_range) = group(|found| &found.from_shock);
        let (by_contagion, by_contagion_range) = group(|found| &found.by_contagion);
        let (below_floor, below_floor_range) = group(|found| &found.below_floor);
        let split = found.and_then(|found| found.split.as_ref());
        Self {
            name: row.name.as_deref(),
            bank: row.shock.bank.map(|bank| network.bank(bank).name.as_str()),
            shock: row.name.is_none().then_some(Exact(&row.shock.share)),
            complete: row.is_complete(),
            stop_reason: stop_reason(swept, row).map(Exact),
            stabilizes: Exact(found.map_or(Verdict::Unknown, |found| found.stabilizes)),
            endstate_count: found.and_then(|it| it.endstate_count.as_ref()).map(|n| n.to_string()),
            basis: Exact(found.map_or(Basis::Nothing, |found| found.basis)),
            fewest: found.and_then(Summary::exact_fewest),
            most: found.and_then(Summary::exact_most),
            fewest_range: found.map(|found| ends(&found.fewest)),
            most_range: found.map(|found| ends(&found.most)),
            surely_default: Names(network, found.map_or(&[], |found| &found.surely_default)),
            settles: found.and_then(|found| found.settles),
            at_rest: found.and_then(|found| found.at_rest.as_ref()).map(|[fewest, most]| {
                AtRestEntry { fewest_range: ends(fewest), most_range: ends(most) }
            }),
            observed: found.and_then(|found| found.observed.as_ref()).map(TallyEntry::new),
            from_shock,
            from_shock_range,
            by_contagion,
            by_contagion_range,
            below_floor,
            below_floor_range,
            equity: split.map(|split| {
                let (low, high) = equity.after(split).map(RangeInclusive::into_inner).unzip();
                [low, high].map(|end| amount(end.as_ref()))
            }),
            accounts: split.cloned().map(AccountsEntry::from),
            harm: row.harm.as_ref().map(|harm| HarmEntry {
                defaults: [*harm.defaults.start(), *harm.defaults.end()],
                loss: harm.loss.clone().map(owned_ends),
            }),
        }
    }
}

fn amount(equity: Option<&Number>) -> String {
    equity.map_or("inf".to_owned(), Number::to_string)
}

/// Writes the sweep as one JSON object, with every number exact.
pub fn json(out: &mut dyn Write, scenario: &Scenario, swept: &Sweep) -> io::Result<()> {
    let equity = Equity::new(scenario);
    let entry = |row| Entry::new(&scenario.network, &equity, swept, row);
    let report = Report {
        header: Header::new(scenario),
        complete: swept.is_complete(),
        stop_reason: swept.stop_reason.map(Exact),
        equity_before: amount(equity.before.as_ref()),
        scenarios: swept.rows.iter().map(entry).collect(),
    };
    write(out, &report)
}
