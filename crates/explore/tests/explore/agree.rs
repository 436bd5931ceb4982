//! Checks every claim of an `Exploration` against the oracle.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use seqclear_explore::{
    Endless, Endstate, Engine, Exploration, Options, Reduce, Search, Tuning, Verdict, explore,
};
use seqclear_model::{BankId, Model, Network, Number};
use seqclear_oracle::{Cap, Defaults, Graph, Oracle, to_json};

/// All that the oracle knows of a network under a model.
pub(crate) struct Truth {
    pub(crate) name: String,
    pub(crate) oracle: Oracle,
    pub(crate) graph: Graph,
    /// Each with the fewest steps that lead to it.
    pub(crate) endstates: BTreeMap<Defaults, usize>,
}

impl Truth {
    /// None if the space does not fit under the cap.
    pub(crate) fn new(name: &str, network: &Network, model: &Model, cap: Cap) -> Option<Self> {
        let oracle = Oracle::new(network, model);
        let graph = oracle.explore(cap)?;
        Some(Self { name: name.to_owned(), oracle, endstates: graph.endstates(), graph })
    }

    /// Explores under these options, and checks whatever the result claims.
    pub(crate) fn check(&self, options: &Options) -> Exploration {
        let found = explore(self.oracle.network(), self.oracle.model(), options);
        assert_agrees(self, options, &found);
        found
    }

    /// As [`Self::check`], for a search that has to complete.
    pub(crate) fn check_complete(&self, options: &Options) -> Exploration {
        let found = self.check(options);
        assert!(found.is_complete(), "{} under {}: {found:?}", self.name, self.oracle.model());
        found
    }
}

/// Prints the case if an assertion fails while it is in scope.
struct Case<'a> {
    name: &'a str,
    oracle: &'a Oracle,
    options: &'a Options,
    found: &'a Exploration,
}

impl Drop for Case<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let Self { name, oracle, options, found } = self;
            let (model, network) = (oracle.model(), to_json(oracle.network()));
            eprintln!("case: {name} under {model}\n{network}\n{options:?}\n{found:?}");
        }
    }
}

pub(crate) fn exact(defaults: &seqclear_explore::Defaults) -> Defaults {
    defaults.iter().map(|(bank, rate)| (*bank, rate.into())).collect()
}

/// No figure may be false and every witness must replay. A complete result must also have every
/// figure that is promised for it.
pub(crate) fn assert_agrees(truth: &Truth, options: &Options, found: &Exploration) {
    assert_replays(&truth.name, &truth.oracle, options, found);
    let _case = Case { name: &truth.name, oracle: &truth.oracle, options, found };
    assert_figures(truth, options, found);
    assert_endstates(truth, options, found);
    assert_loops(truth, options, found);
    assert_outlook(truth, options, found);
}

/// The checks that need no state graph, and so also serve huge and infinite spaces.
pub(crate) fn assert_replays(name: &str, oracle: &Oracle, options: &Options, found: &Exploration) {
    let _case = Case { name, oracle, options, found };
    for endstate in endstates(found) {
        let Some(ordering) = &endstate.ordering else { continue };
        let state = oracle.replay(ordering).expect("the witness replays");
        assert_eq!(
            state.defaults(),
            exact(endstate.defaults.exact().unwrap()),
            "the witness ends elsewhere"
        );
        assert!(oracle.steps(&state).is_empty(), "the witness does not reach an endstate");
        assert!(ordering.len() <= options.max_ordering);
    }
    for found in &found.loops {
        if let (Some(prefix), Some(cycle)) = (&found.prefix, &found.cycle) {
            assert_eq!(oracle.loop_is_fair(prefix, cycle), Ok(found.fair), "{found:?}");
        }
    }
    if let Some(Endless { prefix: Some(prefix), banks, .. }) = &found.endless {
        assert_goes_on(oracle, prefix, banks);
    }
    let distinct: BTreeSet<_> =
        found.endstates.iter().map(|end| end.defaults.exact().unwrap()).collect();
    assert_eq!(distinct.len(), found.endstates.len(), "an endstate is listed twice");
    assert!(found.endstates.is_sorted_by_key(|end| end.defaults.len()), "fewest defaults first");
    assert!(found.loops.is_sorted_by_key(|found| !found.fair), "fair loops first");
    assert!(found.endstates.len() <= options.list && found.loops.len() <= options.list.max(1));
    assert!(found.endstates_found >= found.endstates.len().into());
    assert!(!(found.reduced && options.reduce == Reduce::Off));
    if found.is_complete() {
        assert_ne!(found.stabilizes, Verdict::Unknown);
        assert_eq!(found.endstate_count.as_ref(), Some(&found.endstates_found));
        assert_eq!(found.endstates_found.clone().min(options.list.into()), distinct.len().into());
    }
}

fn endstates(found: &Exploration) -> impl Iterator<Item = &Endstate> {
    let best = found.outlook.iter().flat_map(|all| all.fewest.best.iter().chain(&all.most.best));
    found.endstates.iter().chain(&found.fewest).chain(&found.most).chain(best)
}

/// Samples a few orderings among the banks.
fn assert_goes_on(oracle: &Oracle, prefix: &[BankId], banks: &[BankId]) {
    let start = oracle.replay(prefix).expect("the prefix replays");
    for seed in 0..3 {
        let (mut state, mut rng) = (start.clone(), fastrand::Rng::with_seed(seed));
        for _ in 0..20 {
            let steps = oracle.steps(&state).into_iter().filter(|(bank, _)| banks.contains(bank));
            state = rng.choice(steps.collect::<Vec<_>>()).expect("one of them is updatable").1;
            if state.rates.iter().any(|rate| rate.denom().bits() > 128) {
                break;
            }
        }
    }
}

fn assert_outlook(truth: &Truth, options: &Options, found: &Exploration) {
    assert_eq!(found.outlook.is_none(), found.stabilizes == Verdict::Never);
    let Some(outlook) = &found.outlook else { return };
    let counts = || truth.endstates.keys().map(Vec::len);
    assert!(counts().all(|count| outlook.fewest.bound <= count && count <= outlook.most.bound));
    for (at, bank) in outlook.banks.iter().enumerate() {
        let rate = |defaults: &Defaults| {
            let entry = defaults.iter().find(|(bank, _)| bank.index() == at);
            entry.map_or(Number::ONE, |(_, rate)| rate.into())
        };
        let rates: BTreeSet<Number> = truth.endstates.keys().map(rate).collect();
        assert!(rates.iter().all(|rate| bank.proven.contains(rate)), "bank {at}");
        assert!(
            bank.seen.iter().all(|seen| rates.contains(seen.start()) && rates.contains(seen.end()))
        );
        // A bank of the shared tail gets its exact range only if all combinations are tried.
        if found.is_complete() && truth.endstates.len() <= options.tuning.tail_combinations {
            assert_eq!(bank.seen.as_ref(), Some(&bank.proven), "bank {at}");
        }
    }
    if found.is_complete() {
        assert!(outlook.fewest.proven().is_some() && outlook.most.proven().is_some());
    }
}

/// A figure may be left out unless it is `promised`, but is never wrong.
#[track_caller]
fn figure<T: PartialEq + Debug>(promised: bool, found: Option<T>, expected: Option<T>) {
    if promised || found.is_some() {
        assert_eq!(found, expected);
    }
}

fn assert_figures(truth: &Truth, options: &Options, found: &Exploration) {
    let (graph, complete) = (&truth.graph, found.is_complete());
    let full = complete && !found.reduced;
    let verdict = (found.stabilizes != Verdict::Unknown).then(|| found.stabilizes.to_string());
    figure(complete, verdict, Some(graph.verdict().to_string()));
    figure(complete, found.endstate_count.clone(), Some(truth.endstates.len().into()));
    let mut distribution = BTreeMap::<_, num_bigint::BigUint>::new();
    truth.endstates.keys().for_each(|end| *distribution.entry(end.len()).or_default() += 1_u8);
    figure(complete && !found.reduced, found.distribution.clone(), Some(distribution));
    let count = |end: &Option<Endstate>| end.as_ref().map(|end| end.defaults.len());
    figure(complete, count(&found.fewest), truth.endstates.keys().map(Vec::len).min());
    figure(complete, count(&found.most), truth.endstates.keys().map(Vec::len).max());
    let has_all_states = full || complete && found.engine == Engine::Symbolic;
    // States that were merged, or not all needed, are counted by a second search with limited work.
    let has_little_work = options.tuning.symbolic_nodes < Tuning::default().symbolic_nodes;
    let may_go_uncounted =
        !full && !options.path_stats && (truth.oracle.model().freezes() || has_little_work);
    figure(
        has_all_states && !may_go_uncounted,
        found.reachable_states.clone(),
        Some(graph.states.len().into()),
    );
    // Where nothing ends, any ordering will do as a witness, and no loop is sought.
    figure(has_all_states && found.endless.is_none(), found.fair_loop, Some(graph.has_fair_loop()));
    figure(full, found.loop_count, Some(graph.looping_components().len() as u64));

    let (steps, defaulting) = (graph.lengths(), graph.defaulting_lengths());
    let paths = full && (options.path_stats || found.states <= 100_000);
    figure(paths, found.shortest, steps.shortest);
    figure(paths, found.longest, steps.longest);
    figure(paths, found.shortest_defaulting, defaulting.shortest);
    figure(paths, found.longest_defaulting, defaulting.longest);
    figure(paths, found.orderings.clone(), graph.orderings());
    assert_eq!(found.limit, None, "a finite space has no limit to converge to");

    let visited = (found.states as usize, found.transitions as usize);
    if full {
        assert_eq!(visited, (graph.states.len(), graph.transitions()));
    } else if !found.reduced {
        assert!(visited.0 <= graph.states.len() && visited.1 <= graph.transitions());
    }
}

fn assert_endstates(truth: &Truth, options: &Options, found: &Exploration) {
    assert!(found.endstates_found <= truth.endstates.len().into());
    for endstate in endstates(found) {
        let depth = *truth
            .endstates
            .get(&exact(endstate.defaults.exact().unwrap()))
            .expect("a true endstate");
        let length = endstate.ordering.as_ref().map(Vec::len);
        if options.search == Search::Bfs && !found.reduced && found.is_complete() {
            assert_eq!(length, (depth <= options.max_ordering).then_some(depth), "not a shortest");
        } else if found.is_complete() && options.max_ordering >= truth.graph.states.len() {
            assert!(length.is_some(), "a witness is missing");
        }
    }
    if found.is_complete() {
        let mut counts: Vec<usize> = truth.endstates.keys().map(Vec::len).collect();
        counts.sort_unstable();
        let listed: Vec<usize> = found.endstates.iter().map(|end| end.defaults.len()).collect();
        assert_eq!(listed, counts[..listed.len()], "an endstate with fewer defaults is left out");
    }
}

fn assert_loops(truth: &Truth, options: &Options, found: &Exploration) {
    let components = truth.graph.looping_components();
    if options.max_ordering >= Options::default().max_ordering {
        assert!(found.loops.iter().all(|found| found.prefix.is_some() && found.cycle.is_some()));
    }
    if !found.is_complete() || found.endless.is_some() {
        return;
    }
    assert_eq!(found.loops.is_empty(), components.is_empty(), "a loop is lost or made up");
    if found.fair_loop == Some(true) {
        assert!(found.loops[0].fair, "there is a fair loop, but another is shown");
    }
    if found.reduced {
        return;
    }
    assert_eq!(found.loops.len(), components.len().min(options.list.max(1)));
    let mut seen = BTreeSet::new();
    for found in &found.loops {
        let Some(prefix) = &found.prefix else { continue };
        let entry = truth.graph.states.get_index_of(&truth.oracle.replay(prefix).unwrap()).unwrap();
        let component = components.iter().find(|members| members.contains(&entry)).unwrap();
        assert!(seen.insert(component), "two loops lie in one component");
        assert_eq!(found.fair, truth.graph.is_fair(component));
        if options.search == Search::Bfs {
            let nearest = component.iter().map(|&state| truth.graph.depths[state]).min();
            assert_eq!(Some(prefix.len()), nearest, "the prefix is not a shortest one");
        }
    }
}
