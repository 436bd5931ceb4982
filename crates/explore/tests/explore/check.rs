//! `check` against the oracle: what is so holds, and what is off by one fails.

use seqclear_explore::{Checked, Reduce, Search, check};
use seqclear_model::{Expectation, Stabilizes};
use seqclear_oracle::{Claim, Compared, Verdict, models};

use crate::agree::{Truth, exact};
use crate::reach::truths;
use crate::support::{REDUCTIONS, options};

/// Expectations, each with whether it holds.
pub(crate) fn expectations(
    Truth { graph, endstates, .. }: &Truth,
    seed: u64,
) -> Vec<(Expectation, bool)> {
    let verdicts = [
        (Stabilizes::Always, Verdict::Always),
        (Stabilizes::Sometimes, Verdict::Sometimes),
        (Stabilizes::Never, Verdict::Never),
    ];
    let mut all =
        verdicts.map(|(it, is)| (Expectation::Stabilizes(it), graph.verdict() == is)).to_vec();
    let mut around = |count: Option<usize>, expect: fn(usize) -> Expectation| {
        let near = count.map_or(0..=1, |count| count.saturating_sub(1)..=count + 1);
        all.extend(near.map(|near| (expect(near), Some(near) == count)));
    };
    around(Some(endstates.len()), |count| Expectation::Endstates(count.into()));
    around(endstates.keys().map(Vec::len).min(), Expectation::Fewest);
    around(endstates.keys().map(Vec::len).max(), Expectation::Most);
    let claim = Claim::seeded(seed, graph);
    let can_hold = (0..graph.states.len()).any(|at| claim.holds_at(graph, at));
    all.push((Expectation::Reachable(claim.condition(), String::new()), can_hold));
    all.push((Expectation::Unreachable(claim.condition(), String::new()), !can_hold));
    all
}

fn assert_witnesses_replay(Truth { oracle, .. }: &Truth, checked: &Checked) {
    for endstate in &checked.endstates {
        let state = oracle.replay(endstate.ordering.as_ref().unwrap()).unwrap();
        assert!(
            oracle.steps(&state).is_empty()
                && state.defaults() == exact(endstate.defaults.exact().unwrap())
        );
    }
    if let Some(it) = &checked.looping {
        let (prefix, cycle) = (it.prefix.as_ref().unwrap(), it.cycle.as_ref().unwrap());
        assert_eq!(oracle.loop_is_fair(prefix, cycle), Ok(it.fair));
    }
}

#[test]
fn every_result_is_the_oracles_also_under_a_limit() {
    let [mut unproven, mut partial] = [(); 2].map(|()| Compared::at_least(20));
    for (seed, truth) in truths(|seed| models()[seed as usize % 7 % 6].1.clone()) {
        let (network, model) = (truth.oracle.network(), truth.oracle.model());
        let (mut all, mut holds): (Vec<_>, Vec<_>) = expectations(&truth, seed).into_iter().unzip();
        // Without the others, the counts of defaults have a search of their own.
        if seed % 4 == 0 {
            let first = all.iter().position(|it| matches!(it, Expectation::Fewest(_))).unwrap();
            (all, holds) = (all.split_off(first), holds.split_off(first));
        }
        let whole = options(REDUCTIONS[seed as usize % 3], Search::Bfs, 1);
        let mut limited = options(Reduce::Off, Search::Bfs, 1);
        limited.limits.max_states = truth.graph.states.len() as u64 - 1;
        for (options, is_whole) in [(whole, true), (limited, false)] {
            for (at, checked) in check(network, model, &all, &options).unwrap().iter().enumerate() {
                let case = format!("{} under {model}: {:?}, {checked:?}", truth.name, all[at]);
                assert!(
                    checked.holds == Some(holds[at]) || !is_whole && checked.holds.is_none(),
                    "{case}"
                );
                assert_eq!(checked.actual.is_some(), checked.holds == Some(false), "{case}");
                assert_eq!(checked.stop_reason.is_some(), checked.holds.is_none(), "{case}");
                assert_witnesses_replay(&truth, checked);
                unproven.count_if(checked.holds.is_none());
                partial.count_if(!is_whole && checked.holds == Some(false));
            }
        }
    }
}
