//! `System` against the oracle, and `Run` against `System`.

use fastrand::Rng;
use num_rational::BigRational;
use seqclear_model::{Assets, Bank, Interrupted, Model, NetworkBuilder, Number, Rule, Run, System};
use seqclear_oracle::{Oracle, random};

use crate::walk::{Walk, small_walks, walks};

fn exact(numbers: &[Number]) -> Vec<BigRational> {
    numbers.iter().map(BigRational::from).collect()
}

fn assert_follows_the_oracle(walk: &Walk) {
    let (system, name) = (&walk.system, &walk.name);
    let oracle = Oracle::new(system.network(), system.model());
    let mut expected = oracle.initial_state();
    for (at, state) in walk.states.iter().enumerate() {
        assert_eq!(exact(state.rates()), expected.rates, "rates after {at} steps of {name}");
        let steps = oracle.steps(&expected);
        let updates = steps.iter().map(|(bank, next)| (*bank, (&next.rates[bank.index()]).into()));
        let updates: Vec<_> = updates.collect();
        assert_eq!(system.updatable(state).unwrap(), updates, "after {at} steps of {name}");
        for (swap, value) in expected.frozen.iter().enumerate() {
            let amount = &system.network().swaps()[swap].amount;
            let frozen = state.frozen(swap).map(|rate| amount * &(&Number::ONE - rate));
            assert_eq!(frozen, value.as_ref().map(Number::from), "after {at} steps of {name}");
        }
        let Some(&mover) = walk.movers.get(at) else { break };
        let (sheet, (assets, liabilities)) =
            (system.balance_sheet(state, mover), oracle.balance_sheet(&expected, mover));
        assert_eq!(sheet.assets, Assets::Finite(assets.unwrap().into()), "{name}");
        assert_eq!(sheet.liabilities, liabilities.into(), "{name}");
        expected = steps.into_iter().find(|(bank, _)| *bank == mover).unwrap().1;
    }
}

fn assert_run_follows(walk: &Walk) {
    let name = &walk.name;
    let targets = |run: &Run| -> Vec<Number> {
        walk.banks().into_iter().map(|bank| run.target(bank).clone()).collect()
    };
    let mut run = Run::new(&walk.system).unwrap();
    assert_eq!(targets(&run), walk.targets(&walk.states[0]), "{name}");
    for (&mover, state) in walk.movers.iter().zip(&walk.states[1..]) {
        let before = targets(&run);
        if let Some(idle) = walk.banks().into_iter().find(|&bank| !run.is_updatable(bank)) {
            assert_eq!(run.step(idle), Ok(false), "{name}");
        }
        assert_eq!(run.step(mover), Ok(true), "{name}");
        assert_eq!(run.state(), state, "{name}");
        let after = walk.targets(state);
        assert_eq!(targets(&run), after, "{name}");
        assert_eq!(
            targets(&Run::from_state(&walk.system, state.clone()).unwrap()),
            after,
            "{name}"
        );
        for bank in walk.banks() {
            let unchanged = before[bank.index()] == after[bank.index()];
            assert!(unchanged || run.affected().contains(&bank), "{bank:?} in {name}");
        }
    }
}

#[test]
fn steps_match_the_oracle() {
    small_walks().for_each(|walk| assert_follows_the_oracle(&walk));
}

#[test]
fn a_run_matches_its_system() {
    small_walks().for_each(|walk| assert_run_follows(&walk));
}

#[test]
fn large_cyclic_networks_match_the_oracle() {
    let (mut rng, mut longest) = (Rng::with_seed(2), 0);
    for seed in 0..4 {
        for walk in walks(&format!("cyclic seed {seed}"), &random::cyclic(seed, 30), 8, &mut rng) {
            assert_follows_the_oracle(&walk);
            assert_run_follows(&walk);
            let targets = walk.targets(walk.states.last().unwrap());
            longest = longest.max(targets.iter().map(Number::bits).max().unwrap());
        }
    }
    assert!(longest > 64, "no rate left machine words");
}

#[test]
fn a_target_does_not_depend_on_who_else_is_asked_for() {
    for walk in small_walks() {
        let state = walk.states.last().unwrap();
        for (bank, target) in walk.banks().into_iter().zip(walk.targets(state)) {
            let twice = walk.system.targets(state, &[bank, bank]).unwrap();
            assert_eq!(twice, [target.clone(), target], "{bank:?} in {}", walk.name);
        }
    }
}

/// The modular solver starts from 2^61 - 1, and has to move on where that divides a pivot.
#[test]
fn clearing_copes_with_awkward_amounts() {
    let debts = ["2305843009213693950", "2305843009213693948", "1e40", "1e-30", "22/7"];
    for (first, second) in debts.iter().flat_map(|first| debts.map(|second| (first, second))) {
        let mut builder = NetworkBuilder::new();
        let [u, v] = ["u", "v"].map(|name| {
            let bank = Bank::new(name).with_assets(Number::fraction(1, 3));
            builder.bank(bank.with_external_liabilities(1)).unwrap()
        });
        builder.debt(u, v, first.parse::<Number>().unwrap()).unwrap();
        builder.debt(v, u, second.parse::<Number>().unwrap()).unwrap();
        for walk in walks("two banks", &builder.build().unwrap(), 3, &mut Rng::with_seed(3)) {
            assert_follows_the_oracle(&walk);
        }
    }
}

/// Small amounts and short rates are summed in machine integers, up to 2^30.
#[test]
fn targets_are_exact_on_both_sides_of_machine_integers() {
    let sizes =
        [1, 2, 3, 7, 32_749, 32_771, (1 << 29) - 3, (1 << 30) - 1, 1 << 30, 1 << 31, 1 << 62];
    let mut rng = Rng::with_seed(4);
    for seed in 0..300 {
        let mut builder = NetworkBuilder::new();
        let size = |rng: &mut Rng| sizes[rng.usize(..if seed % 2 == 0 { 6 } else { sizes.len() })];
        let amount =
            |rng: &mut Rng| Number::fraction(size(rng), [1, 1, 1, size(rng)][rng.usize(..4)]);
        let mut banks = ["a", "b", "c", "d"].map(|name| {
            let bank = Bank::new(name).with_assets(rng.i64(0..3));
            builder.bank(bank.with_external_liabilities(amount(&mut rng))).unwrap()
        });
        for _ in 0..3 {
            rng.shuffle(&mut banks);
            builder.swap(banks[0], banks[1], banks[2], amount(&mut rng)).unwrap();
            builder.debt(banks[3], banks[rng.usize(..3)], amount(&mut rng)).unwrap();
        }
        for walk in walks(&format!("seed {seed}"), &builder.build().unwrap(), 5, &mut rng) {
            assert_follows_the_oracle(&walk);
        }
    }
}

#[test]
fn clearing_can_be_interrupted() {
    let system = System::new(&random::cyclic(0, 30), Model::new(Rule::Smart));
    let system = system.with_interrupt(|| true);
    assert_eq!(system.updatable(&system.initial_state()), Err(Interrupted));
}

#[test]
fn a_sum_of_long_fractions_can_be_interrupted() {
    let mut builder = NetworkBuilder::new();
    let [u, v, w] = ["u", "v", "w"].map(|name| builder.bank(Bank::new(name)).unwrap());
    builder.debt(u, v, 1).unwrap();
    builder.debt(v, w, 1).unwrap();
    let system = System::new(&builder.build().unwrap(), Model::reversible());
    let (mut state, system) = (system.initial_state(), system.with_interrupt(|| true));
    assert_eq!(system.targets(&state, &[v]), Ok(vec![Number::ONE]));
    state.set_rate(u, (0..16).fold(Number::fraction(1, 3), |rate, _| &rate * &rate));
    assert_eq!(system.targets(&state, &[v]), Err(Interrupted));
}
