//! Conditions and rates along random orderings, against the naive explorer.

use fastrand::Rng;
use seqclear_model::{BankId, Number, System};
use seqclear_oracle::{Claim, Compared, Graph, Oracle, models, random, scaled, seeds, variant};

use super::steps_until;
use crate::answer::{DefaultRates, Options, StopReason};
use crate::bounds::fates::Books;
use crate::runs::rates_along;
use crate::support::Budget;

/// A random ordering, with the states along it.
struct Path {
    oracle: Oracle,
    ordering: Vec<BankId>,
    graph: Graph,
    /// The graph's state after each prefix.
    states: Vec<usize>,
}

/// Its rates stay short enough for every tie to be broken.
fn path(seed: u64) -> Path {
    let rng = &mut Rng::with_seed(!seed);
    let network = match seed % 3 {
        0 => random::market(seed),
        1 => random::restless(seed),
        _ => random::Family::Fractional.network(seed),
    };
    let model = models().get(rng.usize(..8)).map_or(variant(seed), |it| it.1.clone());
    let oracle = Oracle::new(&network, &model);
    let mut graph =
        Graph { states: [oracle.initial_state()].into(), steps: vec![], depths: vec![] };
    let (mut ordering, mut states) = (Vec::new(), vec![0]);
    loop {
        let at = states[ordering.len()];
        let steps = oracle.steps(&graph.states[at]);
        if at == graph.steps.len() {
            graph.steps.push(steps.iter().map(|step| (step.0, 0)).collect());
        }
        match rng.choice(steps) {
            Some((bank, next))
                if ordering.len() < 20 && next.rates[bank.index()].denom().bits() < 200 =>
            {
                ordering.push(bank);
                states.push(graph.states.insert_full(next).0);
            }
            _ => return Path { oracle, ordering, graph, states },
        }
    }
}

#[test]
fn the_prefix_is_the_first_after_which_the_condition_holds() {
    let budget = Budget::standard();
    let mut later = Compared::at_least(scaled(150) as usize);
    for seed in seeds(1000) {
        let Path { oracle, ordering, graph, states } = path(seed);
        let books =
            Books::new(&System::new(oracle.network(), oracle.model().clone()), &budget.tuning);
        let claim = Claim::seeded(seed, &graph);
        let first = states.iter().position(|&at| claim.holds_at(&graph, at));
        let found = steps_until(&books, &ordering, &claim.condition(), &budget);
        assert_eq!(found, Ok(first), "seed {seed}, {claim:?}");
        later.count_if(first > Some(0));
    }
}

#[test]
fn rates_that_are_too_long_are_enclosed_if_that_is_allowed() {
    let budget = Budget::standard();
    let mut enclosed = Compared::at_least(scaled(100) as usize);
    for seed in seeds(600) {
        let Path { oracle, ordering, graph, states } = path(seed);
        let system = System::new(oracle.network(), oracle.model().clone());
        let rate = |steps: usize, bank: BankId| {
            Number::from(&graph.states[states[steps]].rates[bank.index()])
        };
        let mut options = Options { enclose: true, ..Options::default() };
        options.limits.max_bits = 3;
        let mut steps = 0;
        let found = rates_along(&system, &ordering, &options, &budget, |bank, is_default| {
            steps += 1;
            assert_eq!(is_default, !rate(steps, bank).is_one(), "seed {seed}");
        });
        // Intervals cannot break a tie.
        let Ok(found) = found else { continue };
        let defaults = oracle.network().bank_ids().filter(|&bank| !rate(steps, bank).is_one());
        assert!(steps == ordering.len() && found.banks().eq(defaults), "seed {seed}");
        match found {
            DefaultRates::Exact(rates) => {
                assert!(rates.iter().all(|(bank, own)| *own == rate(steps, *bank)), "seed {seed}");
            }
            DefaultRates::Enclosed(rates) => {
                assert!(rates.iter().all(|(b, own)| own.contains(&rate(steps, *b))), "seed {seed}");
                options.enclose = false;
                let refused = rates_along(&system, &ordering, &options, &budget, |_, _| {});
                assert_eq!(refused.unwrap_err().reason, StopReason::NumberSize);
                enclosed.count_if(true);
            }
        }
    }
}
