//! Bounds by clause learning, for networks in which every rate is 0 or 1.
//!
//! Say that no bank at risk has external assets, and any one payment to it covers all that it can
//! need. Such a bank defaults exactly when it owes something and is paid nothing. That is a Boolean
//! formula, and the fewest or most defaults are a MAXSAT problem. Under the monotone model a swap
//! pays only if its reference defaults before both its parties, and those orders must form no cycle.

use batsat::Lit;
use indexmap::IndexMap;
use petgraph::algo::{astar, toposort};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxBuildHasher;
use seqclear_model::{BankId, Number, Solvency};

use super::books::{Books, Swap};
use super::node::{Freezing, Hint};
use super::rules::Rules;
use crate::algebra::{MaxSat, Step};
use crate::answer::Goal;

/// The most banks for clause learning, in which each core costs a pass over them all.
const CLAUSE_BANKS: usize = 10_000;

pub(crate) struct Clauses<'a> {
    books: &'a Books,
    problem: MaxSat<'a>,
    /// For each bank, whether it defaults.
    defaults: Vec<Lit>,
    /// For a bank and a higher one, whether the first defaults first, if both do.
    /// In the order of adding, as that of a hash would make the result depend on the platform.
    orders: IndexMap<(usize, usize), Lit, FxBuildHasher>,
    /// The cost of the banks that are not at risk.
    base: usize,
    /// No outcome that costs less than this has been left out of the formula.
    horizon: usize,
    /// None while there is more to do, and otherwise whether the formula has a model.
    is_satisfiable: Option<bool>,
}

impl Books {
    /// Whether every bank at risk is paid in full or not at all.
    pub(crate) fn is_boolean(&self) -> bool {
        let initial = self.system.initial_state();
        self.at_risk.iter().all(|&bank| {
            let terms = self.system.terms(&initial, BankId::new(bank));
            let most = terms.liabilities.iter().fold(Number::ZERO, |sum, term| &sum + &term.weight);
            let Solvency { assets, needed } = self.payout(bank).solvency(&Number::ZERO, &most);
            let is_decisive = |weight: &Number| weight.is_zero() || *weight >= needed;
            assets.is_zero() && terms.incoming.iter().all(|term| is_decisive(&term.weight))
        })
    }
}

impl<'a> Clauses<'a> {
    /// None if the method does not apply.
    pub(crate) fn new(
        rules: &Rules<'a>,
        goal: Goal,
        stop: &'a (dyn Fn() -> bool + Sync),
    ) -> Option<Self> {
        let books = rules.books;
        let applies = books.tuning.has_clause_learning
            && rules.comes_to_rest
            && rules.freezing != Freezing::Anywhere
            && books.at_risk.len() <= CLAUSE_BANKS;
        (applies && books.is_boolean()).then_some(())?;
        let mut problem = MaxSat::new(stop);
        let never = !problem.all(&[]);
        let mut defaults = vec![never; books.sheets.len()];
        // Banks that read the same one are counted side by side, which makes for shorter proofs.
        let mut banks = books.at_risk.clone();
        banks.sort_by_key(|&bank| books.sheets[bank].bought.iter().map(|it| it.reference).min());
        for bank in banks {
            defaults[bank] = problem.variable();
            problem.charge(if goal == Goal::Fewest { defaults[bank] } else { !defaults[bank] });
        }
        let base = if goal == Goal::Fewest { 0 } else { books.sheets.len() - books.at_risk.len() };
        let (orders, horizon) = (IndexMap::default(), usize::MAX);
        let mut clauses =
            Self { books, problem, defaults, orders, base, horizon, is_satisfiable: None };
        books.at_risk.iter().for_each(|&bank| clauses.add_sheet(bank, rules.freezing));
        Some(clauses)
    }

    fn add_sheet(&mut self, bank: usize, freezing: Freezing) {
        let sheet = &self.books.sheets[bank];
        // All of these hold exactly if it defaults.
        let mut causes: Vec<Lit> = sheet.debtors.iter().map(|&(it, _)| self.defaults[it]).collect();
        for swap in &sheet.bought {
            let mut paid = vec![self.is_due(swap, freezing)];
            paid.extend(self.books.is_at_risk(swap.seller).then(|| !self.defaults[swap.seller]));
            causes.push(!self.problem.all(&paid));
        }
        if !sheet.always_owes() {
            let void: Vec<Lit> = sheet.sold.iter().map(|it| !self.is_due(it, freezing)).collect();
            causes.push(!self.problem.all(&void));
        }
        let defaults = self.defaults[bank];
        causes.iter().for_each(|&cause| self.problem.clause([!defaults, cause]));
        self.problem.clause(causes.iter().map(|&cause| !cause).chain([defaults]));
    }

    /// Whether the swap's seller owes its weight in the end.
    fn is_due(&mut self, swap: &Swap, freezing: Freezing) -> Lit {
        let mut conditions = vec![self.defaults[swap.reference]];
        for party in [swap.seller, swap.buyer] {
            if freezing == Freezing::Monotone && self.books.is_at_risk(party) {
                let too_early = [self.defaults[party], self.before(party, swap.reference)];
                conditions.push(!self.problem.all(&too_early));
            }
        }
        self.problem.all(&conditions)
    }

    fn before(&mut self, first: usize, second: usize) -> Lit {
        let pair = (first.min(second), first.max(second));
        let literal = *self.orders.entry(pair).or_insert_with(|| self.problem.variable());
        if first < second { literal } else { !literal }
    }

    /// No outcome costs less. `usize::MAX` if there is none.
    pub(crate) fn bound(&self) -> usize {
        if self.is_satisfiable == Some(false) {
            self.horizon
        } else {
            self.base + self.problem.bound
        }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.is_satisfiable.is_some()
    }

    /// Raises the bound for this many conflicts, up to the cost of a witness. Returns fates that
    /// meet it, once it is final.
    pub(crate) fn advance(&mut self, mut conflicts: u64, cutoff: usize) -> Option<Hint> {
        while !self.is_done() && self.bound() < cutoff {
            if self.bound() + 1 == cutoff {
                self.horizon = cutoff;
                self.problem.harden();
            }
            match self.problem.step(&mut conflicts) {
                Step::Core => {}
                Step::Paused => break,
                Step::Unsatisfiable => self.is_satisfiable = Some(false),
                Step::Model => {
                    if let Some(hint) = self.order_or_forbid() {
                        self.is_satisfiable = Some(true);
                        return Some(hint);
                    }
                }
            }
        }
        None
    }

    /// The model's fates with an order of the defaults. If it has a cycle, forbids that instead.
    fn order_or_forbid(&mut self) -> Option<Hint> {
        let defaults: Vec<bool> = self.defaults.iter().map(|&it| self.problem.value(it)).collect();
        let mut graph = DiGraph::<(), ()>::new();
        defaults.iter().for_each(|_| _ = graph.add_node(()));
        for (&(low, high), &literal) in &self.orders {
            if defaults[low] && defaults[high] {
                let (from, to) =
                    if self.problem.value(literal) { (low, high) } else { (high, low) };
                graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
            }
        }
        let Ok(order) = toposort(&graph, None) else {
            let component =
                petgraph::algo::kosaraju_scc(&graph).into_iter().find(|it| it.len() > 1)?;
            let start = component[0];
            let (_, mut cycle) =
                astar(&graph, start, |it| graph.contains_edge(it, start), |_| 1, |_| 0)?;
            cycle.push(start);
            // The true order of all banks, survivors last, has no cycle, whoever defaults.
            let steps = cycle.windows(2).map(|pair| !self.before(pair[0].index(), pair[1].index()));
            let clause: Vec<Lit> = steps.collect();
            self.problem.clause(clause);
            return None;
        };
        let mut ranks = vec![0; defaults.len()];
        order.iter().enumerate().for_each(|(rank, bank)| ranks[bank.index()] = rank);
        Some(Hint { defaults, ranks })
    }
}
