//! The steps of an ordering that led to something: in a program, this is a *dynamic slice*.
//!
//! Going backwards, a step that is kept needs the steps that set the rates that it read, and all
//! earlier ones of those banks. So each kept step sees the same amounts without the others, and
//! announces the same rate. All that this has to know of a rate is whether it is a default.

use rustc_hash::FxHashSet;

use crate::{BankId, Interrupted, Number, Reads, System};

#[derive(Clone, Copy)]
struct Freeze {
    at: usize,
    by: BankId,
    pays: bool,
}

struct Slicer<'a> {
    system: &'a System,
    /// By swap.
    freezes: Vec<Option<Freeze>>,
    /// By bank: the earlier steps at which it went into default or came out.
    flips: Vec<Vec<usize>>,
    /// By bank: its steps before this position are kept.
    needed: Vec<usize>,
}

impl System {
    /// The positions of the steps that decide the last rates of some banks, and the last targets of
    /// others. Each step is a bank, and whether it announces a rate below 1. They start where every
    /// rate is 1.
    #[doc(hidden)]
    pub fn steps_behind(
        &self,
        steps: &[(BankId, bool)],
        rates_of: &[BankId],
        targets_of: &[BankId],
    ) -> Result<Vec<usize>, Interrupted> {
        let mut slicer = Slicer::after(self, steps);
        rates_of.iter().for_each(|&bank| slicer.need(bank, steps.len()));
        targets_of.iter().for_each(|&bank| slicer.need_inputs(bank, steps.len()));
        let mut kept = Vec::new();
        for (at, &(bank, _)) in steps.iter().enumerate().rev() {
            slicer.flips[bank.index()].pop_if(|flip| *flip == at);
            if at < slicer.needed[bank.index()] {
                self.poll()?;
                kept.push(at);
                slicer.need_inputs(bank, at);
            }
        }
        kept.reverse();
        Ok(kept)
    }
}

impl<'a> Slicer<'a> {
    fn after(system: &'a System, steps: &[(BankId, bool)]) -> Self {
        let mut state = system.initial_state();
        let mut freezes = vec![None; state.frozen.len()];
        let mut flips = vec![Vec::new(); state.rates.len()];
        for (at, &(by, is_default)) in steps.iter().enumerate() {
            let flipped = is_default == state.rate(by).is_one();
            system.announce(&mut state, by, if is_default { Number::ZERO } else { Number::ONE });
            if flipped {
                flips[by.index()].push(at);
                for (swap, rate) in system.swaps_of(by).filter_map(|s| Some((s, state.frozen(s)?)))
                {
                    freezes[swap].get_or_insert(Freeze { at, by, pays: !rate.is_one() });
                }
            }
        }
        Self { system, freezes, needed: vec![0; flips.len()], flips }
    }

    fn need(&mut self, bank: BankId, before: usize) {
        self.needed[bank.index()] = before.max(self.needed[bank.index()]);
    }

    fn is_in_default(&self, bank: BankId) -> bool {
        self.flips[bank.index()].len() % 2 == 1
    }

    /// Needs what the bank's target reads before the step at `now`.
    fn need_inputs(&mut self, bank: BankId, now: usize) {
        let (system, network) = (self.system, self.system.network());
        let (mut open, mut seen, mut debtors) = (vec![bank], FxHashSet::default(), Vec::new());
        while let Some(book) = open.pop().map(|bank| system.book(bank)) {
            debtors.extend(book.debts_in.iter().map(|&debt| network.obligations()[debt].debtor));
            book.swaps_out.iter().for_each(|&swap| _ = self.need_value(swap, now));
            for &swap in &book.swaps_in {
                if system.model().expected_swaps().is_some() || self.need_value(swap, now) {
                    debtors.push(network.swaps()[swap].debtor);
                }
            }
            for debtor in debtors.drain(..).filter(|&debtor| system.can_default(debtor)) {
                if self.need_payment(debtor, now) && seen.insert(debtor) {
                    open.push(debtor);
                }
            }
        }
    }

    /// Returns whether the swap pays anything.
    fn need_value(&mut self, swap: usize, now: usize) -> bool {
        let reference = self.system.network().swaps()[swap].reference;
        let Some(freeze) = self.freezes.get(swap).copied().flatten().filter(|it| it.at < now)
        else {
            self.need(reference, now);
            return self.is_in_default(reference);
        };
        self.need(freeze.by, freeze.at + 1);
        self.need(reference, freeze.at);
        freeze.pays
    }

    /// Returns whether the debtor pays at its tentative rate, which has inputs of its own.
    fn need_payment(&mut self, debtor: BankId, now: usize) -> bool {
        let rule = self.system.model().properties();
        let last_flip = self.flips[debtor.index()].last();
        let before = match rule.reads {
            Reads::Rate => now,
            Reads::DefaultOnly => last_flip.map_or(0, |flip| flip + 1),
            Reads::Nothing => 0,
        };
        self.need(debtor, before);
        rule.clears && (!rule.trusts() || self.is_in_default(debtor))
    }
}
