//! `race` against the oracle's graph.

use std::collections::BTreeSet;

use seqclear_explore::{
    Endstate, Options, OutcomeOptions, Parting, Pick, Playback, Race, RaceError, RaceOptions,
    Search, StopReason, Witness, outcomes, race,
};
use seqclear_gadgets::{Branching, Circuit, dealers};
use seqclear_model::{BankId, Comparison, Condition, Model, Network};
use seqclear_oracle::{
    Cap, Compared, Graph, Oracle, cases, models, networks, random, scaled, seeds, variant,
};

use crate::agree::{Truth, exact};
use crate::reach::truths;
use crate::support::{REDUCTIONS, branching, options, shocked};

/// The states from which one of these can be reached.
fn leading_to(graph: &Graph, mut states: BTreeSet<usize>) -> BTreeSet<usize> {
    let mut known = 0;
    while std::mem::replace(&mut known, states.len()) < known {
        for (from, steps) in graph.steps.iter().enumerate().rev() {
            if steps.iter().any(|(_, to)| states.contains(to)) {
                states.insert(from);
            }
        }
    }
    states
}

fn assert_parts(truth: &Truth, parting: &Parting, ends: [&Endstate; 2]) {
    let (Truth { oracle, graph, .. }, case) = (truth, format!("{}: {parting:?}", truth.name));
    let ordering = parting.state.ordering.as_ref().unwrap();
    let after = |steps: &[BankId]| {
        graph.states.get_index_of(&oracle.replay(&[ordering, steps].concat()).unwrap()).unwrap()
    };
    let terminal = ends.map(|end| {
        let is_it =
            |&at: &usize| graph.states[at].defaults() == exact(end.defaults.exact().unwrap());
        BTreeSet::from_iter(graph.terminal_states().filter(is_it))
    });
    let open = terminal.clone().map(|states| leading_to(graph, states));
    for (side, way) in parting.ways.iter().enumerate() {
        assert!(terminal[side].contains(&after(&way.steps)), "{case}");
        assert_eq!(
            way.is_decisive,
            Some(!open[1 - side].contains(&after(&way.steps[..1]))),
            "{case}"
        );
    }
    assert!(parting.ways.iter().any(|way| way.is_decisive == Some(true)), "{case}");
    let (here, both) = (after(&[]), &open[0] & &open[1]);
    assert_eq!(exact(parting.state.defaults.exact().unwrap()), graph.states[here].defaults());
    let is_last = graph.steps[here].iter().all(|(_, next)| !both.contains(next));
    assert_eq!(parting.is_last, Some(is_last), "{case}");
    // Every later state from which both can be reached leads back here.
    let back = leading_to(graph, [here].into());
    let stays = |from: &usize| {
        graph.steps[*from].iter().all(|(_, to)| !both.contains(to) || back.contains(to))
    };
    let is_later = |state: &&usize| leading_to(graph, [**state].into()).contains(&here);
    assert!(is_last || both.iter().filter(is_later).all(stays), "{case}");
}

/// Returns whether there is a race.
pub(crate) fn assert_agrees(truth: &Truth, seed: u64) -> bool {
    let mut settings = RaceOptions::default();
    settings.search = options(REDUCTIONS[seed as usize % 3], Search::Bfs, 1);
    let found = race(truth.oracle.network(), truth.oracle.model(), &settings).unwrap();
    assert_eq!(found.stop_reason, None, "{}", truth.name);
    assert_eq!(found.endstates.iter().flatten().count(), truth.endstates.len().min(2));
    assert_eq!(found.parting.is_some(), truth.endstates.len() > 1);
    if let (Some(parting), [Some(first), Some(second)]) = (&found.parting, &found.endstates) {
        assert_ne!(first.defaults, second.defaults);
        assert_parts(truth, parting, [first, second]);
    }
    found.parting.is_some()
}

#[test]
fn the_state_is_a_last_one_and_the_announcements_part_the_endstates() {
    let (mut races, mut loops) = (Compared::at_least(networks() / 5), Compared::at_least(1));
    let model =
        |seed| if seed % 7 == 6 { variant(seed) } else { models()[seed as usize % 7].1.clone() };
    for (seed, truth) in truths(model).chain(truths(|_| Model::reversible())) {
        let has_a_race = assert_agrees(&truth, seed);
        races.count_if(has_a_race);
        loops.count_if(has_a_race && truth.graph.verdict() == seqclear_oracle::Verdict::Sometimes);
    }
}

#[test]
fn endstates_are_picked_by_orderings_and_conditions() {
    let network = branching(12);
    let [u, v] = ["u.7", "v.7"].map(|name| network.find(name).unwrap());
    let every_u = Vec::from_iter((0..12).map(|at| network.find(&format!("u.{at}")).unwrap()));
    let between = |picks| {
        let mut settings = RaceOptions::default();
        settings.picks = picks;
        race(&network, &Model::reversible(), &settings)
    };
    let others =
        Condition::all(every_u.iter().filter(|&&it| it != u).copied().map(Condition::in_default));
    let with_v = Pick::When(Condition::all([Condition::in_default(v), others.clone()]));
    for first in [Pick::Ordering(every_u.clone()), Pick::When(others.clone())] {
        let parting = between([first, with_v.clone()]).unwrap().parting.unwrap();
        assert_eq!(parting.ways.map(|way| way.steps), [[u], [v]]);
    }
    // Whichever the first takes, it has to leave the second's only one.
    let only_u = Pick::When(Condition::all([Condition::in_default(u), others.clone()]));
    let parting = between([Pick::When(others), only_u]).unwrap().parting.unwrap();
    assert_eq!(parting.ways.map(|way| way.steps), [[v], [u]]);

    let whole = Pick::Ordering(every_u);
    assert_eq!(between([whole.clone(), whole]), Err(RaceError::Same));
    let short = between([Pick::Any, Pick::Ordering(vec![u])]).unwrap_err();
    assert_eq!(short, RaceError::NoEndstate(1, "u.0".into()));
    let wrong = between([Pick::Ordering(vec![u, v]), Pick::Any]).unwrap_err();
    assert!(wrong.to_string().starts_with("ordering 1: step 2: bank \"v.7\" is not updatable"));
}

#[test]
fn a_network_without_an_endstate_has_no_race() {
    for figure in ["fig02", "fig11"] {
        let found =
            race(&cases::figure(figure), &Model::reversible(), &RaceOptions::default()).unwrap();
        assert_eq!((found.stop_reason, found.endstates), (None, [None, None]));
    }
}

#[test]
fn converging_rates_leave_no_last_state_but_a_race() {
    // Either default of the branching gadget rescues a ring that leaks.
    let mut circuit = Circuit::new("a ring beside a race");
    let Branching { u, v, .. } = Branching::new(&mut circuit, "u", "v");
    let [a, b] = ["a", "b"].map(|name| circuit.bank(name));
    circuit.debt(a, b, 1);
    circuit.debt(b, a, 1);
    circuit.debt(a, circuit.sink(), 1);
    [u, v].into_iter().for_each(|rescuer| circuit.receives_on(a, rescuer, 2));
    let mut settings = RaceOptions::default();
    settings.proof_states = 50;
    let found = race(&circuit.build().unwrap(), &Model::reversible(), &settings).unwrap();
    let parting = found.parting.unwrap();
    assert_eq!((found.stop_reason, parting.is_last), (Some(StopReason::Inconclusive), Some(false)));
    assert_eq!(
        parting.ways.map(|way| (way.steps[0], way.is_decisive)),
        [u, v].map(|it| (it, Some(true)))
    );
    assert!(parting.state.ordering.unwrap().len() < 5);
}

#[test]
fn a_pick_without_an_endstate_does_not_hide_the_others() {
    let network = branching(1);
    let fails = Condition::in_default(network.find("u.0").unwrap());
    let mut settings = RaceOptions::default();
    settings.picks = [Pick::When(Condition::any([])), Pick::When(fails)];
    let found = race(&network, &Model::reversible(), &settings).unwrap();
    assert_eq!(found.endstates.map(|end| end.is_some()), [false, true]);
}

fn pick(witness: &Witness) -> Pick {
    let ordering = witness.ordering.clone().unwrap();
    match &witness.cycle {
        Some(cycle) => Pick::Loop { ordering, turns: cycle.turns.clone() },
        None => Pick::Ordering(ordering),
    }
}

fn between(network: &Network, model: &Model, picks: [Pick; 2]) -> Race {
    let mut settings = RaceOptions::default();
    (settings.picks, settings.search.threads) = (picks, 1);
    race(network, model, &settings).unwrap()
}

/// For each side: the whole ordering, its turns, and who is to default.
fn ways(found: &Race) -> [[Vec<BankId>; 3]; 2] {
    let (parting, outcomes) = (found.parting.as_ref().unwrap(), found.outcomes.as_ref().unwrap());
    [0, 1].map(|side| {
        let Witness { banks, cycle, .. } = outcomes[side].clone().unwrap();
        let before = parting.state.ordering.as_ref().unwrap();
        let ordering = [&before[..], &parting.ways[side].steps].concat();
        [ordering, cycle.map_or(Vec::new(), |cycle| cycle.turns), banks]
    })
}

#[test]
fn a_race_with_a_loop_claims_only_what_the_oracle_finds() {
    let [mut races, mut decided] = [10, 3].map(|least| Compared::at_least(scaled(least) as usize));
    for seed in seeds(400) {
        let (network, model) = (random::restless(seed), Model::reversible());
        let oracle = Oracle::new(&network, &model);
        let Some(graph) = oracle.explore(Cap::QUICK) else { continue };
        if !graph.has_fair_loop() || graph.outcomes().len() < 2 {
            continue;
        }
        let mut settings = OutcomeOptions::default();
        (settings.samples, settings.search.threads) = (Some(0), 1);
        let found = outcomes(&network, &model, &settings);
        let Some(looping) = &found.restless else { continue };
        let Some(other) = found.default_sets.iter().find(|it| it.banks != looping.banks) else {
            continue;
        };
        let found = between(&network, &model, [looping, other].map(pick));
        let (ways, parting) = (ways(&found), found.parting.as_ref().unwrap());
        let at =
            |steps: &[BankId]| graph.states.get_index_of(&oracle.replay(steps).unwrap()).unwrap();
        let late = ways.each_ref().map(|[ordering, turns, banks]| {
            let last = graph.states[at(ordering)].clone();
            let late = match turns.is_empty() {
                true => vec![last],
                false => oracle.take_turns(last, turns).unwrap(),
            };
            let defaults = late.iter().flat_map(|state| state.defaults()).map(|it| it.0);
            assert_eq!(Vec::from_iter(BTreeSet::from_iter(defaults)), *banks, "seed {seed}");
            BTreeSet::from_iter(late.iter().map(|state| graph.states.get_index_of(state).unwrap()))
        });
        let (open, before) =
            (late.map(|it| leading_to(&graph, it)), parting.state.ordering.as_ref());
        for (side, way) in parting.ways.iter().enumerate() {
            let next = at(&ways[side][0][..=before.unwrap().len()]);
            assert!(
                way.is_decisive != Some(true) || !open[1 - side].contains(&next),
                "seed {seed}"
            );
            decided.count_if(way.is_decisive == Some(true));
        }
        let keeps_both = |(_, next): &(_, usize)| open.iter().all(|open| open.contains(next));
        let is_last = !graph.steps[at(before.unwrap())].iter().any(keeps_both);
        assert!(parting.is_last != Some(true) || is_last, "seed {seed}");
        races.count_if(true);
    }
}

/// Returns the numbers of defaults.
fn assert_ways_replay(network: &Network, model: &Model, found: &Race) -> [usize; 2] {
    let mut options = Options::default();
    options.enclose = true;
    ways(found).map(|[ordering, turns, banks]| {
        let played = Playback::new(network, model, ordering, &turns, &options).unwrap();
        let reached = played.reached();
        assert_eq!(reached.stop_reason, None);
        let defaults = match (&reached.looping, &reached.enclosure) {
            (Some(looping), _) => looping.banks.clone(),
            (None, Some(state)) => state.defaults.iter().map(|it| it.0).collect(),
            (None, None) => reached.state.defaults().map(|it| it.0).collect(),
        };
        assert!(reached.is_stabilized() || reached.limit.is_some() || reached.looping.is_some());
        assert_eq!(defaults, banks);
        banks.len()
    })
}

#[test]
fn in_a_market_the_race_is_between_the_extreme_outcomes() {
    let network = &shocked(dealers(40, 200, 1).unwrap(), 35);
    for model in &[Model::reversible(), Model::monotone()] {
        let found = between(network, model, [Pick::Any, Pick::Any]);
        let [fewest, most] = assert_ways_replay(network, model, &found);
        assert!(fewest < most && found.endstates == [None, None]);
        assert_eq!(found.stop_reason, Some(StopReason::Inconclusive));

        let [first, second] = found.outcomes.unwrap().map(Option::unwrap);
        let given = between(network, model, [&second, &first].map(pick));
        assert_eq!(assert_ways_replay(network, model, &given), [most, fewest]);
        let many = Pick::When(Condition::defaults(Comparison::Greater, fewest));
        let chosen = between(network, model, [many, pick(&first)]);
        assert_eq!(assert_ways_replay(network, model, &chosen), [most, fewest]);

        let never = between(network, model, [Pick::Any, Pick::When(Condition::any([]))]);
        assert_eq!(never.outcomes.unwrap().map(|it| it.is_some()), [true, false]);
    }
}
