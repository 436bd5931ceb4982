//! Which banks' targets are computed together, and which slots they depend on.

use rustc_hash::FxHashSet;
use seqclear_model::{BankId, Reads, System};

use crate::engine::packed::Slots;
use crate::support::{at_risk, components};
use crate::tuning::Tuning;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Input {
    pub(super) slot: usize,
    /// Whether all that matters is whether the bank is in default.
    pub(super) default_only: bool,
}

pub(super) struct Group {
    pub(super) banks: Vec<BankId>,
    /// By slot, each once. They decide all that a step of one of these banks writes.
    pub(super) inputs: Vec<Input>,
}

/// Splits the banks that can default into groups, ordered by their first bank.
pub(super) fn groups(system: &System, tuning: &Tuning) -> Vec<Group> {
    let mut sets: Vec<Vec<BankId>> = match system.model().properties().clears {
        false => at_risk(system).into_iter().map(|bank| vec![bank]).collect(),
        true => components(at_risk(system), |bank| {
            system.creditors(bank).filter(move |_| !system.is_final(bank))
        }),
    };
    sets.sort_unstable();
    let (mut groups, mut total) = (Vec::new(), 0);
    for banks in sets {
        let (inputs, effort) = inputs(system, &banks);
        total += effort;
        if total > tuning.graph.most_inputs {
            let banks = at_risk(system);
            return vec![Group { inputs: self::inputs(system, &banks).0, banks }];
        }
        groups.push(Group { banks, inputs });
    }
    groups
}

/// Also returns the number of contracts that it looked at.
fn inputs(system: &System, banks: &[BankId]) -> (Vec<Input>, usize) {
    let (rule, slots) = (system.model().properties(), Slots::new(system));
    let whole = |slot| Input { slot, default_only: false };
    let (mut inputs, mut effort) = (Vec::new(), 0);
    let mut cleared = banks.to_vec();
    let mut seen: FxHashSet<BankId> = banks.iter().copied().collect();
    if system.model().counts_defaults() {
        // Whether a step counts as a default depends on the rate that it leaves.
        inputs.extend(banks.iter().map(|bank| whole(bank.index())));
    }
    let finals = banks.iter().filter(|&&bank| system.is_final(bank));
    inputs.extend(finals.map(|bank| whole(bank.index())));
    while let Some(bank) = cleared.pop() {
        for swap in system.swaps_of(bank) {
            inputs.push(whole(system.network().swaps()[swap].reference.index()));
            effort += 1;
        }
        inputs.extend(slots.written_by(system, bank).into_iter().skip(1).map(whole));
        for debtor in system.debtors(bank).filter(|&debtor| system.can_default(debtor)) {
            effort += 1;
            let slot = debtor.index();
            if system.is_final(debtor) {
                inputs.push(whole(slot));
                continue;
            }
            match rule.reads {
                Reads::Rate => inputs.push(whole(slot)),
                Reads::DefaultOnly => inputs.push(Input { slot, default_only: true }),
                Reads::Nothing => {}
            }
            if rule.clears && seen.insert(debtor) {
                cleared.push(debtor);
            }
        }
    }
    inputs.sort_unstable();
    inputs.dedup_by_key(|input| input.slot);
    (inputs, if rule.clears { effort } else { 0 })
}
