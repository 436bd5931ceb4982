//! The banks that read several parts, as a function of those parts' outcomes.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use seqclear_model::{BankId, Bounds, Change, Number, Part, State, System};

use super::part::SearchedPart;
use super::split;
use crate::algebra::Side;
use crate::answer::Outlook;
use crate::support::{Budget, Stopped};

/// An outcome for each part, where one has been chosen.
pub(super) type Assignment = [Option<u32>];

/// A part's bank that the tail reads.
struct Input {
    in_tail: BankId,
    in_part: BankId,
    /// Over all the part's outcomes.
    hull: [Number; 2],
}

/// The banks that depend on the same parts.
pub(super) struct Factor {
    pub(super) scope: Vec<usize>,
    pub(super) banks: Vec<BankId>,
    /// Those banks and all that they read in the tail.
    layers: Vec<Vec<BankId>>,
    table: Vec<Option<[u32; 2]>>,
}

pub(super) struct SharedTail<'a> {
    parts: &'a [SearchedPart],
    budget: &'a Budget,
    /// With the parts' banks pinned.
    tail: Part,
    layers: Vec<Vec<BankId>>,
    inputs: Vec<Vec<Input>>,
    pub(super) factors: Vec<Factor>,
    state: State,
    bounds: Bounds,
}

impl<'a> SharedTail<'a> {
    /// Each part must have an outcome.
    pub(super) fn new(
        system: &System,
        state: &State,
        layers: &[Vec<BankId>],
        parts: &'a [SearchedPart],
        budget: &'a Budget,
    ) -> Result<Self, Stopped> {
        let tail = system.part(state, state.rates(), &layers.concat());
        let local = |layer: &Vec<BankId>| layer.iter().filter_map(|&b| tail.local(b)).collect();
        let inputs = |part: &SearchedPart| {
            let input = |in_part| {
                let in_tail = tail.local(part.part.global(in_part))?;
                let rates = || (0..part.ends.len() as u32).map(|end| part.rate(end, in_part));
                Some(Input { in_tail, in_part, hull: [rates().min()?, rates().max()?] })
            };
            part.members().filter_map(input).collect()
        };
        let state = tail.system.initial_state();
        let mut shared = Self {
            parts,
            budget,
            layers: layers.iter().map(local).collect(),
            inputs: parts.iter().map(inputs).collect(),
            factors: Vec::new(),
            bounds: Bounds::point(&state),
            state,
            tail,
        };
        shared.find_factors()?;
        Ok(shared)
    }

    fn find_factors(&mut self) -> Result<(), Stopped> {
        let budget = self.budget;
        let readers = |bank| self.tail.system.readers(&self.state, bank, Change::Any, None);
        let mut scopes = vec![Vec::new(); self.tail.banks.len()];
        for (part, inputs) in self.inputs.iter().enumerate() {
            budget.poll()?;
            let readers = inputs.iter().flat_map(|input| readers(input.in_tail));
            readers.for_each(|reader| scopes[reader.index()].push(part));
        }
        let mut reads = vec![Vec::new(); scopes.len()];
        let mut by_scope = BTreeMap::<Vec<usize>, Vec<BankId>>::new();
        for (depth, layer) in self.layers.iter().enumerate() {
            for &bank in layer {
                budget.poll()?;
                let mut scope = std::mem::take(&mut scopes[bank.index()]);
                scope.sort_unstable();
                scope.dedup();
                for reader in readers(bank) {
                    scopes[reader.index()].extend(&scope);
                    reads[reader.index()].push((depth, bank));
                }
                by_scope.entry(scope).or_default().push(bank);
            }
        }
        for (scope, banks) in by_scope {
            budget.poll()?;
            let (mut upstream, mut open) = (FxHashSet::default(), banks.clone());
            while let Some(bank) = open.pop() {
                open.extend(
                    reads[bank.index()].iter().filter(|&&r| upstream.insert(r)).map(|r| r.1),
                );
            }
            let mut upstream: Vec<(usize, BankId)> = upstream.into_iter().collect();
            upstream.sort_unstable();
            let layer = |layer: &[(usize, BankId)]| layer.iter().map(|&(_, bank)| bank).collect();
            let mut layers: Vec<_> = upstream.chunk_by(|a, b| a.0 == b.0).map(layer).collect();
            layers.push(banks.clone());
            let mut radixes = scope.iter().map(|&part| self.parts[part].ends.len() + 1);
            let size = radixes
                .try_fold(1, usize::checked_mul)
                .filter(|&size| size <= self.budget.tuning.factor_table);
            self.factors.push(Factor {
                scope,
                banks,
                layers,
                table: vec![None; size.unwrap_or(0)],
            });
        }
        Ok(())
    }

    /// How many of the factor's banks surely default, and how many may. Once its parts all have
    /// an outcome, the two are equal.
    pub(super) fn defaults(
        &mut self,
        factor: usize,
        chosen: &Assignment,
    ) -> Result<[u32; 2], Stopped> {
        let Factor { scope, table, .. } = &self.factors[factor];
        let digit = |code: usize, &part: &usize| {
            code * (self.parts[part].ends.len() + 1)
                + chosen[part].map_or(0, |end| end as usize + 1)
        };
        let code = if table.is_empty() { 0 } else { scope.iter().fold(0, digit) };
        if let Some(&Some(known)) = table.get(code) {
            return Ok(known);
        }
        self.evaluate(factor, chosen)?;
        let Factor { banks, table, .. } = &mut self.factors[factor];
        let below_one =
            |side: Side| banks.iter().filter(|&&b| !side.of(&self.bounds, b).is_one()).count();
        let defaults = [below_one(Side::High) as u32, below_one(Side::Low) as u32];
        if let Some(entry) = table.get_mut(code) {
            *entry = Some(defaults);
        }
        Ok(defaults)
    }

    /// The factor's banks, by their ids in the whole system.
    pub(super) fn banks(&self, factor: usize) -> impl Iterator<Item = BankId> {
        self.factors[factor].banks.iter().map(|&bank| self.tail.global(bank))
    }

    /// The same, each with its lowest and highest rate. Once the factor's parts all have an outcome,
    /// the two are equal.
    pub(super) fn rates(
        &mut self,
        factor: usize,
        chosen: &Assignment,
    ) -> Result<impl Iterator<Item = (BankId, [Number; 2])>, Stopped> {
        self.evaluate(factor, chosen)?;
        let ends = |&bank: &BankId| Side::BOTH.map(|side| side.of(&self.bounds, bank).clone());
        Ok(self.banks(factor).zip(self.factors[factor].banks.iter().map(ends)))
    }

    /// Sets the bounds of the factor's banks.
    fn evaluate(&mut self, factor: usize, chosen: &Assignment) -> Result<(), Stopped> {
        let Self { parts, tail, inputs, factors, state, bounds, budget, .. } = self;
        for &part in &factors[factor].scope {
            for Input { in_tail, in_part, hull } in &inputs[part] {
                let rate = chosen[part].map(|end| parts[part].rate(end, *in_part));
                for (side, end) in Side::BOTH.into_iter().zip(hull) {
                    side.set(bounds, *in_tail, rate.as_ref().unwrap_or(end).clone());
                }
            }
        }
        for layer in &factors[factor].layers {
            let [lowest, highest] = tail.system.target_bounds(state, bounds, bounds, layer)?;
            for ((bank, low), high) in layer.iter().zip(lowest).zip(highest) {
                budget.admit(&low).and(budget.admit(&high))?;
                (bounds.low[bank.index()], bounds.high[bank.index()]) = (low, high);
            }
        }
        Ok(())
    }

    /// Adds the rates of the tail's banks under the first few combinations of each factor's parts
    /// and, if those have all their outcomes, bounds on them.
    pub(super) fn ranges(&mut self, whole: bool, outlook: &mut Outlook) -> Result<(), Stopped> {
        let mut chosen = vec![None; self.parts.len()];
        for factor in 0..self.factors.len() {
            let (scope, banks) =
                (self.factors[factor].scope.clone(), self.factors[factor].banks.clone());
            let mut all = false;
            for number in 0..=self.budget.tuning.tail_combinations {
                self.budget.poll()?;
                let mut rest = number;
                for &part in &scope {
                    chosen[part] = Some((rest % self.parts[part].ends.len()) as u32);
                    rest /= self.parts[part].ends.len();
                }
                all = rest > 0;
                if all {
                    break;
                }
                self.evaluate(factor, &chosen)?;
                let seen =
                    |&bank: &BankId| (self.tail.global(bank), &self.bounds.low[bank.index()]);
                banks.iter().map(seen).for_each(|(bank, rate)| outlook.bank(bank).see(rate));
            }
            scope.iter().for_each(|&part| chosen[part] = None);
            self.evaluate(factor, &chosen)?;
            for &bank in banks.iter().filter(|_| whole) {
                let range = outlook.bank(self.tail.global(bank));
                range.prove(&self.bounds.low[bank.index()], &self.bounds.high[bank.index()]);
                if all {
                    range.close();
                }
            }
        }
        Ok(())
    }

    /// Settles the tail in a state of the whole system in which every part has ended. Only the
    /// state's rates are kept right.
    pub(super) fn settle(&self, whole: &mut State) -> Result<Vec<BankId>, Stopped> {
        let (mut state, mut steps) = (self.state.clone(), Vec::new());
        for input in self.inputs.iter().flatten() {
            state.set_rate(input.in_tail, whole.rate(self.tail.global(input.in_tail)).clone());
        }
        split::settle(&self.tail.system, &mut state, &self.layers, &mut steps, self.budget)?;
        for bank in &mut steps {
            whole.set_rate(self.tail.global(*bank), state.rate(*bank).clone());
            *bank = self.tail.global(*bank);
        }
        Ok(steps)
    }
}
