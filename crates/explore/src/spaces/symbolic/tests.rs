//! The methods that a report only falls back on, each by itself against the oracle.

use seqclear_model::{Model, System};
use seqclear_oracle::random::{Family, switches};
use seqclear_oracle::{Cap, Compared, Graph, Oracle, models, seeds, variant};

use super::{OUT_OF_WORK, Symbolic, search};
use crate::answer::Goal;
use crate::runs::fairness::Lasso;
use crate::support::{Budget, Stopped};

fn for_each_space(
    mut check: impl FnMut(u64, &Oracle, &Graph, &Symbolic) -> Result<(), Stopped> + Send,
) {
    for seed in seeds(600) {
        let network = match seed % 3 {
            0 => Family::ALL[seed as usize / 3 % 5].network(seed),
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
