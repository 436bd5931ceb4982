//! `race` against the oracle's graph.

use std::collections::BTreeSet;

use seqclear_explore::{Endstate, Parting, Pick, RaceError, RaceOptions, Search, StopReason, race};
use seqclear_gadgets::{Branching, Circuit};
use seqclear_model::{BankId, Condition, Model};
use seqclear_oracle::{Compared, Graph, cases, models, networks, variant};

use crate::agree::{Truth, exact};
use crate::reach::truths;
use crate::support::{REDUCTIONS, branching, options};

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

#[test]
fn the_state_is_a_last_one_and_the_announcements_part_the_endstates() {
    let (mut races, mut loops) = (Compared::at_least(networks() / 5), Compared::at_least(1));
    let model =
        |seed| if seed % 7 == 6 { variant(seed) } else { models()[seed as usize % 7].1.clone() };
    for (seed, truth) in truths(model).chain(truths(|_| Model::reversible())) {
        let mut settings = RaceOptions::default();
        settings.search = options(REDUCTIONS[seed as usize % 3], Search::Bfs, 1);
        let found = race(truth.oracle.network(), truth.oracle.model(), &settings).unwrap();
        assert_eq!(found.stop_reason, None, "{}", truth.name);
        assert_eq!(found.endstates.iter().flatten().count(), truth.endstates.len().min(2));
        assert_eq!(found.parting.is_some(), truth.endstates.len() > 1);
        if let (Some(parting), [Some(first), Some(second)]) =
            (races.some(found.parting), &found.endstates)
        {
            assert_ne!(first.defaults, second.defaults);
            assert_parts(&truth, &parting, [first, second]);
            loops.count_if(truth.graph.verdict() == seqclear_oracle::Verdict::Sometimes);
        }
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
