//! The search for a last state from which both endstates can be reached.
//!
//! It goes forward for as long as both stay within reach, depth first. Without loops it is done when
//! it first has to turn back. With them, it is done when it first closes a strongly connected
//! component, as in Tarjan's algorithm: no step out of that one keeps both.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use seqclear_model::{BankId, State, System};

use super::ways::{Answer, Ways};
use super::{Parting, Way};
use crate::answer::{Arrival, DefaultRates, StopReason, defaults_of};
use crate::runs::{state_after, step};
use crate::support::Stopped;

/// A state with an ordering that leads there, and one from there to each endstate.
#[derive(Clone)]
pub(super) struct Fork {
    state: State,
    ordering: Vec<BankId>,
    ways: [Vec<BankId>; 2],
}

struct Node {
    fork: Fork,
    /// The steps that have yet to be tried.
    open: Vec<BankId>,
    tried: Vec<(BankId, [Answer; 2])>,
    /// The end of the last step, while a state further on is looked at first.
    passed: Option<Fork>,
    /// The first node that it is known to lead to.
    lowest: usize,
}

/// Where the two orderings first differ.
pub(super) fn common_start(system: &System, orderings: [&[BankId]; 2]) -> Result<Fork, Stopped> {
    let shared = orderings[0].iter().zip(orderings[1]).take_while(|(a, b)| a == b).count();
    let ordering = orderings[0][..shared].to_vec();
    let ways = orderings.map(|ordering| ordering[shared..].to_vec());
    Ok(Fork { state: state_after(system, &ordering)?, ordering, ways })
}

/// Keeps `parting` and `start` at the latest state so far. Returns why a question about the last
/// one stayed open.
pub(super) fn search(
    ways: &mut Ways,
    start: &mut Fork,
    parting: &mut Option<Parting>,
) -> Result<Option<StopReason>, Stopped> {
    let (mut nodes, mut path) = (Vec::<Node>::new(), Vec::new());
    let mut states = IndexSet::<State, FxBuildHasher>::default();
    parting.get_or_insert_with(|| start.unproven());
    let mut next = Some(start.clone().advanced(ways)?);
    loop {
        if let Some(fork) = next.take() {
            let (at, is_new) = states.insert_full(fork.state.clone());
            if is_new {
                if fork.state != start.state {
                    *parting = Some(fork.unproven());
                }
                let mut open =
                    Vec::from_iter(ways.system().updatable(&fork.state)?.iter().map(|it| it.0));
                // Those two are tried last: they are likely to take a proof.
                open.sort_by_key(|bank| fork.ways.iter().all(|way| way[0] != *bank));
                nodes.push(Node { fork, open, tried: Vec::new(), passed: None, lowest: at });
                path.push(at);
            } else {
                let here = &mut nodes[*path.last().expect("a step comes from a node")];
                here.lowest = here.lowest.min(at);
            }
        }
        // Rates that converge can keep both endstates within reach for ever, with no last state.
        if nodes.len() as u64 > ways.allowed() {
            while let Some(bank) = nodes[0].open.pop() {
                nodes[0].try_step(ways, bank)?;
            }
            conclude(&nodes[..1], start, parting);
            return Ok(Some(StopReason::States));
        }
        let at = *path.last().expect("the first node closes a component");
        if let Some(fork) = nodes[at].passed.take() {
            next = Some(fork);
        } else if let Some(bank) = nodes[at].open.pop() {
            nodes[at].passed = nodes[at].try_step(ways, bank)?;
            next = nodes[at].passed.clone().map(|fork| fork.advanced(ways)).transpose()?;
        } else if nodes[at].lowest < at {
            path.pop();
            let before = *path.last().expect("only the first node has none before it");
            nodes[before].lowest = nodes[before].lowest.min(nodes[at].lowest);
        } else {
            return Ok(conclude(&nodes[at..], start, parting));
        }
    }
}

fn conclude(
    component: &[Node],
    start: &mut Fork,
    parting: &mut Option<Parting>,
) -> Option<StopReason> {
    let partings = component.iter().map(|node| (node, node.parting()));
    let vagueness =
        |parting: &Parting| parting.ways.iter().map(|way| rank(way.is_decisive)).sum::<u8>();
    let (node, best) = partings.min_by_key(|it| vagueness(&it.1)).expect("a component has a node");
    (*start, *parting) = (node.fork.clone(), Some(best));
    let tried = component.iter().flat_map(|node| &node.tried);
    let open = tried.filter(|(_, answers)| keeps_both(answers).is_none());
    open.flat_map(|(_, answers)| answers).find_map(|answer| match answer {
        Answer::Unknown(reason) => Some(*reason),
        _ => None,
    })
}

fn keeps_both([first, second]: &[Answer; 2]) -> Option<bool> {
    match [first.proven(), second.proven()] {
        [Some(false), _] | [_, Some(false)] => Some(false),
        [first, second] => first.and(second),
    }
}

/// Lower is better.
fn rank(is_decisive: Option<bool>) -> u8 {
    is_decisive.map_or(1, |is_decisive| 2 * u8::from(!is_decisive))
}

impl Fork {
    fn parting(&self, ways: [Way; 2], is_last: Option<bool>) -> Parting {
        let (defaults, ordering) =
            (DefaultRates::Exact(defaults_of(&self.state)), Some(self.ordering.clone()));
        Parting { state: Arrival { defaults, ordering }, ways, is_last }
    }

    fn unproven(&self) -> Parting {
        self.parting(self.ways.clone().map(|steps| Way { steps, is_decisive: None }), None)
    }

    fn advanced(self, ways: &Ways) -> Result<Self, Stopped> {
        self.along(ways, 0)?.along(ways, 1)
    }

    /// As far along this side's way as the other way still works. The strides double and then
    /// halve, so that a long way takes few tries.
    fn along(mut self, ways: &Ways, side: usize) -> Result<Self, Stopped> {
        let (mut stride, mut is_growing) = (1, true);
        while stride > 0 && self.ways[side].len() > 1 {
            // The last step leads to this side's endstate.
            let steps = &self.ways[side][..stride.min(self.ways[side].len() - 1)];
            let mut state = self.state.clone();
            steps.iter().try_for_each(|&bank| step(ways.system(), &mut state, bank).map(drop))?;
            match ways.retrace(&state, 1 - side, &self.ways[1 - side])? {
                Some(other) => {
                    let taken = steps.len();
                    self.ordering.extend(self.ways[side].drain(..taken));
                    (self.state, self.ways[1 - side]) = (state, other);
                }
                None => is_growing = false,
            }
            stride = if is_growing { 2 * stride } else { stride / 2 };
        }
        Ok(self)
    }
}

impl Node {
    /// Returns a later state from which both endstates can be reached, if this step leads to one.
    fn try_step(&mut self, ways: &mut Ways, bank: BankId) -> Result<Option<Fork>, Stopped> {
        let mut state = self.fork.state.clone();
        ways.admit(step(ways.system(), &mut state, bank)?)?;
        let mut ask = |side: usize| match &self.fork.ways[side][..] {
            [first, rest @ ..] if *first == bank => Ok(Answer::Yes(rest.to_vec())),
            hint => ways.ask(&state, side, hint),
        };
        let (_, answers) = self.tried.push_mut((bank, [ask(0)?, ask(1)?]));
        let [Answer::Yes(first), Answer::Yes(second)] = answers.clone() else { return Ok(None) };
        let ordering = [&self.fork.ordering[..], &[bank]].concat();
        Ok(Some(Fork { state, ordering, ways: [first, second] }))
    }

    fn parting(&self) -> Parting {
        let way = |side: usize| {
            let ways = self.tried.iter().filter_map(|(bank, answers)| {
                let Answer::Yes(rest) = &answers[side] else { return None };
                let is_decisive = answers[1 - side].proven().map(|is_open| !is_open);
                Some(Way { steps: [&[*bank], &rest[..]].concat(), is_decisive })
            });
            let best = ways.min_by_key(|way| (rank(way.is_decisive), way.steps.len()));
            best.expect("the first step of the known way was tried")
        };
        let keeps = Vec::from_iter(self.tried.iter().map(|(_, answers)| keeps_both(answers)));
        let is_last = match keeps.contains(&Some(true)) {
            true => Some(false),
            false => (!keeps.contains(&None)).then_some(true),
        };
        self.fork.parting([way(0), way(1)], is_last)
    }
}
