//! Tentative rates: the greatest clearing vector with swaps held at their current values.

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::linear::{self, Equation};
use crate::number::Sum;
use crate::target::Valuation;
use crate::{BankId, Interrupted, Number, System};

/// A longer rate costs far more than a poll.
const LONG_BITS: usize = 4096;

/// A bank in the clearing problem. Others are named by their position in it.
struct Member {
    bank: BankId,
    liabilities: Number,
    /// What it receives from banks that pay in full in any case.
    certain: Number,
    /// Its claims on banks that pay at their tentative rates.
    claims: Vec<(usize, Number)>,
}

struct Clearing<'a> {
    system: &'a System,
    members: Vec<Member>,
    /// Upper bounds on the greatest clearing vector, which fall until they reach it.
    rates: Vec<Number>,
    /// How many more may turn out to be insolvent.
    room: usize,
}

impl System {
    /// Clears only the debts upstream of these banks, one strongly connected component at a time.
    pub(crate) fn tentative_rates(
        &self,
        banks: &[BankId],
        at: Valuation,
    ) -> Result<Vec<Number>, Interrupted> {
        if banks.is_empty() {
            return Ok(Vec::new());
        }
        let mut upstream: IndexSet<BankId, FxBuildHasher> = banks.iter().copied().collect();
        let mut members = Vec::with_capacity(upstream.len());
        while let Some(&bank) = upstream.get_index(members.len()) {
            let (mut certain, mut claims) = (Number::ZERO, Vec::new());
            self.for_each_claim(bank, at, |debtor, claim| {
                let trusted =
                    self.model().properties().trusts() && at.debtors[debtor.index()].is_one();
                if self.book(debtor).pinned || self.is_final(debtor) {
                    certain += &(claim * &at.debtors[debtor.index()]);
                } else if trusted || !self.can_default(debtor) {
                    certain += claim;
                } else {
                    claims.push((upstream.insert_full(debtor).0, claim.clone()));
                }
            });
            members.push(Member { bank, liabilities: self.liabilities(bank, at), certain, claims });
            if members.len() % 256 == 0 {
                self.poll()?;
            }
        }

        let mut owed_by = DiGraph::<(), ()>::with_capacity(members.len(), 0);
        members.iter().for_each(|_| _ = owed_by.add_node(()));
        for (creditor, member) in members.iter().enumerate() {
            for (debtor, _) in &member.claims {
                owed_by.add_edge(NodeIndex::new(creditor), NodeIndex::new(*debtor), ());
            }
        }
        let rates = vec![Number::ONE; members.len()];
        let mut clearing = Clearing { system: self, members, rates, room: self.most_insolvent };
        // Components come in reverse topological order, which here is debtors first.
        for component in kosaraju_scc(&owed_by) {
            if let [alone] = component[..] {
                clearing.lower(alone.index())?;
            } else {
                clearing.clear_component(&component, &owed_by)?;
            }
        }
        let rate = |bank| clearing.rates[upstream.get_index_of(bank).expect("a member")].clone();
        Ok(banks.iter().map(rate).collect())
    }
}

impl Clearing<'_> {
    fn rate(&self, member: usize) -> Number {
        let member = &self.members[member];
        let mut incoming = Sum::new(&member.certain);
        for (debtor, claim) in &member.claims {
            incoming.add_product(claim, &self.rates[*debtor]);
        }
        self.system.payout(member.bank).rate(&incoming.total(), &member.liabilities)
    }

    /// Gives a member whose rate is still 1 what it can pay. Returns whether that is less.
    fn lower(&mut self, member: usize) -> Result<bool, Interrupted> {
        let rate = self.rate(member);
        if rate.is_one() {
            return Ok(false);
        }
        self.room = self.room.checked_sub(1).ok_or(Interrupted)?;
        // Along a chain each rate can be longer than the last.
        if rate.bits() > LONG_BITS {
            self.system.poll()?;
        }
        self.rates[member] = rate;
        Ok(true)
    }

    /// The fictitious default algorithm of Eisenberg and Noe: find the banks that are insolvent
    /// even at the upper bounds, solve for their rates, and repeat until no more turn up.
    fn clear_component(
        &mut self,
        component: &[NodeIndex],
        owed_by: &DiGraph<(), ()>,
    ) -> Result<(), Interrupted> {
        let mut solvent: IndexSet<NodeIndex, FxBuildHasher> = component.iter().copied().collect();
        let mut insolvent = Vec::new();
        let mut suspects = solvent.clone();
        loop {
            let known = insolvent.len();
            // Following the cascade first saves a linear system for each link of a long chain.
            while let Some(suspect) = suspects.pop() {
                self.system.poll()?;
                if self.lower(suspect.index())? {
                    solvent.swap_remove(&suspect);
                    insolvent.push(suspect.index());
                    let creditors = owed_by.neighbors_directed(suspect, petgraph::Incoming);
                    suspects.extend(creditors.filter(|creditor| solvent.contains(creditor)));
                }
            }
            if insolvent.len() == known {
                return Ok(());
            }
            self.settle(&insolvent)?;
            for &debtor in &insolvent {
                let creditors =
                    owed_by.neighbors_directed(NodeIndex::new(debtor), petgraph::Incoming);
                suspects.extend(creditors.filter(|creditor| solvent.contains(creditor)));
            }
        }
    }

    /// Gives the insolvent banks the only rates at which each pays what its estate has left.
    ///
    /// Senior creditors may leave nothing, so this is a linear complementarity problem. As in
    /// Chandrasekaran's method, the rates rise from 0, and a bank joins the equations once it pays.
    fn settle(&mut self, insolvent: &[usize]) -> Result<(), Interrupted> {
        let is_covered = |member: &&usize| {
            let member = &self.members[**member];
            let payout = self.system.payout(member.bank);
            payout.senior().is_zero() || payout.estate(&member.certain) >= *payout.senior()
        };
        let (mut paying, mut waiting): (Vec<usize>, Vec<usize>) =
            insolvent.iter().partition(is_covered);
        if !waiting.is_empty() {
            insolvent.iter().for_each(|&member| self.rates[member] = Number::ZERO);
            self.join(&mut waiting, &mut paying)?;
        }
        loop {
            self.solve(&paying)?;
            if !self.join(&mut waiting, &mut paying)? {
                return Ok(());
            }
        }
    }

    /// Moves over those that pay something even at the present rates. Returns whether any does.
    fn join(
        &mut self,
        waiting: &mut Vec<usize>,
        paying: &mut Vec<usize>,
    ) -> Result<bool, Interrupted> {
        let known = paying.len();
        for member in std::mem::take(waiting) {
            self.system.poll()?;
            self.rates[member] = self.rate(member);
            if self.rates[member].is_zero() { &mut *waiting } else { &mut *paying }.push(member);
        }
        Ok(paying.len() > known)
    }

    /// Each bank became insolvent strictly, at rates that could only fall. So no group of these
    /// banks keeps all its payments among itself, and the matrix is a nonsingular M-matrix, as
    /// [`linear::solve`] requires.
    fn solve(&mut self, paying: &[usize]) -> Result<(), Interrupted> {
        let unknown: FxHashMap<usize, usize> = paying.iter().copied().zip(0..).collect();
        let equation = |&member: &usize| {
            let member = &self.members[member];
            let payout = self.system.payout(member.bank);
            let (mut known, mut others) = (Sum::new(&member.certain), Vec::new());
            for (debtor, claim) in &member.claims {
                match unknown.get(debtor) {
                    Some(&column) => others.push((column, payout.passed_on(claim))),
                    None => known.add_product(claim, &self.rates[*debtor]),
                }
            }
            let constant = &payout.estate(&known.total()) - payout.senior();
            Equation { diagonal: member.liabilities.clone(), others, constant }
        };
        let equations: Vec<Equation> = paying.iter().map(equation).collect();
        let solution = linear::solve(&equations, &|| self.system.poll())?;
        for (&member, rate) in paying.iter().zip(solution) {
            self.rates[member] = rate;
        }
        Ok(())
    }
}
