//! The values that each slot can take, which have to be known before a state can be bits.
//!
//! Usually a *closure* finds them: start from the initial values, and add whatever a step writes
//! for any combination of those so far. Combinations that never arise can give rates without end.
//! Then rates are *learnt* instead, as in LTSmin: one is added once a reachable state has it as a target.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use seqclear_model::{BankId, Number, State, System};

use super::merging::take_turn;
use super::table::{Table, Tabulator};
use super::{Failure, MOST_LISTED, MOST_SLOTS, MOST_VALUES, OUT_OF_WORK, Unsuitable};
use crate::engine::packed::Slots;
use crate::runs::fairness::shuffled;
use crate::spaces::groups::groups;
use crate::support::{Budget, at_risk};
use crate::tuning::Tuning;

/// The longest rate that is learnt.
const LONGEST_RATE: usize = 1024;

/// The values of one slot. The first is 1 for a bank at risk, and otherwise the initial one.
pub(super) type Domain = IndexSet<Number, FxBuildHasher>;

/// One slot that a bank's step writes.
pub(super) struct Write {
    pub(super) slot: usize,
    /// In order.
    pub(super) inputs: Arc<[usize]>,
    pub(super) table: Table,
    /// How many values the inputs had together when the table was made.
    tabulated: Option<usize>,
    /// The rows of a table that is [listed](Table::listed).
    rows: Option<BTreeMap<Vec<u16>, Number>>,
}

/// How far [`Values::close`] goes.
#[derive(Clone, Copy, PartialEq)]
enum Rates {
    /// It adds every rate that a table gives, as long as they are few and no longer than this.
    All(usize),
    Learnt,
}

pub(super) struct Values {
    /// By slot.
    pub(super) domains: Vec<Domain>,
    /// For each bank that can default, in order. Its rate comes first.
    pub(super) writes: Vec<(BankId, Vec<Write>)>,
    /// How many more combinations the tables may try.
    tries: u64,
    tuning: Arc<Tuning>,
}

/// Whether every rate is 0 or 1, and a state holds nothing else.
pub(crate) fn is_boolean(system: &System) -> bool {
    let slots = Slots::new(system);
    at_risk(system).into_iter().all(|bank| slots.written_by(system, bank).len() == 1)
        && has_only_zeros_and_ones(system)
}

/// Whether the closure has no other rates.
pub(super) fn has_only_zeros_and_ones(system: &System) -> bool {
    let tuning = Arc::<Tuning>::default();
    Values::initial(system, tuning.closure_tries, &tuning).close(system, Rates::All(1)).is_ok()
}

/// Whether the rates are so few that none has to be learnt.
pub(crate) fn has_few_rates(system: &System, budget: &Budget) -> bool {
    Values::closure(system, &[], u64::MAX, budget).is_ok()
}

impl Values {
    pub(super) fn new(system: &System, tries: u64, budget: &Budget) -> Result<Self, Failure> {
        match Self::closure(system, &[], tries, budget) {
            Err(Failure::Unsuitable(_) | Failure::Stopped(OUT_OF_WORK)) => {}
            closed => return closed,
        }
        let mut learner = Self::initial(system, tries, &budget.tuning);
        learner.sample(system, budget)?;
        learner.close(system, Rates::Learnt).map(|()| learner)
    }

    /// That of the initial values and of these further rates.
    pub(super) fn closure(
        system: &System,
        rates: &[(BankId, Number)],
        tries: u64,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let tuning = &budget.tuning;
        let mut values = Self::initial(system, tries.min(tuning.closure_tries), tuning);
        rates.iter().for_each(|(bank, rate)| _ = values.domains[bank.index()].insert(rate.clone()));
        let bits = tuning.recurring_bits.min(budget.limits.max_bits);
        values.close(system, Rates::All(bits)).map(|()| values)
    }

    /// Adds the rates that turn up when the banks take turns. Where rates converge that shows at once,
    /// and learning would take a search for each.
    fn sample(&mut self, system: &System, budget: &Budget) -> Result<(), Failure> {
        for seed in 0..budget.tuning.rate_samples {
            let (mut state, turns) = (system.initial_state(), shuffled(at_risk(system), seed));
            let (mut seen, mut before) = (FxHashSet::default(), usize::MAX);
            while std::mem::replace(&mut before, seen.len()) != seen.len() {
                for &bank in &turns {
                    budget.poll()?;
                    take_turn(system, &mut state, bank)?;
                    let target = state.rate(bank).clone();
                    self.add_rate(bank, target.clone(), budget)?;
                    seen.insert((bank, target));
                }
            }
        }
        Ok(())
    }

    fn add_rate(&mut self, bank: BankId, rate: Number, budget: &Budget) -> Result<(), Failure> {
        (rate.bits() <= LONGEST_RATE).then_some(()).ok_or(Unsuitable::Length)?;
        budget.admit(&rate)?;
        Ok(add(&mut self.domains[bank.index()], rate, MOST_VALUES)?)
    }

    fn initial(system: &System, tries: u64, tuning: &Arc<Tuning>) -> Self {
        let (slots, start) = (Slots::new(system), system.initial_state());
        let domain = |slot| {
            let one = slots.bank(slot).filter(|&it| system.can_default(it)).map(|_| Number::ONE);
            one.into_iter().chain([slots.get(&start, slot)]).collect()
        };
        let mut writes = Vec::new();
        for group in groups(system, tuning) {
            let read: Arc<[usize]> = group.inputs.iter().map(|input| input.slot).collect();
            for &bank in &group.banks {
                let written = slots.written_by(system, bank);
                let counter = written.last().filter(|_| system.model().counts_defaults());
                let write = |&slot: &usize| {
                    let reference =
                        slots.swap(slot).map(|at| system.network().swaps()[at].reference.index());
                    let counting = counter.into_iter().flat_map(|&counter| [bank.index(), counter]);
                    let forgotten = slots.swap(slot).filter(|&at| system.may_forget(at));
                    let parties = forgotten.into_iter().flat_map(|at| system.parties_at_risk(at));
                    let others = parties.filter(|&party| party != bank).map(BankId::index);
                    let inputs = match slot == bank.index() {
                        true => Arc::clone(&read),
                        false => BTreeSet::from_iter(
                            counting.chain(reference).chain(others).chain([slot]),
                        )
                        .into_iter()
                        .collect(),
                    };
                    Write { slot, inputs, table: Table::default(), tabulated: None, rows: None }
                };
                writes.push((bank, written.iter().map(write).collect()));
            }
        }
        writes.sort_by_key(|&(bank, _)| bank);
        Self {
            domains: (0..slots.len()).map(domain).collect(),
            writes,
            tries,
            tuning: Arc::clone(tuning),
        }
    }

    /// The targets that have no place among their bank's values yet.
    pub(super) fn unknown_rates<'a>(&'a self, rate: &'a Write) -> impl Iterator<Item = &'a Number> {
        rate.table.values().filter(|value| !self.domains[rate.slot].contains(*value))
    }

    /// Whether every step from every state is known, reachable or not.
    pub(super) fn is_closed(&self) -> bool {
        let mut rates = self.writes.iter().map(|(_, writes)| &writes[0]);
        rates.all(|rate| !rate.is_listed() && self.unknown_rates(rate).next().is_none())
    }

    /// Adds each bank's target in a state whose inputs were found to be reachable.
    pub(super) fn learn(
        &mut self,
        system: &System,
        lessons: Vec<(BankId, State)>,
        budget: &Budget,
    ) -> Result<(), Failure> {
        budget.monitor.note("learnt rates");
        let slots = Slots::new(system);
        for (bank, state) in lessons {
            budget.poll()?;
            let Self { domains, writes, .. } = self;
            let (target, at) = (
                system.targets(&state, &[bank])?.remove(0),
                writes.partition_point(|it| it.0 < bank),
            );
            let rate = &mut writes[at].1[0];
            if let Some(rows) = &mut rate.rows {
                let code = |&slot: &usize| domains[slot].get_index_of(&slots.get(&state, slot));
                let row = rate.inputs.iter().map(|slot| code(slot).expect("a known value") as u16);
                rows.insert(row.collect(), target.clone());
                (rows.len() <= MOST_LISTED).then_some(()).ok_or(Unsuitable::Inputs)?;
                rate.tabulated = None;
            }
            self.add_rate(bank, target, budget)?;
        }
        self.close(system, Rates::Learnt)
    }

    /// Brings the tables up to date, and adds every frozen value and count that they give.
    fn close(&mut self, system: &System, rates: Rates) -> Result<(), Failure> {
        let Self { domains, writes, tries, tuning } = self;
        loop {
            if domains.iter().filter(|domain| domain.len() > 1).count() > MOST_SLOTS {
                return Err(Unsuitable::Size.into());
            }
            let (mut tabulator, mut new) =
                (Tabulator::new(system, domains, *tries, tuning.table_tries), Vec::new());
            for (bank, writes) in writes.iter_mut() {
                for write in writes {
                    let is_rate = write.slot == bank.index();
                    if write.update(
                        *bank,
                        &mut tabulator,
                        domains,
                        is_rate && rates == Rates::Learnt,
                    )? {
                        let values =
                            write.table.values().filter(|it| !domains[write.slot].contains(*it));
                        new.extend(values.map(|value| (write.slot, is_rate, value.clone())));
                    }
                }
            }
            *tries = tabulator.tries;
            new.retain(|&(_, is_rate, _)| !is_rate || rates != Rates::Learnt);
            if new.is_empty() {
                return Ok(());
            }
            for (slot, is_rate, value) in new {
                let most = match rates {
                    Rates::All(bits) if is_rate && value.bits() > bits => 0,
                    Rates::All(_) if is_rate => tuning.closed_rates,
                    _ => MOST_VALUES + 1,
                };
                add(&mut domains[slot], value, most)?;
            }
        }
    }
}

fn add(domain: &mut Domain, value: Number, most: usize) -> Result<(), Unsuitable> {
    domain.insert(value);
    (domain.len() <= most).then_some(()).ok_or(Unsuitable::Rates)
}

impl Write {
    pub(super) fn is_listed(&self) -> bool {
        self.rows.is_some()
    }

    /// Makes the table again if it is out of date, and returns whether it was.
    fn update(
        &mut self,
        bank: BankId,
        tabulator: &mut Tabulator,
        domains: &[Domain],
        may_list: bool,
    ) -> Result<bool, Failure> {
        let size = Some(self.inputs.iter().map(|&input| domains[input].len()).sum());
        if std::mem::replace(&mut self.tabulated, size) == size {
            return Ok(false);
        }
        if self.rows.is_none() {
            match tabulator.table(bank, self.slot, &self.inputs) {
                Err(Failure::Unsuitable(Unsuitable::Inputs)) if may_list => {
                    self.rows = Some(BTreeMap::new())
                }
                table => self.table = table?,
            }
        }
        if let Some(rows) = &self.rows {
            tabulator.spend(rows.len() as u64)?;
            self.table = Table::listed(&Vec::from_iter(rows), &self.inputs, domains);
        }
        Ok(true)
    }
}
