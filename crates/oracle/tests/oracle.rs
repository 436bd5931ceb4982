//! The oracle against answers that it had no part in.

use std::collections::BTreeMap;

use seqclear_model::{BankId, Network};
use seqclear_oracle::cases::{self, Answer, Case};
use seqclear_oracle::random::{self, Family};
use seqclear_oracle::{Cap, Lengths, Oracle, ReplayError, Verdict, from_json, model, to_json};

fn assert_answers(cases: &[Case]) {
    for case in cases {
        assert!(!case.expected.is_empty(), "{} has no answers", case.name);
        for (model, expected) in &case.expected {
            let graph = Oracle::new(&case.network, model).explore(Cap::default()).unwrap();
            let endstates = graph.endstates();
            let found = Answer {
                stabilizes: graph.verdict().to_string(),
                fair_loop: graph.has_fair_loop(),
                states: expected.states.and(Some(graph.states.len() as u64)),
                transitions: expected.transitions.and(Some(graph.transitions() as u64)),
                endstate_count: endstates.len().to_string(),
                endstates: endstates.keys().map(|end| cases::named(&case.network, end)).collect(),
                fewest: endstates.keys().map(Vec::len).min(),
                most: endstates.keys().map(Vec::len).max(),
                shortest: graph.lengths().shortest,
                longest: graph.lengths().longest,
                orderings: graph.orderings().map(|count| count.to_string()),
            };
            assert_eq!(&found, expected, "{} under {model}", case.name);
        }
    }
}

fn banks(network: &Network, names: &str) -> Vec<BankId> {
    names.split_whitespace().map(|name| network.find(name).unwrap()).collect()
}

#[test]
fn matches_the_paper_cases() {
    let cases = cases::paper();
    assert!(cases.len() >= 13);
    assert_answers(&cases);
}

#[test]
fn matches_the_random_cases() {
    let cases = cases::random();
    assert!(cases.len() >= 172);
    assert_answers(&cases);
}

#[test]
fn gives_up_on_an_infinite_space() {
    let oracle = Oracle::new(&cases::figure("fig11"), &model("reversible"));
    assert!(oracle.explore(Cap { states: 50, bits: u64::MAX }).is_none());
    assert!(oracle.explore(Cap { states: usize::MAX, bits: 20 }).is_none());
}

#[test]
fn tells_fair_unfair_and_false_loops_apart() {
    let check = |figure, prefix, cycle| {
        let network = cases::figure(figure);
        Oracle::new(&network, &model("reversible"))
            .loop_is_fair(&banks(&network, prefix), &banks(&network, cycle))
    };
    assert_eq!(check("fig02", "", "u v u v"), Ok(true));
    assert_eq!(check("fig02", "u", "v u v u"), Ok(true));
    assert_eq!(check("fig05", "", "u v u v"), Ok(false));
    assert_eq!(check("fig02", "", "u v"), Err(ReplayError::Open));
    assert_eq!(check("fig02", "", ""), Err(ReplayError::Open));
    assert_eq!(check("fig02", "u", "u"), Err(ReplayError::NotUpdatable(1)));
}

#[test]
fn a_recovery_is_a_step_but_not_a_defaulting_step() {
    // If u defaults before w does, it has to recover afterwards: the runs are w, and u w u.
    let network = from_json(&serde_json::json!({
        "banks": [
            {"name": "source", "assets": "inf"},
            {"name": "u", "external_liabilities": 1},
            {"name": "w", "external_liabilities": 1},
        ],
        "swaps": [{"debtor": "source", "creditor": "u", "reference": "w"}],
    }));
    let graph = Oracle::new(&network, &model("reversible")).explore(Cap::default()).unwrap();
    assert_eq!(graph.lengths(), Lengths { shortest: Some(1), longest: Some(3) });
    assert_eq!(graph.defaulting_lengths(), Lengths { shortest: Some(1), longest: Some(2) });
    assert_eq!(graph.orderings(), Some(2_u8.into()));
}

#[test]
fn a_printed_network_reads_back() {
    for (name, network) in random::networks(0..20) {
        assert_eq!(from_json(&to_json(&network)), network, "{name}");
    }
}

/// Tests on random networks prove little unless the networks are varied and mostly finite.
#[test]
fn the_families_are_varied() {
    for family in Family::ALL {
        let (mut verdicts, mut branching) = (BTreeMap::<_, usize>::new(), 0);
        for seed in 0..200 {
            let oracle = Oracle::new(&family.network(seed), &model("reversible"));
            if let Some(graph) = oracle.explore(Cap::QUICK) {
                *verdicts.entry(graph.verdict()).or_default() += 1;
                branching += usize::from(graph.endstates().len() > 1);
            }
        }
        let summary = format!("{family:?}: {verdicts:?}, {branching} with several endstates");
        println!("{summary}");
        assert!(verdicts.values().sum::<usize>() > 100, "{summary}");
        if matches!(family, Family::Gadget | Family::Fractional | Family::Union) {
            for verdict in [Verdict::Always, Verdict::Sometimes, Verdict::Never] {
                assert!(verdicts.get(&verdict) >= Some(&10), "{summary}");
            }
            assert!(branching >= 10, "{summary}");
        }
    }
}
