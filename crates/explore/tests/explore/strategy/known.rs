//! Networks whose answers the paper gives, or that are plain from how they are built.

use seqclear_explore::{Options, Outcome, Prospect, Strategy, Timing, Verdict, strategy};
use seqclear_gadgets::{Bit, Branching, Circuit, best_time};
use seqclear_model::{Assets, Bank, Model, Network, Number};
use seqclear_oracle::random::union;
use seqclear_oracle::{Cap, Compared, cases, models};

use super::check::Truth;
use crate::support::{branching, every_strategy};

/// The complete answer under the default options.
fn answer(network: &Network, model: &Model, bank: &str) -> Strategy {
    let bank = network.find(bank).unwrap();
    let found = strategy(network, model, bank, &Options::default()).unwrap();
    assert!(found.is_complete(), "{found:?}");
    found
}

fn rates(prospect: &Prospect) -> [String; 2] {
    [&prospect.worst, &prospect.best].map(|end| end.as_ref().unwrap().rate.to_string())
}

fn equity(outcome: &Option<Outcome>) -> Assets {
    outcome.as_ref().unwrap().equity.clone()
}

#[test]
fn the_papers_early_and_late_defaults() {
    for (figure, model, bank, early, late, timing) in [
        ("fig10", Model::reversible(), "v1", "1", "0", Timing::Early),
        ("fig03", Model::reversible(), "u", "0", "1", Timing::Late),
        ("fig14", Model::monotone(), "v1", "3/4", "1/2", Timing::Early),
    ] {
        let found = answer(&cases::figure(figure), &model, bank);
        assert_eq!([rates(&found.early), rates(&found.late)], [[early; 2], [late; 2]], "{figure}");
        assert_eq!(found.guaranteed.timing, timing, "{figure}");
    }
}

#[test]
fn every_bank_of_every_figure_agrees_with_the_oracle() {
    let mut compared = Compared::at_least(300);
    for case in cases::paper() {
        for (bank, (_, model)) in case.network.bank_ids().flat_map(|b| models().map(|m| (b, m))) {
            let truth = Truth::new(&case.name, &case.network, &model, bank, Cap::QUICK);
            compared.count_if(truth.is_known());
            for mut options in every_strategy().step_by(2) {
                (options.limits.max_states, options.limits.max_bits) = (2000, 64);
                truth.check(&strategy(&case.network, &model, bank, &options).unwrap());
            }
        }
    }
}

#[test]
fn the_best_time_to_default_solves_maxsat() {
    for (seed, variables) in (0..).zip([1, 2, 3, 4, 6]) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut literal = || rng.i32(1..=variables) * if rng.bool() { 1 } else { -1 };
        let clauses: Vec<_> = (0..4 * variables).map(|_| vec![literal(), literal()]).collect();
        let satisfied = |values: u32| {
            let holds = |literal: &i32| (values >> (literal.abs() - 1) & 1 == 1) == (*literal > 0);
            let count = clauses.iter().filter(|clause| clause.iter().any(holds)).count();
            count as i64
        };
        let optimum = (0..1 << variables).map(satisfied).max().unwrap();
        let network = best_time(variables as usize, &clauses).unwrap();
        let found = answer(&network, &Model::reversible(), "v");
        let outcomes =
            [found.any.best, found.guaranteed.outcome, found.early.worst, found.late.best];
        let expected = [optimum, optimum, satisfied(0), 0].map(|e| Assets::Finite(e.into()));
        assert_eq!(outcomes.each_ref().map(equity), expected, "seed {seed}");
    }
}

#[test]
fn a_frozen_swap_tells_endstates_with_equal_rates_apart() {
    let mut circuit = Circuit::new("the seller fails before or after the reference");
    let [holder, reference] = ["holder", "reference"].map(|name| circuit.bank(name));
    let seller = circuit.add(Bank::new("seller").with_external_liabilities(1));
    circuit.debt(reference, circuit.sink(), 1);
    circuit.swap(holder, seller, reference, Number::fraction(1, 2));
    circuit.receives_on(holder, reference, 1);
    let network = circuit.build().unwrap();
    let found = answer(&network, &Model::monotone(), "holder");
    let expected = [Number::fraction(1, 2), Number::ONE].map(Assets::Finite);
    assert_eq!([&found.any.worst, &found.any.best].map(equity), expected);
}

#[test]
fn the_others_put_off_a_choice_until_the_bank_has_made_its_own() {
    // `v` is paid if it defaults and `a` does, or if `pass` and `b` do. If it waits to see which of
    // `a` and `b` goes, `pass` forces its hand.
    let mut circuit = Circuit::new("matching sides");
    let Branching { u: a, v: b, .. } = Branching::new(&mut circuit, "a", "b");
    let Branching { u: v, v: pass, .. } = Branching::new(&mut circuit, "v", "pass");
    let latch = Bit::new(&mut circuit, "latch");
    latch.set_on(&mut circuit, v);
    circuit.receives_on(pass, latch.v2, 1);
    for (name, own, other, prize) in [("first", latch.v2, a, 4), ("second", pass, b, 2)] {
        let matched = circuit.add(Bank::new(name).with_assets(1));
        circuit.owes_on(matched, own, 1);
        circuit.owes_on(matched, other, 1);
        circuit.receives_on(v, matched, prize);
    }
    let (network, model) = (circuit.build().unwrap(), Model::reversible());
    let truth = Truth::new("sides", &network, &model, v, Cap::default());
    assert!(truth.is_known());
    for options in every_strategy() {
        let found = strategy(&network, &model, v, &options).unwrap();
        truth.check(&found);
        assert_eq!(equity(&found.guaranteed.outcome), Assets::Finite(Number::ZERO));
    }
}

#[test]
fn unrelated_parts_decide_only_whether_there_is_an_end() {
    let beside = |figure| {
        let network = union(&[cases::figure("fig10"), branching(200), cases::figure(figure)]);
        answer(&network, &Model::reversible(), "v1.0")
    };
    let found = beside("fig03");
    assert!(found.states < 1000 && found.guaranteed.timing == Timing::Early, "{found:?}");
    assert_eq!(found.late.worst.unwrap().ordering.unwrap().len(), 206);

    let found = beside("fig06");
    assert_eq!(found.early.stabilizes(), Verdict::Sometimes);
    assert_eq!(rates(&found.early), ["1", "1"]);
    assert!(found.guaranteed.outcome.is_none());
    assert_eq!(beside("fig11").any.stabilizes(), Verdict::Never);
}
