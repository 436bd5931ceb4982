//! The few figures that a reader takes away.

use std::ops::RangeInclusive;

use seqclear_explore::{Accounts, Outcomes};
use seqclear_model::{Impact, Network, Number};

use super::seen_and_proven;
use crate::draw::fates::{Fates, Standing};
use crate::html::escape;
use crate::outcomes::answer::counts;
use crate::text::accounts::equity_after;
use crate::text::amounts::Money;
use crate::text::answer::choice;
use crate::text::money::has_real_amounts;
use crate::text::numbers::count;

struct Tile {
    label: &'static str,
    figure: String,
    remark: String,
}

impl Tile {
    /// What was found, with what is proven where that is wider. None if neither is known.
    fn ranged(
        label: &'static str,
        [seen, proven]: [Option<String>; 2],
        otherwise: &str,
    ) -> Option<Self> {
        let (figure, remark) = match (seen, proven) {
            (Some(seen), Some(proven)) if seen == proven => (seen, otherwise.to_owned()),
            (Some(seen), Some(proven)) => (seen, format!("as found; {proven} proven")),
            (Some(seen), None) => (seen, "in the outcomes found".to_owned()),
            (None, proven) => (proven?, "proven; no outcome was found".to_owned()),
        };
        Some(Self { label, figure, remark })
    }
}

pub(super) fn figures(
    network: &Network,
    found: &Outcomes,
    impact: &Impact,
    fates: &Fates,
) -> String {
    let (proven, seen) = counts(&found.fewest, &found.most);
    let defaults = [seen.as_ref().map(choice), Some(choice(&proven))];
    let of_all = format!("of {}", count(network.banks().len()));
    let mut tiles = Vec::from_iter(Tile::ranged("Banks in default", defaults, &of_all));

    let banks = |standing| fates.banks_with(standing).len();
    let open = banks(Standing::DependsOnOrder) + banks(Standing::Undecided);
    for (label, figure, remark) in [
        ("From the shock alone", banks(Standing::Shock), "in every ordering"),
        ("Even if all others pay", banks(Standing::Alone), "in every ordering"),
        ("By contagion", banks(Standing::Contagion), "in every ordering"),
        ("May default besides", open, "by the order, or undecided"),
        ("Below their floor", banks(Standing::BelowFloor), "and paying in full"),
    ] {
        if figure > 0 {
            tiles.push(Tile { label, figure: count(figure), remark: remark.to_owned() });
        }
    }

    if has_real_amounts(network) {
        let money = Money::of(network);
        let total = |it: &Accounts| {
            &impact.shock + it.destroyed.start()..=&impact.shock + it.destroyed.end()
        };
        let mut add = |label, ranges: [Option<RangeInclusive<Number>>; 2], remark: &str| {
            let texts = seen_and_proven(ranges).map(|range| range.map(|range| money.range(&range)));
            tiles.extend(Tile::ranged(label, texts, remark));
        };
        let totals = [&found.accounts_seen, &found.accounts].map(|it| it.as_ref().map(total));
        add("Lost in all", totals, "the shock, and default costs");
        if let Some(before) = impact.equity_before() {
            let after = |it: &Accounts| equity_after(&before, &it.split(impact));
            let ranges = [&found.accounts_seen, &found.accounts].map(|it| it.as_ref().map(after));
            let remark = format!("of {}", money.range(&(before.clone()..=before.clone())));
            add("Equity left", ranges, &remark);
        }
    }
    let tile = |Tile { label, figure, remark }: &Tile| {
        let (figure, remark) = (escape(figure), escape(remark));
        format!("<div><dt>{label}</dt><dd>{figure}<small>{remark}</small></dd></div>\n")
    };
    format!("<dl class=\"figures\">\n{}</dl>\n", tiles.iter().map(tile).collect::<String>())
}
