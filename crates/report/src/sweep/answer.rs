//! What a sweep says of the defaults, in a few sentences.

use std::ops::RangeInclusive;

use seqclear_explore::{Split, Sweep};
use seqclear_model::{Network, Number};

use super::columns::{range, series};
use super::rows::{Kind, Row};
use crate::Scenario;
use crate::text::amounts::Money;
use crate::text::answer::share;
use crate::text::bearers::{Bearer, bearers, has_default_costs};
use crate::text::numbers::{count, counted};

/// From this many named scenarios on, the answer says how their defaults are spread.
const MANY: usize = 10;

/// The worst scenario, where defaults begin, and whether the order changes them. None if no
/// scenario was started.
pub(super) fn answer(scenario: &Scenario, swept: &Sweep, ranked: &[Row]) -> Option<String> {
    let (network, kind, first) = (&scenario.network, Kind::of(swept), ranked.first()?);
    let mut rows = ranked.to_vec();
    rows.sort_by(|a, b| a.shock.share.cmp(&b.shock.share));

    let mut sentences = Vec::new();
    if rows.len() < swept.rows.len() {
        let (known, all) = (count(rows.len()), counted(swept.rows.len(), "scenario"));
        sentences.push(format!("What follows holds for the {known} of {all} that were started."));
    }
    let highest = rows.iter().map(|row| *row.found.most.end()).max()?;
    if kind == Kind::Named {
        sentences.push(worst_named(network, first, rows.len()));
        sentences.extend(first.split().map(|split| losses(network, split)));
        sentences.extend(spread(&rows));
    } else if highest == 0 {
        sentences.push("No bank defaults under these shocks, whatever the order.".to_owned());
    } else {
        if kind == Kind::EachBank {
            sentences.extend(harm(network, &rows, first));
            sentences.extend(toppling(&rows));
        } else {
            sentences.extend(onset(network, &rows));
        }
        sentences.extend(worst_shock(network, &rows));
    }
    if rows.iter().all(|row| *row.found.most.start() < highest) && highest > 0 {
        let under = if kind == Kind::Named { "in these scenarios" } else { "under these shocks" };
        let highest = count(highest);
        sentences.push(format!("It is proven that {under} no ordering gives more than {highest}."));
    }
    sentences.extend(order(network, &rows).filter(|_| highest > 0));
    Some(sentences.join(" "))
}

fn worst_named(network: &Network, worst: &Row, scenarios: usize) -> String {
    let (title, defaults, found) = (worst.title(network), worst.defaults(), worst.found);
    let lead = match scenarios {
        1 => format!("In {title},"),
        _ => format!("The worst of {} is {title}:", counted(scenarios, "scenario")),
    };
    let causes = match *defaults.end() {
        0 => String::new(),
        _ => {
            let [alone, others] =
                [&found.from_shock, &found.by_contagion].map(|it| range(&it.count));
            format!(", {alone} from the shock alone and {others} by contagion")
        }
    };
    format!("{lead} {}{causes}.", share(&defaults, network.banks().len(), ["defaults", "default"]))
}

fn losses(network: &Network, split: &Split) -> String {
    let money = Money::of(network);
    let shock = match split.shock.is_negative() {
        true => format!("It brings a net gain of {}", money.amount(&-&split.shock)),
        false => format!("Its shock takes {}", money.amount(&split.shock)),
    };
    let destroyed = match has_default_costs(network) && !split.destroyed.end().is_zero() {
        true => format!(", and default costs destroy {}", money.range(&split.destroyed)),
        false => String::new(),
    };
    let is_nothing = |loss: &RangeInclusive<Number>| loss.start().is_zero() && loss.end().is_zero();
    let bearers = bearers(network);
    if bearers.iter().all(|bearer| is_nothing((bearer.loss)(split))) {
        return format!("{shock}{destroyed}.");
    }
    let part = |Bearer { name, loss, .. }: &Bearer| match loss(split) {
        loss if is_nothing(loss) => format!("{name} lose nothing"),
        loss if loss.end().is_negative() => {
            format!("{name} gain {}", money.range(&(-loss.end()..=-loss.start())))
        }
        loss => format!("{name} lose {}", money.range(loss)),
    };
    format!("{shock}{destroyed}; {}.", series(&Vec::from_iter(bearers.iter().map(part))))
}

/// In how many named scenarios banks default, and how many do in a middling one.
fn spread(rows: &[Row]) -> Option<String> {
    let mut most = Vec::from_iter(rows.iter().map(|row| *row.found.most.end()));
    most.sort_unstable();
    let median = *most.get(most.len() / 2).filter(|_| rows.len() >= MANY)?;
    let is_settled = rows.iter().all(|row| can_default(row) || *row.found.most.end() == 0);
    let harmful = count(rows.iter().filter(|row| can_default(row)).count());
    let (least, all) = (at_least(is_settled), counted(rows.len(), "scenario"));
    let half = match median {
        0 => String::new(),
        _ => format!(", and in half of all at most {} do", count(median)),
    };
    Some(format!("Banks can default in {least}{harmful} of {all}{half}."))
}

fn can_default(row: &Row) -> bool {
    *row.found.most.start() > 0
}

/// Whose shock does most to the others. Ranges that overlap leave that open.
fn harm(network: &Network, rows: &[Row], worst: &Row) -> Option<String> {
    let defaults = &worst.harm?.defaults;
    let loss = worst.harm_in_money().filter(|it| !it.end().is_zero() && !it.end().is_negative());
    if *defaults.end() <= 0 && loss.is_none() {
        let is_known = rows.iter().all(|row| row.harm.is_some_and(|harm| harm.loss.is_some()));
        return is_known.then(|| "No bank's shock harms the other banks.".to_owned());
    }
    let money = Money::of(network);
    let is_exact =
        defaults.start() == defaults.end() && loss.is_none_or(|loss| money.ends(loss).is_none());
    let topples = match (defaults.start(), defaults.end()) {
        (0, 0) => "none".to_owned(),
        (..0, most) if *most > 0 => format!("up to {}", count(most)),
        _ => range(defaults),
    };
    let costs = loss.map_or(String::new(), |it| format!(", and costs them {}", money.range(it)));
    let (title, does) = (worst.title(network), if is_exact { "does" } else { "may do" });
    Some(format!("{title} {does} most harm to other banks: it topples {topples}{costs}."))
}

/// How many shocks are proven to bring another bank down.
fn toppling(rows: &[Row]) -> Option<String> {
    let ranges = || rows.iter().map(|row| row.harm.map(|harm| &harm.defaults));
    let sure = ranges().flatten().filter(|range| *range.start() > 0).count();
    let is_settled = ranges().all(|it| it.is_some_and(|it| *it.start() > 0 || *it.end() <= 0));
    let (least, all) = (at_least(is_settled), counted(rows.len(), "shock"));
    (sure > 0).then(|| format!("Other banks fall with {least}{} of {all}.", count(sure)))
}

/// Which shocks cause a default. The rows start with the smallest.
fn onset(network: &Network, rows: &[Row]) -> Option<String> {
    let first = rows.iter().find(|row| can_default(row))?;
    let below = rows.iter().take_while(|row| *row.found.most.end() == 0).last()?;
    let verb = if *first.found.fewest.start() > 0 { "do" } else { "can" };
    let [below, first] = [below, first].map(|row| row.title(network));
    Some(format!("No bank defaults at {below}, but some {verb} at {first}."))
}

fn worst_shock(network: &Network, rows: &[Row]) -> Option<String> {
    let ends = |row: &Row| [&row.found.most, &row.found.fewest].map(|it| it.clone().into_inner());
    // Of equals, `max_by_key` takes the last, and the smallest shock is wanted.
    let worst = rows.iter().rev().max_by_key(|row| ends(row))?;
    let (most, at, banks) =
        (*worst.found.most.start(), worst.title(network), network.banks().len());
    Some(if rows.iter().all(|row| *row.found.most.end() <= most) {
        format!("At worst, {}, at {at}.", share(&(most..=most), banks, ["defaults", "default"]))
    } else {
        format!("At worst, {} or more of {} default, at {at}.", count(most), counted(banks, "bank"))
    })
}

/// Whether the order changes who defaults, if that is proven either way.
fn order_matters(Row { found, .. }: &Row) -> Option<bool> {
    match found.depends_on_order || found.fewest.end() < found.most.start() {
        true => Some(true),
        false => (found.surely_default.len() == *found.most.end()).then_some(false),
    }
}

/// In which scenarios it does.
fn order(network: &Network, rows: &[Row]) -> Option<String> {
    let mut racing = rows.iter().filter(|row| order_matters(row) == Some(true));
    let is_settled = rows.iter().all(|row| order_matters(row).is_some());
    let Some(first) = racing.next() else {
        return is_settled.then(|| "The order never changes who defaults.".to_owned());
    };
    let at = if first.name.is_some() { "in" } else { "at" };
    let scope = match racing.count() {
        0 if is_settled => format!("only {at}"),
        0 => at.to_owned(),
        others => {
            let is_ranked = first.name.is_some() || first.shock.bank.is_some();
            let which = if is_ranked { "such as" } else { "first at" };
            format!("in {}{}, {which}", at_least(is_settled), counted(1 + others, "scenario"))
        }
    };
    Some(format!("The order changes who defaults {scope} {}.", first.title(network)))
}

fn at_least(is_exact: bool) -> &'static str {
    if is_exact { "" } else { "at least " }
}
