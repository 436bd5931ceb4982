//! A few nodes, in one of which every fair ordering comes to stay.
//!
//! Intervals cannot tell banks that keep each other changing from banks that only might. So take the
//! *core*, a dozen banks that many others read, and list which of them are in default. Intervals say
//! which steps each such list allows. An ordering ends up among lists that can all reach each other,
//! and a bank that is the same in all of those has stopped changing.

use std::cmp::Reverse;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::node::{Claim, Freezing, Node};
use super::propagate::{Cutoff, Propagator};
use super::rules::Rules;
use crate::algebra::{Interval, Side};
use crate::support::{Budget, Stopped};

/// A node is not split where that would make more than this many in all.
const MOST_BOXES: usize = 256;
/// The core takes up to this many more banks, if each has one part in so many of the first's readers.
const FURTHER_BANKS: usize = 4;
const WIDELY_READ: usize = 4;
/// So many lists are tried first. If the intervals leave more than one bank in so many open in
/// those, nearly all lists could reach each other.
const TRIAL_LISTS: usize = 16;
const OPEN_SHARE: usize = 3;
/// Judging a bank's solvency takes as long as evaluating it this often, and narrowing a box as long
/// as evaluating all banks.
const JUDGING_WORK: u64 = 6;
const NARROWING_WORK: u64 = 50;
/// A box also has a place and figures for each bank, at risk or not.
const BANK_WORK: u64 = 300;

/// Banks of the core, with a bit for each.
type Banks = u32;

/// The banks that may be solvent, and those that may be insolvent, in one list of defaults.
#[derive(Clone, Copy, Default)]
struct Solvency {
    solvent: Banks,
    insolvent: Banks,
}

/// Lists that can all reach each other, by the banks that are in default in all, and in any.
struct Component {
    always: Banks,
    ever: Banks,
}

/// The root is for every fair ordering, and no claim may have narrowed it: the late states must lie
/// in it, and not just near it, as ties count as solvent. Under a clearing rule it is all there is,
/// since what a bank pays can change without its step.
pub(crate) fn boxes(rules: &Rules, root: &Node, budget: &Budget) -> Result<Vec<Node>, Stopped> {
    let (mut open, mut done) = (vec![root.clone()], Vec::new());
    let mut work_left = if rules.books.clears() { 0 } else { budget.tuning.fixed_work };
    while let Some(node) = open.pop() {
        let room = MOST_BOXES - open.len() - done.len();
        match Core::new(rules, &node, work_left).split(room, &mut work_left, budget)? {
            Some(parts) => open.extend(parts),
            None => done.push(node),
        }
    }
    Ok(done)
}

/// Whether every fair ordering that stays in the box converges.
pub(crate) fn converges_within(rules: &Rules, node: &Node) -> bool {
    let is_settled = |&bank: &usize| is_insolvent(rules, node, bank) == node.banks[bank].defaults;
    rules.books.at_risk.iter().all(is_settled) && rules.converges(node)
}

struct Core<'c> {
    rules: &'c Rules<'c>,
    node: &'c Node,
    /// Each with its rate while it is in default.
    banks: Vec<(usize, Interval)>,
    /// That of one list.
    work: u64,
}

impl<'c> Core<'c> {
    /// Of the banks that may keep changing, as many as this much work allows.
    fn new(rules: &'c Rules<'c>, node: &'c Node, most_work: u64) -> Self {
        let books = rules.books;
        let readers = |bank: usize| books.sheets[bank].readers.len();
        let mut changing = books.at_risk.clone();
        changing.retain(|&bank| {
            let Interval { low, high } = node.banks[bank].paid;
            low < 1.0 && high == 1.0 && readers(bank) > 0
        });
        changing.sort_by_key(|&bank| Reverse(readers(bank)));
        let mut core = Self { rules, node, banks: Vec::new(), work: 0 };
        let usual = books.tuning.core_banks;
        for (at, &bank) in changing.iter().enumerate().take(usual + FURTHER_BANKS) {
            let work = core.work + JUDGING_WORK * books.sheets[bank].work();
            let is_minor = at >= usual && readers(bank) * WIDELY_READ < readers(changing[0]);
            if is_minor || work << (at + 1) > most_work {
                break;
            }
            let highest = books.corner(bank, Side::High, &rules.at(node)).recovery;
            core.banks.push((bank, Interval::new(node.banks[bank].paid.low, highest)));
            core.work = work;
        }
        core
    }

    /// Narrower nodes that hold the same outcomes, unless one is no narrower or they have no room.
    fn split(
        &self,
        room: usize,
        work_left: &mut u64,
        budget: &Budget,
    ) -> Result<Option<Vec<Node>>, Stopped> {
        let (size, mut scratch) = (self.banks.len(), self.node.clone());
        let all: Banks = (1 << size) - 1;
        // The golden ratio spreads them evenly.
        let trials = (0..TRIAL_LISTS as u32).map(|at| at.wrapping_mul(0x9E37_79B9) >> 8 & all);
        let trials = trials.map(|list| self.solvency(list, &mut scratch));
        let open: u32 = trials.map(|it| (it.solvent & it.insolvent).count_ones()).sum();
        if size == 0 || open as usize * OPEN_SHARE > TRIAL_LISTS * size && size > 2 * OPEN_SHARE {
            return Ok(None);
        }
        let solvency = |list| budget.poll().map(|()| self.solvency(list, &mut scratch));
        let components =
            fair_components(&(0..=all).map(solvency).collect::<Result<Vec<_>, _>>()?, all);
        let banks = self.node.banks.as_slice();
        let each = NARROWING_WORK * self.rules.books.work() + BANK_WORK * banks.len() as u64;
        let narrowing = each * components.len() as u64;
        *work_left -= self.work << size;
        if components.len() > room || narrowing > *work_left {
            return Ok(None);
        }
        *work_left -= narrowing;
        budget.reserve(size_of_val(banks) * components.len())?;
        let mut parts = Vec::new();
        for component in &components {
            budget.poll()?;
            parts.extend(self.narrowed(component));
        }
        let changing = |node: &Node| {
            node.banks.iter().filter(|it| it.paid.low < 1.0 && it.paid.high == 1.0).count()
        };
        budget.monitor.note("boxes");
        Ok(parts.iter().all(|part| changing(part) < changing(self.node)).then_some(parts))
    }

    fn solvency(&self, list: Banks, scratch: &mut Node) -> Solvency {
        for (at, &(bank, in_default)) in self.banks.iter().enumerate() {
            scratch.banks[bank].paid = if list >> at & 1 == 1 { in_default } else { Interval::ONE };
            scratch.banks[bank].defaults = None;
        }
        let mut solvency = Solvency::default();
        for (at, &(bank, _)) in self.banks.iter().enumerate() {
            let is_insolvent = is_insolvent(self.rules, scratch, bank);
            solvency.solvent |= Banks::from(is_insolvent != Some(true)) << at;
            solvency.insolvent |= Banks::from(is_insolvent != Some(false)) << at;
        }
        solvency
    }

    /// None if no outcome is left.
    fn narrowed(&self, component: &Component) -> Option<Node> {
        let (mut node, mut claims) = (self.node.clone(), Vec::new());
        for (at, &(bank, in_default)) in self.banks.iter().enumerate() {
            if component.ever >> at & 1 == 0 {
                claims.push(Claim::Fate { bank, defaults: false });
            } else if component.always >> at & 1 == 1 && in_default.high < 1.0 {
                claims.push(Claim::Fate { bank, defaults: true });
                node.banks[bank].paid = in_default;
            }
        }
        let node = Propagator::new(self.rules, Cutoff::NONE).assume(&node, &claims).ok()?;
        Propagator::polished(self.rules, node).ok()
    }
}

/// Whether the bank is insolvent, if that is the same all over the node.
fn is_insolvent(rules: &Rules, node: &Node, bank: usize) -> Option<bool> {
    let corner = |side| rules.books.corner(bank, side, &rules.at(node));
    if rules.is_solvent(bank, &corner(Side::Low)) {
        Some(false)
    } else if corner(Side::High).solvency.is_lt() {
        Some(true)
    } else if rules.freezing == Freezing::Never {
        rules.netting.is_insolvent(node, bank)
    } else {
        None
    }
}

/// Those in which a fair ordering can stay: each bank that never changes may be right not to in one
/// of their lists.
fn fair_components(lists: &[Solvency], all: Banks) -> Vec<Component> {
    let mut graph = DiGraph::<(), ()>::new();
    lists.iter().for_each(|_| _ = graph.add_node(()));
    for (list, Solvency { solvent, insolvent }) in (0..).zip(lists) {
        let may_step = list & solvent | !list & insolvent;
        for bank in (0..Banks::BITS).map(|at| 1 << at).filter(|bank| may_step & bank != 0) {
            graph.add_edge(NodeIndex::from(list), NodeIndex::from(list ^ bank), ());
        }
    }
    let fair = |members: Vec<NodeIndex>| {
        let (mut always, mut ever, mut may_rest) = (all, 0, 0);
        for member in members {
            let (list, Solvency { solvent, insolvent }) =
                (member.index() as Banks, lists[member.index()]);
            (always, ever) = (always & list, ever | list);
            may_rest |= list & insolvent | !list & solvent;
        }
        (may_rest | (ever ^ always) == all).then_some(Component { always, ever })
    };
    kosaraju_scc(&graph).into_iter().filter_map(fair).collect()
}
