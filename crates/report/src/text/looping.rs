//! Turns that banks take for ever: who stays in default, and who keeps falling back.

use seqclear_explore::{Cycle, Witness};
use seqclear_model::{BankId, Network};

use super::Page;
use super::answer::{share, with_cost};
use super::money::has_real_amounts;
use super::names::names;
use super::numbers::{count, counted};

pub(crate) fn cycle_of(witness: &Witness) -> Option<(&Witness, &Cycle)> {
    Some((witness, witness.cycle.as_ref()?))
}

/// The banks that recover and default again and again, in order.
pub(crate) fn falling_back(witness: &Witness, cycle: &Cycle) -> Vec<BankId> {
    witness.banks.iter().copied().filter(|it| cycle.lasting.binary_search(it).is_err()).collect()
}

/// As `3 banks stay in default and 1 keeps recovering and falling back`.
pub(crate) fn who_stays(witness: &Witness, cycle: &Cycle) -> String {
    let (lasting, others) = (cycle.lasting.len(), witness.banks.len() - cycle.lasting.len());
    let [stay, keep] = [(lasting, ["stays", "stay"]), (others, ["keeps", "keep"])]
        .map(|(banks, verb)| verb[usize::from(banks != 1)]);
    match (lasting, others) {
        (0, 0) => "no bank stays in default".to_owned(),
        (_, 0) => format!("{} {stay} in default", counted(lasting, "bank")),
        (0, _) => format!("{} {keep} recovering and falling back", counted(others, "bank")),
        _ => format!(
            "{} {stay} in default and {} {keep} recovering and falling back",
            counted(lasting, "bank"),
            count(others)
        ),
    }
}

/// What comes of turns that follow the last step of an ordering.
pub(crate) fn from_here(network: &Network, witness: &Witness, cycle: &Cycle) -> String {
    let defaults = witness.banks.len();
    let share = share(&(defaults..=defaults), network.banks().len(), ["defaults", "default"]);
    let course = match cycle.settles {
        Some(true) => "Their rates converge".to_owned(),
        Some(false) => format!("They never come to rest: {}", who_stays(witness, cycle)),
        None => "Their rates may or may not converge".to_owned(),
    };
    let answer =
        format!("If they take the turns below for ever, {share} in the long run. {course}.");
    with_cost(answer, network, witness.unpaid.as_ref().filter(|_| has_real_amounts(network)))
}

/// Adds the fields that go with [`from_here`].
pub(crate) fn fields(page: &mut Page, network: &Network, witness: &Witness, cycle: &Cycle) {
    let falling = falling_back(witness, cycle);
    for (label, banks) in
        [("Turns", &cycle.turns), ("Stay down", &cycle.lasting), ("Fall back", &falling)]
    {
        if !banks.is_empty() {
            page.list(label, "", names(network, banks), 3);
        }
    }
}
