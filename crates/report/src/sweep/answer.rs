//! What a sweep says of the defaults, in a few sentences.

use seqclear_explore::{Shock, Summary, Sweep};
use seqclear_model::Network;

use super::text::label;
use crate::text::answer::share;
use crate::text::numbers::{count, counted};

/// A scenario that was started.
struct Row<'a> {
    shock: &'a Shock,
    /// The proven ranges of the fewest and of the most defaults.
    fewest: [usize; 2],
    most: [usize; 2],
    /// Whether the order changes who defaults, if that is proven either way.
    order_matters: Option<bool>,
}

impl<'a> Row<'a> {
    fn new(shock: &'a Shock, found: &Summary) -> Self {
        let [fewest, most] = [&found.fewest, &found.most].map(|it| [*it.start(), *it.end()]);
        let order_matters = match found.depends_on_order || fewest[1] < most[0] {
            true => Some(true),
            false => (found.surely_default.len() == most[1]).then_some(false),
        };
        Self { shock, fewest, most, order_matters }
    }
}

/// Where defaults begin, how far they go, and whether the order changes them. None if no scenario
/// was started.
pub(super) fn answer(network: &Network, swept: &Sweep) -> Option<String> {
    let rows =
        swept.rows.iter().filter_map(|row| Some(Row::new(&row.shock, row.summary.as_ref()?)));
    let mut rows: Vec<Row> = rows.collect();
    rows.sort_by(|a, b| a.shock.share.cmp(&b.shock.share));
    // Of equals, `max_by_key` takes the last, and the smallest shock is wanted.
    let worst = rows.iter().rev().max_by_key(|row| (row.most, row.fewest))?;

    let mut sentences = Vec::new();
    if rows.len() < swept.rows.len() {
        let (known, all) = (count(rows.len()), counted(swept.rows.len(), "scenario"));
        sentences.push(format!("What follows holds for the {known} of {all} that were started."));
    }
    let highest = rows.iter().map(|row| row.most[1]).max()?;
    if highest == 0 {
        sentences.push("No bank defaults under these shocks, whatever the order.".to_owned());
        return Some(sentences.join(" "));
    }
    sentences.extend(onset(network, &rows));
    let (most, at) = (worst.most[0], label(network, worst.shock));
    let banks = network.banks().len();
    if highest == most {
        let share = share(&(most..=most), banks, ["defaults", "default"]);
        sentences.push(format!("At worst, {share}, at {at}."));
    } else {
        let (most, banks, highest) = (count(most), counted(banks, "bank"), count(highest));
        sentences.push(format!("At worst, {most} or more of {banks} default, at {at}."));
        sentences.push(format!(
            "It is proven that under these shocks no ordering gives more than {highest}."
        ));
    }
    sentences.extend(order(network, &rows));
    Some(sentences.join(" "))
}

/// Which shocks cause a default. The rows start with the smallest.
fn onset(network: &Network, rows: &[Row]) -> Option<String> {
    let mut harmful = rows.iter().filter(|row| row.most[0] > 0);
    let first = harmful.next()?;
    if first.shock.bank.is_some() {
        let is_settled = rows.iter().all(|row| row.most[0] > 0 || row.most[1] == 0);
        let (least, all) = (at_least(is_settled), counted(rows.len(), "shock"));
        return Some(format!(
            "Banks can default under {least}{} of {all}.",
            count(1 + harmful.count())
        ));
    }
    let below = rows.iter().take_while(|row| row.most[1] == 0).last()?;
    let verb = if first.fewest[0] > 0 { "do" } else { "can" };
    let [below, first] = [below, first].map(|row| label(network, row.shock));
    Some(format!("No bank defaults at {below}, but some {verb} at {first}."))
}

/// Under which shocks the order changes who defaults.
fn order(network: &Network, rows: &[Row]) -> Option<String> {
    let mut racing = rows.iter().filter(|row| row.order_matters == Some(true));
    let is_settled = rows.iter().all(|row| row.order_matters.is_some());
    let Some(Row { shock: first, .. }) = racing.next() else {
        return is_settled.then(|| "The order never changes who defaults.".to_owned());
    };
    let scope = match racing.count() {
        0 if is_settled => "only at".to_owned(),
        0 => "at".to_owned(),
        others => {
            let which = if first.bank.is_some() { "such as" } else { "first at" };
            format!("in {}{}, {which}", at_least(is_settled), counted(1 + others, "scenario"))
        }
    };
    Some(format!("The order changes who defaults {scope} {}.", label(network, first)))
}

fn at_least(is_exact: bool) -> &'static str {
    if is_exact { "" } else { "at least " }
}
