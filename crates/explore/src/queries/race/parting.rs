//! The search for a last state from which both ends can be reached.
//!
//! It goes forward for as long as both stay within reach, depth first. Without loops it is done when
//! it first has to turn back. With them, it is done when it first closes a strongly connected
//! component, as in Tarjan's algorithm: no step out of that one keeps both.

use rustc_hash::FxHashMap;
use seqclear_model::{BankId, State};

use super::{Parting, Way};
use crate::answer::{Arrival, DefaultRates, StopReason};
use crate::support::Stopped;

/// The states of a race, and whether each of its two ends can still be reached from one.
pub(super) trait Ways {
    type State: Clone;

    /// The initial state.
    fn start(&self) -> Result<Self::State, Stopped>;

    /// Lets an updatable bank announce.
    fn step(&self, state: &mut Self::State, bank: BankId) -> Result<(), Stopped>;

    /// None if it is only enclosed, and so cannot be known to repeat.
    fn exact(state: &Self::State) -> Option<&State>;

    fn rates(state: &Self::State) -> DefaultRates;

    /// The steps to try, among which are the first ones of the two `known` ways.
    fn choices(&self, state: &Self::State, known: [BankId; 2]) -> Result<Choices, Stopped>;

    /// The most states at which steps are tried.
    fn allowed(&self) -> u64;

    /// `hint` leads to this side's end from an earlier state. Most often it nearly does from this one,
    /// which spares a search.
    fn retrace(
        &self,
        state: &Self::State,
        side: usize,
        hint: &[BankId],
    ) -> Result<Option<Vec<BankId>>, Stopped>;

    /// The same by all means that there are.
    fn ask(&mut self, state: &Self::State, side: usize, hint: &[BankId])
    -> Result<Answer, Stopped>;
}

pub(super) struct Choices {
    pub(super) banks: Vec<BankId>,
    /// Whether no other bank is updatable.
    pub(super) are_all: bool,
}

/// Whether an end can be reached.
#[derive(Clone)]
pub(super) enum Answer {
    Yes(Vec<BankId>),
    No,
    Unknown(StopReason),
}

impl Answer {
    pub(super) fn proven(&self) -> Option<bool> {
        match self {
            Self::Yes(_) => Some(true),
            Self::No => Some(false),
            Self::Unknown(_) => None,
        }
    }
}

/// A state with an ordering that leads there, and one from there to each end.
#[derive(Clone)]
pub(super) struct Fork<S> {
    state: S,
    ordering: Vec<BankId>,
    /// Neither is empty.
    ways: [Vec<BankId>; 2],
}

struct Node<W: Ways> {
    fork: Fork<W::State>,
    /// The steps that have yet to be tried.
    open: Choices,
    tried: Vec<(BankId, [Answer; 2])>,
    /// The end of the last step, while a state further on is looked at first.
    passed: Option<Fork<W::State>>,
    /// The first node that it is known to lead to.
    lowest: usize,
}

/// Where the two orderings first differ, or one is about to end. Neither may be empty.
pub(super) fn common_start<W: Ways>(
    ways: &W,
    [first, second]: [&[BankId]; 2],
) -> Result<Fork<W::State>, Stopped> {
    let shared = first.iter().zip(second).take_while(|(a, b)| a == b).count();
    let shared = shared.min(first.len().min(second.len()) - 1);
    let (mut state, ordering) = (ways.start()?, first[..shared].to_vec());
    ordering.iter().try_for_each(|&bank| ways.step(&mut state, bank))?;
    Ok(Fork { state, ordering, ways: [first, second].map(|way| way[shared..].to_vec()) })
}

/// Keeps `parting` and `start` at the latest state so far. Returns why a question about the last
/// one stayed open.
pub(super) fn search<W: Ways>(
    ways: &mut W,
    start: &mut Fork<W::State>,
    parting: &mut Option<Parting>,
) -> Result<Option<StopReason>, Stopped> {
    let (mut nodes, mut path) = (Vec::<Node<W>>::new(), Vec::new());
    let mut states = FxHashMap::<State, usize>::default();
    parting.get_or_insert_with(|| start.unproven::<W>());
    let mut next = Some(start.clone().advanced(ways)?);
    loop {
        if let Some(fork) = next.take() {
            let new = nodes.len();
            let at =
                W::exact(&fork.state).map_or(new, |it| *states.entry(it.clone()).or_insert(new));
            if at == new {
                if fork.ordering != start.ordering {
                    *parting = Some(fork.unproven::<W>());
                }
                let known = fork.ways.each_ref().map(|way| way[0]);
                let mut open = ways.choices(&fork.state, known)?;
                // Those two are tried last: they are likely to take a proof.
                open.banks.sort_by_key(|bank| !known.contains(bank));
                nodes.push(Node { fork, open, tried: Vec::new(), passed: None, lowest: at });
                path.push(at);
            } else {
                let here = &mut nodes[*path.last().expect("a step comes from a node")];
                here.lowest = here.lowest.min(at);
            }
        }
        // Rates that converge can keep both ends within reach for ever, with no last state.
        if nodes.len() as u64 > ways.allowed() {
            while let Some(bank) = nodes[0].open.banks.pop() {
                nodes[0].try_step(ways, bank)?;
            }
            conclude(&nodes[..1], start, parting);
            return Ok(Some(StopReason::States));
        }
        let at = *path.last().expect("the first node closes a component");
        if let Some(fork) = nodes[at].passed.take() {
            next = Some(fork);
        } else if let Some(bank) = nodes[at].open.banks.pop() {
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

fn conclude<W: Ways>(
    component: &[Node<W>],
    start: &mut Fork<W::State>,
    parting: &mut Option<Parting>,
) -> Option<StopReason> {
    let partings = component.iter().map(|node| (node, node.parting()));
    let vagueness =
        |parting: &Parting| parting.ways.iter().map(|way| rank(way.is_decisive)).sum::<u8>();
    let (node, best) = partings.min_by_key(|it| vagueness(&it.1)).expect("a component has a node");
    (*start, *parting) = (node.fork.clone(), Some(best));
    let tried = component.iter().flat_map(|node| &node.tried);
    let open = tried.filter(|(_, answers)| keeps_both(answers).is_none());
    let unknown = open.flat_map(|(_, answers)| answers).find_map(|answer| match answer {
        Answer::Unknown(reason) => Some(*reason),
        _ => None,
    });
    unknown.or(component.iter().any(|node| !node.open.are_all).then_some(StopReason::Inconclusive))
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

impl<S: Clone> Fork<S> {
    fn parting<W: Ways<State = S>>(&self, ways: [Way; 2], is_last: Option<bool>) -> Parting {
        let (defaults, ordering) = (W::rates(&self.state), Some(self.ordering.clone()));
        Parting { state: Arrival { defaults, ordering }, ways, is_last }
    }

    fn unproven<W: Ways<State = S>>(&self) -> Parting {
        self.parting::<W>(self.ways.clone().map(|steps| Way { steps, is_decisive: None }), None)
    }

    fn advanced(self, ways: &impl Ways<State = S>) -> Result<Self, Stopped> {
        self.along(ways, 0)?.along(ways, 1)
    }

    /// As far along this side's way as the other way still works. The strides double and then
    /// halve, so that a long way takes few tries.
    fn along(mut self, ways: &impl Ways<State = S>, side: usize) -> Result<Self, Stopped> {
        let (mut stride, mut is_growing) = (1, true);
        while stride > 0 && self.ways[side].len() > 1 {
            // The last step leads to this side's end.
            let steps = &self.ways[side][..stride.min(self.ways[side].len() - 1)];
            let mut state = self.state.clone();
            steps.iter().try_for_each(|&bank| ways.step(&mut state, bank))?;
            match ways.retrace(&state, 1 - side, &self.ways[1 - side])?.filter(|it| !it.is_empty())
            {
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

impl<W: Ways> Node<W> {
    /// Returns a later state from which both ends can be reached, if this step leads to one.
    fn try_step(&mut self, ways: &mut W, bank: BankId) -> Result<Option<Fork<W::State>>, Stopped> {
        let mut state = self.fork.state.clone();
        ways.step(&mut state, bank)?;
        let mut ask = |side: usize| match &self.fork.ways[side][..] {
            [first, rest @ ..] if *first == bank => Ok(Answer::Yes(rest.to_vec())),
            hint => ways.ask(&state, side, hint),
        };
        let (_, answers) = self.tried.push_mut((bank, [ask(0)?, ask(1)?]));
        let [Answer::Yes(first), Answer::Yes(second)] = answers.clone() else { return Ok(None) };
        let (ordering, ways) = ([&self.fork.ordering[..], &[bank]].concat(), [first, second]);
        Ok(Some(Fork { state, ordering, ways }).filter(|it| !it.ways.iter().any(Vec::is_empty)))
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
            false => (self.open.are_all && !keeps.contains(&None)).then_some(true),
        };
        self.fork.parting::<W>([way(0), way(1)], is_last)
    }
}
