//! Senior liabilities, capital floors, default costs by bank and outside references.

use fastrand::Rng;
use seqclear_explore::{
    Monitor, Options, Playback, Reduce, Search, SweepOptions, Tuning, Verdict, check, equilibria,
    explore, outcomes, strategy, sweep,
};
use seqclear_model::{
    Bank, BankId, DefaultCosts, Model, Network, NetworkBuilder, Number, Rule, System,
};
use seqclear_oracle::{Cap, Oracle, model, random, scaled};

use crate::agree::{Truth, assert_replays};
use crate::support::options;

/// The questions that the comparison under a tuning leaves out.
fn assert_the_rest_agrees(truth: &Truth, seed: u64) {
    let (network, model, name) = (truth.oracle.network(), truth.oracle.model(), &truth.name);
    let search = options(Reduce::Auto, Search::Bfs, 1);
    crate::race::assert_agrees(truth, seed);

    let (expected, holds): (Vec<_>, Vec<_>) =
        crate::check::expectations(truth, seed).into_iter().unzip();
    let checked = check(network, model, &expected, &search).unwrap();
    assert!(
        checked.iter().map(|it| it.holds).eq(holds.into_iter().map(Some)),
        "{name}: {checked:?}"
    );

    let mut swept = SweepOptions::default();
    (swept.shares, swept.search) = (vec![Number::ZERO], search.clone());
    let row = sweep(network, model, &swept).unwrap().rows.remove(0).summary.unwrap();
    let counts = Vec::from_iter(truth.graph.outcomes().keys().map(Vec::len));
    let extremes = [counts.iter().min().copied(), counts.iter().max().copied()];
    assert_eq!([row.exact_fewest(), row.exact_most()], extremes, "{name}");

    let (mut rng, mut at, mut ordering) = (Rng::with_seed(seed), 0, Vec::new());
    while let Some(&(bank, next)) =
        rng.choice(&truth.graph.steps[at]).filter(|_| ordering.len() < 20)
    {
        ordering.push(bank);
        at = next;
    }
    let played = Playback::new(network, model, ordering, &[], &search).unwrap();
    assert_eq!(played.reached().is_stabilized(), truth.graph.steps[at].is_empty(), "{name}");
}

/// Half of the networks get the usual tuning, and the others a random one.
fn assert_every_question_agrees(model: &Model) {
    let (mut compared, mut seed) = (0, 0);
    while compared < scaled(40) {
        seed += 1;
        let rng = &mut Rng::with_seed(seed);
        let network = random::real(&crate::tunings::network(rng), seed);
        let name = &format!("seed {seed} under {model}");
        let truth = Truth::new(name, &network, model, Cap { states: 100, ..Cap::QUICK });
        // Endless spaces are costly.
        if truth.is_none() && seed % 16 > 1 {
            continue;
        }
        let tuning = if seed % 2 == 0 { Tuning::default() } else { Tuning::random(seed) };
        let oracle = &Oracle::new(&network, model);
        crate::tunings::compare(name, oracle, truth.as_ref(), tuning, rng, &Monitor::default());
        if let Some(truth) = truth {
            assert_the_rest_agrees(&truth, seed);
            compared += 1;
        }
    }
}

#[test]
fn every_question_agrees_under_the_reversible_model() {
    assert_every_question_agrees(&model("reversible"));
}

#[test]
fn every_question_agrees_under_the_smart_model() {
    assert_every_question_agrees(&model("smart"));
}

#[test]
fn every_question_agrees_under_the_optimistic_model() {
    assert_every_question_agrees(&model("optimistic"));
}

#[test]
fn every_question_agrees_under_the_plain_freeze_model() {
    assert_every_question_agrees(&model("plain-freeze"));
}

#[test]
fn every_question_agrees_under_the_smart_freeze_model() {
    assert_every_question_agrees(&model("smart-freeze"));
}

#[test]
fn every_question_agrees_under_the_monotone_model() {
    assert_every_question_agrees(&model("monotone"));
}

fn fraction(text: &str) -> Number {
    text.parse().unwrap()
}

#[test]
fn a_target_is_what_the_seniors_leave_unless_the_bank_is_above_its_floor() {
    // It has 10, is paid 10, and keeps 9/10 and 1/2 of these if it is short: 14.
    for ([senior, other, floor], target, equity) in [
        ([10, 10, 0], "1", 0),
        ([10, 11, 0], "4/11", 0),
        ([15, 6, 0], "0", 0),
        ([21, 0, 0], "0", 0),
        ([10, 6, 4], "1", 4),
        ([10, 6, 5], "2/3", 0),
        ([10, 3, 8], "1", 1),
        ([14, 0, 7], "1", 0),
        ([15, 0, 7], "0", 0),
        ([0, 0, 30], "1", 20),
    ] {
        let mut builder = NetworkBuilder::new();
        let costs = DefaultCosts::new(fraction("0.9"), fraction("0.5")).unwrap();
        let bank =
            Bank::new("u").with_assets(10).with_default_costs(costs).with_capital_floor(floor);
        let bank = bank.with_senior_liabilities(senior).with_external_liabilities(other);
        let bank = builder.bank(bank).unwrap();
        let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
        builder.debt(source, bank, 10).unwrap();
        let system = System::new(&builder.build().unwrap(), Model::reversible());
        let start = system.initial_state();
        let found =
            (system.targets(&start, &[bank]).unwrap(), system.balance_sheet(&start, bank).equity());
        let expected = (vec![fraction(target)], seqclear_model::Assets::Finite(equity.into()));
        assert_eq!(found, expected, "{senior}, {other} and {floor}");
    }
}

/// Banks a and b owe each other 2, and b owes 2 outside. Bank a has deposits of 2 and is owed 5/2 by
/// x, which can pay `paid` of that.
pub(crate) fn ring_behind_deposits(paid: &str) -> (Network, [BankId; 3]) {
    let mut builder = NetworkBuilder::new();
    let a = builder.bank(Bank::new("a").with_senior_liabilities(2)).unwrap();
    let b = builder.bank(Bank::new("b").with_external_liabilities(2)).unwrap();
    let x = builder.bank(Bank::new("x").with_assets(fraction(paid))).unwrap();
    builder.debt(a, b, 2).unwrap();
    builder.debt(b, a, 2).unwrap();
    builder.debt(x, a, fraction("5/2")).unwrap();
    (builder.build().unwrap(), [a, b, x])
}

#[test]
fn a_cycle_of_debts_ends_only_where_the_seniors_take_more_than_all() {
    let model = Model::reversible();
    // With exactly 2, the estate comes ever closer to the deposits and the rates to 0.
    for (paid, verdict) in
        [("9/4", Verdict::Never), ("2", Verdict::Never), ("1", Verdict::Sometimes)]
    {
        let (network, _) = ring_behind_deposits(paid);
        let found = explore(&network, &model, &Options::default());
        assert_eq!((found.stabilizes, found.stop_reason), (verdict, None), "{paid}");
        assert_replays(paid, &Oracle::new(&network, &model), &Options::default(), &found);
        let found = outcomes(&network, &model, &Default::default());
        assert_eq!((found.fewest.bound, found.most.bound, found.settles), (3, 3, Some(true)));
        let smart = explore(&network, &Model::new(Rule::Smart), &Options::default());
        assert_eq!(smart.stabilizes, Verdict::Always);
    }
}

/// The ring goes on for ever only while x keeps silent.
#[test]
fn a_bank_can_end_a_cycle_of_debts_by_announcing_early() {
    let (network, [.., x]) = ring_behind_deposits("1");
    let found = strategy(&network, &Model::reversible(), x, &Options::default()).unwrap();
    assert_eq!([found.early.may_never_end, found.late.may_never_end], [Some(false), Some(true)]);
}

/// What the one holds, the other's depositors take: a pays b just 1 more than it gets back.
#[test]
fn deposits_can_shift_a_continuum_of_equilibria() {
    let mut builder = NetworkBuilder::new();
    let a = builder.bank(Bank::new("a").with_assets(1)).unwrap();
    let b = builder.bank(Bank::new("b").with_senior_liabilities(1)).unwrap();
    builder.debt(a, b, 4).unwrap();
    builder.debt(b, a, 4).unwrap();
    let found =
        equilibria::find(&builder.build().unwrap(), &Model::reversible(), &Options::default());
    let [only] = &found.listed[..] else { panic!("{found:?}") };
    let ranges = [(a, fraction("1/4")..=Number::ONE), (b, Number::ZERO..=fraction("3/4"))];
    assert_eq!(only.continuum.as_ref().unwrap().ranges, ranges);
}

/// Each undoes nearly all of the other's change, and from the exact state no box is found.
#[test]
fn replay_proves_a_limit_as_soon_as_its_witness_does() {
    let mut builder = NetworkBuilder::new();
    let costs = DefaultCosts::new(Number::ONE, fraction("0.95")).unwrap();
    let u = builder.bank(Bank::new("u").with_assets(1).with_senior_liabilities(1)).unwrap();
    let v = Bank::new("v").with_senior_liabilities(fraction("1/2")).with_external_liabilities(1);
    let v = builder.bank(v.with_default_costs(costs)).unwrap();
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    builder.debt(u, v, 1).unwrap();
    builder.swap(source, u, v, 1).unwrap();
    let (network, model) = (builder.build().unwrap(), Model::reversible());
    let witness = outcomes(&network, &model, &Default::default()).most.best.unwrap();
    assert_eq!(witness.banks, [u, v]);
    crate::outcomes::assert_replays(&network, &model, &witness);
}
