//! What the bank should do, in one sentence that claims only what is proven.

use std::cmp::Ordering;

use seqclear_explore::{Outcome, Prospect, Strategy, Timing, Verdict};
use seqclear_model::Model;

use crate::Scenario;
use crate::text::names::name;
use crate::text::numbers::{assets, rate};

/// A bank in default keeps nothing, so its equity goes without saying.
pub(super) fn describe(model: &Model, outcome: &Outcome) -> String {
    match outcome.rate.is_one() {
        true => format!("rate 1 with equity {}", assets(&outcome.equity)),
        false => format!("rate {}", rate(model, &outcome.rate)),
    }
}

fn proven(outcome: &Option<Outcome>) -> Option<&Outcome> {
    outcome.as_ref().filter(|outcome| outcome.proven)
}

/// The best outcome, if it is proven to be the worst too.
pub(super) fn only(prospect: &Prospect) -> Option<&Outcome> {
    let worst = proven(&prospect.worst)?;
    proven(&prospect.best).filter(|best| best.compare(worst).is_eq())
}

pub(super) fn doing(timing: Timing) -> &'static str {
    match timing {
        Timing::Early => "announcing early",
        Timing::Late => "waiting",
        Timing::Any => "any timing",
        Timing::Adaptive => "picking its moments",
    }
}

pub(super) fn advice(scenario: &Scenario, found: &Strategy) -> String {
    let Scenario { network, model, .. } = scenario;
    let (bank, guaranteed) = (name(network, found.bank), &found.guaranteed);
    match (&guaranteed.outcome, guaranteed.stop_reason) {
        _ if found.any.stabilizes() == Verdict::Never => {
            format!("No timing gives {bank} a final outcome: no ordering reaches an endstate.")
        }
        (Some(secured), None) => secure(model, &bank, found, secured),
        (Some(secured), Some(_)) => format!(
            "By {}, {bank} is sure of at least {}; whether it can secure more is unknown.",
            doing(guaranteed.timing),
            describe(model, secured)
        ),
        (None, None) => format!(
            "No timing guarantees {bank} an outcome, as the process can go on for ever whatever \
             it does{}.",
            leaning(model, found)
        ),
        (None, Some(_)) => format!("It is unknown which timing is best for {bank}."),
    }
}

fn secure(model: &Model, bank: &str, found: &Strategy, secured: &Outcome) -> String {
    let outcome = describe(model, secured);
    let risk = |other: &Prospect, timing| match &other.worst {
        Some(worst) if worst.compare(secured).is_lt() => {
            format!(", while {} can leave it at {}", doing(timing), describe(model, worst))
        }
        _ if other.may_never_end == Some(true) => {
            format!(", while {} can let the process go on for ever", doing(timing))
        }
        _ => String::new(),
    };
    match found.guaranteed.timing {
        Timing::Any if only(&found.any).is_some() => {
            format!("Timing makes no difference to {bank}: it always ends at {outcome}.")
        }
        Timing::Any => format!(
            "No timing protects {bank}: whenever it announces, the others' order can leave it at \
             its worst outcome, {outcome}{}.",
            leaning(model, found)
        ),
        Timing::Early => format!(
            "{bank} should announce as soon as it can: that guarantees it {outcome}{}.",
            risk(&found.late, Timing::Late)
        ),
        Timing::Late => format!(
            "{bank} should wait until no other bank is updatable: that guarantees it {outcome}{}.",
            risk(&found.early, Timing::Early)
        ),
        _ if found.early.stop_reason.or(found.late.stop_reason).is_some() => {
            format!("{bank} should pick its moments: the right ones guarantee it {outcome}.")
        }
        _ => format!(
            "{bank} should pick its moments: the right ones guarantee it {outcome}, which neither \
             announcing early nor waiting does."
        ),
    }
}

/// Where the guarantee favours neither of the two timings: the one with the better endings.
fn leaning(model: &Model, found: &Strategy) -> String {
    let (early, late) = (&found.early, &found.late);
    if early.stop_reason.or(late.stop_reason).is_some() {
        return String::new();
    }
    let better = |early: &Option<Outcome>, late: &Option<Outcome>| {
        let order = match (early, late) {
            (Some(early), Some(late)) => early.compare(late),
            _ => early.is_some().cmp(&late.is_some()),
        };
        match order {
            Ordering::Greater => Some((doing(Timing::Early), describe(model, early.as_ref()?))),
            Ordering::Less => Some((doing(Timing::Late), describe(model, late.as_ref()?))),
            Ordering::Equal => None,
        }
    };
    if let Some((doing, worst)) = better(&early.worst, &late.worst) {
        format!("; if the process ends, {doing} gives at least {worst}")
    } else if let Some((doing, best)) = better(&early.best, &late.best) {
        format!("; {doing} leaves a chance of {best}")
    } else {
        String::new()
    }
}
