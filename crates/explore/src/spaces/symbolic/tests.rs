//! The methods that a report only falls back on, each by itself against the oracle.

use rustc_hash::FxHashSet;
use seqclear_model::{DefaultCosts, Model, Network, Number, System};
use seqclear_oracle::random::{Family, boolean, market, real, restless, switches, thresholds};
use seqclear_oracle::{Cap, Compared, Graph, Oracle, models, seeds, variant};

use super::{OUT_OF_WORK, Symbolic, merged, search};
use crate::answer::Goal;
use crate::runs::fairness::Lasso;
use crate::support::{Budget, Stopped};

fn for_each_space(
    mut check: impl FnMut(u64, &Oracle, &Graph, &Symbolic) -> Result<(), Stopped> + Send,
) {
    for seed in seeds(600) {
        let network = match seed % 3 {
            0 => Family::ALL[seed as usize / 3 % 5].network(seed),
            1 if seed % 2 == 0 => thresholds(seed, 4 + seed as usize % 3, seed % 4 == 0),
            _ => switches(seed, 3 + seed as usize % 5, false),
        };
        let model = match seed % 7 {
            0 => variant(seed),
            1 | 2 => models()[seed as usize / 7 % 6].1.clone(),
            _ => Model::reversible(),
        };
        let (oracle, budget) = (Oracle::new(&network, &model), Budget::standard());
        if let Some(graph) = oracle.explore(Cap::QUICK) {
            let ask = &mut |space: &Symbolic| check(seed, &oracle, &graph, space);
            search(&System::new(&network, model), 10_000_000, &budget, ask).unwrap();
        }
    }
}

#[test]
fn loops_are_found_without_sampling() {
    let [mut fair, mut only_unfair, mut none] = [50, 5, 5].map(Compared::at_least);
    for_each_space(|seed, oracle, graph, space| {
        let rising = space.rising()?;
        let any = rising.as_ref().map(|it| it.any_loop()).transpose()?.flatten();
        let fairly = rising.as_ref().map(|it| it.fair_loop(u64::MAX)).transpose()?.flatten();
        let is_fair = |it: &Lasso| oracle.loop_is_fair(&it.prefix, &it.cycle).unwrap();
        let has_loop = !graph.looping_components().is_empty();
        assert_eq!(any.as_ref().map(is_fair).is_some(), has_loop, "seed {seed}");
        assert_eq!(
            fairly.as_ref().map(is_fair),
            graph.has_fair_loop().then_some(true),
            "seed {seed}"
        );
        fair.count_if(fairly.is_some());
        only_unfair.count_if(has_loop && fairly.is_none());
        none.count_if(rising.is_some() && !has_loop);
        Ok(())
    });
}

#[test]
fn retracing_finds_a_way_to_every_state() {
    let mut compared = Compared::at_least(2000);
    for_each_space(|seed, oracle, graph, space| {
        let all = space.diagrams.flatten(space.reachable()?)?.unwrap();
        let points = Vec::from_iter(all.ranked(|_, value| value));
        assert!(points.len() == graph.states.len() && points.is_sorted_by_key(|it| it.0));
        for (_, point) in points.iter().rev().step_by(1 + points.len() / 10) {
            let ordering = space.retraced(point)?;
            let state = space.state(point);
            let defaults = Vec::from_iter(state.defaults().map(|(bank, rate)| (bank, rate.into())));
            assert_eq!(oracle.replay(&ordering).unwrap().defaults(), defaults, "seed {seed}");
            compared.count_if(true);
        }
        Ok(())
    });
}

#[test]
fn without_the_reachable_states_the_endstates_are_right_or_unknown() {
    let [mut none, mut some, mut unknown] = [20, 100, 20].map(Compared::at_least);
    for_each_space(|seed, _, graph, space| {
        if !space.values.is_closed() {
            return Ok(());
        }
        let (steps, start) = (space.steps.clone(), space.start.clone());
        let blind = Symbolic { steps, start, reachable: Err(OUT_OF_WORK), ..*space };
        let Ok(found) = blind.endstates() else {
            unknown.count_if(true);
            return Ok(());
        };
        let ranked = found.iter().flat_map(|all| all.ranked(Goal::Most, usize::MAX));
        let counts =
            ranked.map(|end| Ok(end?.defaults.len())).collect::<Result<Vec<_>, Stopped>>()?;
        let mut expected = Vec::from_iter(graph.endstates().keys().map(Vec::len));
        expected.sort_unstable_by(|one, other| other.cmp(one));
        assert_eq!(counts, expected, "seed {seed}");
        none.count_if(counts.is_empty());
        some.count_if(!counts.is_empty());
        Ok(())
    });
}

/// With ties, and for many seeds with senior liabilities and with default costs that leave nothing.
fn freezing_network(seed: u64) -> Network {
    let mut network = match seed % 9 {
        family @ ..5 => Family::ALL[family as usize].network(seed),
        5 => market(seed),
        6 => boolean(seed),
        7 => restless(seed),
        _ => thresholds(seed, 5, true),
    };
    if seed % 4 < 2 {
        let alpha = Number::fraction((seed % 4) as i64, 2);
        network.set_default_costs(DefaultCosts::new(alpha, Number::ZERO).unwrap());
    }
    if seed % 5 < 2 { real(&network, seed) } else { network }
}

#[test]
fn a_merged_system_has_the_oracles_steps_along_every_ordering() {
    let [mut compared, mut fewer, mut shared] = [1000, 100, 30].map(Compared::at_least);
    for seed in seeds(4000) {
        let model = match seed % 7 {
            0 | 1 => variant(seed),
            2 | 3 => models()[1 + seed as usize % 7].1.clone(),
            _ => Model::monotone(),
        };
        let network = freezing_network(seed);
        let oracle = Oracle::new(&network, &model);
        let Some(system) = merged(&System::new(&network, model), &Budget::standard()) else {
            continue;
        };
        let Some(graph) = compared.some(oracle.explore(Cap::QUICK)) else { continue };
        let mut open = vec![(oracle.initial_state(), system.initial_state())];
        let mut seen = FxHashSet::default();
        while let Some((true_state, state)) = open.pop() {
            let (true_steps, steps) =
                (oracle.steps(&true_state), system.updatable(&state).unwrap());
            let announced =
                true_steps.iter().map(|(bank, to)| (*bank, (&to.rates[bank.index()]).into()));
            assert_eq!(steps, Vec::from_iter(announced), "seed {seed}");
            for ((bank, rate), (_, true_next)) in steps.into_iter().zip(true_steps) {
                let mut next = state.clone();
                system.announce(&mut next, bank, rate);
                if seen.insert((true_next.clone(), next.clone())) {
                    open.push((true_next, next));
                }
            }
        }
        let states = FxHashSet::from_iter(seen.iter().map(|(_, state)| state));
        fewer.count_if(1 + states.len() < graph.states.len());
        let is_shared = |swap| system.may_forget(swap) && system.parties_at_risk(swap).count() == 2;
        shared.count_if((0..network.swaps().len()).any(is_shared));
    }
}

#[test]
fn the_search_of_a_merged_system_finds_the_oracles_endstates_and_loops() {
    let mut compared = Compared::at_least(300);
    for seed in seeds(900) {
        let (network, budget) = (freezing_network(seed), Budget::standard());
        let model = models()[[3, 4, 5, 5, 5, 5, 3][seed as usize % 7]].1.clone();
        let oracle = Oracle::new(&network, &model);
        let Some(system) = merged(&System::new(&network, model), &budget) else { continue };
        let Some(graph) = compared.some(oracle.explore(Cap::QUICK)) else { continue };
        let check = &mut |space: &Symbolic| {
            assert_eq!(space.count()?, None);
            let mut found = Vec::new();
            for end in space.endstates()?.iter().flat_map(|all| all.ranked(Goal::Most, usize::MAX))
            {
                let state = oracle.replay(&end?.ordering.unwrap()).unwrap();
                assert!(oracle.steps(&state).is_empty(), "seed {seed}");
                found.push(state.defaults());
            }
            found.sort();
            assert_eq!(found, Vec::from_iter(graph.endstates().into_keys()), "seed {seed}");
            let lasso = space.rising()?.map(|it| it.any_loop()).transpose()?.flatten();
            let replayed = lasso.map(|it| oracle.loop_is_fair(&it.prefix, &it.cycle).unwrap());
            assert_eq!(replayed.is_none(), graph.looping_components().is_empty(), "seed {seed}");
            Ok(())
        };
        search(&system, 1_000_000_000, &budget, check).unwrap();
    }
}
