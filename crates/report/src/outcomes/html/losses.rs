//! Where the loss comes from, and who bears it.

use std::ops::RangeInclusive;

use seqclear_explore::{Accounts, Outcomes, Split};
use seqclear_model::{Impact, Network, Number};

use super::plot::{Axis, Mark, Row};
use super::{SLACK, seen_and_proven};
use crate::html::escape;
use crate::text::amounts::Money;
use crate::text::money::has_real_amounts;
use crate::text::numbers::counted;

const SIDES: [&str; 2] = ["Where it comes from", "Who bears it"];

struct Part {
    label: &'static str,
    amount: RangeInclusive<Number>,
}

impl Part {
    fn ends(&self) -> [f64; 2] {
        [self.amount.start(), self.amount.end()].map(Number::to_f64)
    }
}

/// The split in one outcome, or over several.
struct Case {
    title: String,
    sides: [Vec<Part>; 2],
}

impl Case {
    fn new(title: String, network: &Network, split: Split) -> Self {
        let Split { shock, destroyed, owners, senior, outside } = split;
        let part = |label, amount| Part { label, amount };
        let sources =
            vec![part("The shock", shock.clone()..=shock), part("Default costs", destroyed)];
        let mut bearers = vec![part("Banks' owners", owners)];
        if network.banks().iter().any(|bank| !bank.senior_liabilities.is_zero()) {
            bearers.extend([
                part("Senior creditors", senior),
                part("Other outside creditors", outside),
            ]);
        } else {
            bearers.push(part("Outside creditors", outside));
        }
        Self { title, sides: [sources, bearers] }
    }

    fn parts(&self) -> impl Iterator<Item = &Part> {
        self.sides.iter().flatten()
    }

    /// What both sides come to, if each part is one amount and they agree.
    fn total(&self) -> Option<f64> {
        let sum = |side: &[Part], end: usize| side.iter().map(|part| part.ends()[end]).sum::<f64>();
        let sums = self.sides.each_ref().map(|side| [sum(side, 0), sum(side, 1)]);
        let size = self.parts().flat_map(Part::ends).map(f64::abs).fold(0.0, f64::max);
        let agrees = |sum: &f64| (sum - sums[0][0]).abs() <= SLACK * size;
        sums.as_flattened().iter().all(agrees).then_some(sums[0][0])
    }

    fn rows(&self, money: &Money) -> [Vec<Row>; 2] {
        let has_gain = self.parts().any(is_gain);
        let total = self.total().filter(|&total| total > 0.0 && !has_gain);
        let row = |part: &Part| {
            let [low, high] = part.ends();
            // What is sure is solid, from 0 to the end that is nearer to it.
            let sure = 0.0_f64.clamp(low, high);
            Row {
                label: part.label,
                remark: total
                    .filter(|_| high > 0.0)
                    .map(|all| share(high / all))
                    .unwrap_or_default(),
                figure: money.range(&part.amount),
                marks: vec![Mark::Bar("share", 0.0, sure), Mark::Bar("leeway", low, high)],
            }
        };
        self.sides.each_ref().map(|side| side.iter().map(row).collect())
    }
}

fn is_gain(part: &Part) -> bool {
    part.amount.start().is_negative()
}

/// In whole percents. Only all of it shows as 100%, and only nothing as 0%.
fn share(share: f64) -> String {
    match share {
        ..0.01 => "under 1%".to_owned(),
        _ if share > 0.99 && share < 1.0 - SLACK => "over 99%".to_owned(),
        _ => format!("{:.0}%", 100.0 * share),
    }
}

/// The two extremes, each of which adds up. Without two, all that was found, or else what is proven.
fn cases(network: &Network, found: &Outcomes, impact: &Impact) -> Vec<Case> {
    let extremes = [("fewest", &found.fewest), ("most", &found.most)].map(|(word, extreme)| {
        let best = extreme.best.as_ref()?;
        let title = format!("With the {word} found, {}", counted(best.banks.len(), "default"));
        Some((best.banks.len(), Case::new(title, network, best.accounts.as_ref()?.split(impact))))
    });
    if let [Some((fewest, first)), Some((most, second))] = extremes
        && fewest < most
    {
        return vec![first, second];
    }
    let (title, accounts) = match (&found.accounts_seen, &found.accounts) {
        (Some(seen), _) if found.depends_on_order() => ("Over the outcomes found", seen),
        (Some(seen), _) => ("", seen),
        (None, Some(proven)) => ("What is proven, as no outcome was found", proven),
        (None, None) => return Vec::new(),
    };
    vec![Case::new(title.to_owned(), network, accounts.split(impact))]
}

pub(super) fn losses(network: &Network, found: &Outcomes, impact: &Impact) -> String {
    let (cases, money) = (cases(network, found, impact), Money::of(network));
    let parts = || cases.iter().flat_map(Case::parts);
    if !has_real_amounts(network) || parts().all(|part| part.ends() == [0.0; 2]) {
        return String::new();
    }
    let rows = Vec::from_iter(cases.iter().map(|case| case.rows(&money)));
    let axis = Axis::around(rows.iter().flatten().flatten());
    let mut body = "<section id=\"losses\">\n<h2>How the loss falls</h2>\n".to_owned();
    for (case, rows) in cases.iter().zip(&rows) {
        body += "<div class=\"sides\">";
        if !case.title.is_empty() {
            body += &format!("<h3>{}</h3>", case.title);
        }
        body.extend(SIDES.iter().zip(rows).map(|(side, rows)| axis.plot(side, rows, &[])));
        body += "</div>\n";
    }

    let mut hint =
        "What banks lose on each other is passed on, and counts where it ends. ".to_owned();
    hint += match cases.iter().all(|case| case.total().is_some()) {
        true => "So both sides come to the same total.",
        false => {
            "Both sides come to the same total in each outcome that is at rest, unless the model \
             rounds rates or counts swaps at an expected value."
        }
    };
    if parts().any(|part| money.ends(&part.amount).is_some()) {
        hint += " The pale part of a bar is its range.";
    }
    if parts().any(is_gain) {
        hint += " A negative loss is a gain, or a deficit that passes to creditors.";
    }
    hint.extend(bounds(network, found, impact));
    body + &format!("<p class=\"hint\">{}</p>\n</section>\n", escape(&hint))
}

/// What is proven of every ordering, where that is wider than what was found.
fn bounds(network: &Network, found: &Outcomes, impact: &Impact) -> Option<String> {
    let money = Money::of(network);
    let case = |it: &Accounts| Case::new(String::new(), network, it.split(impact));
    let (seen, proven) = (case(found.accounts_seen.as_ref()?), case(found.accounts.as_ref()?));
    let is_wider = |(seen, proven): (&Part, &Part)| {
        let [seen, proven] = seen_and_proven([seen, proven].map(|it| Some(it.amount.clone())));
        seen != proven
    };
    let text = |it: &Part| format!("{} {}", it.label.to_lowercase(), money.range(&it.amount));
    // The shock is the same in all.
    let texts = Vec::from_iter(proven.parts().skip(1).map(text)).join("; ");
    let differs = seen.parts().zip(proven.parts()).any(is_wider);
    differs.then(|| format!(" Proven for every ordering: {texts}."))
}
