//! Answers about infinite spaces, against whatever part of them can be looked at.

use std::collections::{HashSet, VecDeque};

use seqclear_explore::{Exploration, Options, Reduce, Verdict, explore};
use seqclear_gadgets::Circuit;
use seqclear_model::{Bank, Model, Network, Number, Rule, Run, System};
use seqclear_oracle::random::{Family, union};
use seqclear_oracle::{Cap, Compared, Oracle, cases, models, networks};

use crate::agree::{assert_replays, exact};

fn limited() -> Options {
    let mut options = Options::default();
    (options.limits.max_states, options.limits.max_bits) = (2_000, 1_000);
    (options.reduce, options.threads, options.list) = (Reduce::On, 1, usize::MAX);
    options
}

/// Every endstate near the start must be one that the result allows for. Returns whether there is any.
fn assert_near_endstates_fit(name: &str, oracle: &Oracle, found: &Exploration) -> bool {
    let mut open = VecDeque::from([oracle.initial_state()]);
    let (mut seen, mut any) = (HashSet::new(), false);
    while let Some(state) = open.pop_front().filter(|_| seen.len() < 120) {
        let steps = oracle.steps(&state);
        if steps.is_empty() {
            let outlook = found.outlook.as_ref().unwrap_or_else(|| panic!("{name} can end"));
            let mut banks = outlook.banks.iter().zip(&state.rates);
            assert!(banks.all(|(bank, rate)| bank.proven.contains(&rate.into())), "{name}");
            let listed = found
                .endstates
                .iter()
                .any(|end| exact(end.defaults.exact().unwrap()) == state.defaults());
            assert!(listed || found.endstate_count.is_none(), "{name} lacks an endstate");
            any = true;
        }
        let short = steps.into_iter().filter(|(b, next)| next.rates[b.index()].denom().bits() < 64);
        open.extend(short.map(|(_, next)| next).filter(|next| seen.insert(next.clone())));
    }
    any
}

/// A long fair ordering must not end, and comes close to the limit or the enclosure.
fn assert_long_ordering_fits(name: &str, system: &System, found: &Exploration, seed: u64) {
    let (mut run, mut rng) = (Run::new(system).unwrap(), fastrand::Rng::with_seed(seed));
    let mut banks: Vec<_> = system.network().bank_ids().collect();
    let mut centre = vec![1.0; banks.len()];
    let points = found.limit.iter().flatten().map(|(bank, rate)| (bank, rate));
    let intervals = found.enclosure.iter().flatten().map(|(bank, range)| (bank, range.start()));
    points.chain(intervals).for_each(|(bank, rate)| centre[bank.index()] = rate.to_f64());
    let mut distances = Vec::new();
    while distances.len() < 200 && run.state().rates().iter().all(|rate| rate.bits() < 1000) {
        rng.shuffle(&mut banks);
        banks.iter().for_each(|&bank| _ = run.step(bank).unwrap());
        assert!(found.stabilizes != Verdict::Never || run.updatable().count() > 0, "{name} ends");
        let gaps =
            run.state().rates().iter().zip(&centre).map(|(rate, at)| (rate.to_f64() - at).abs());
        distances.push(gaps.fold(0.0, f64::max));
    }
    if found.limit.is_some() || found.enclosure.is_some() {
        let allowed = if distances.len() == 200 { 1e-2 } else { 0.25 };
        assert!(distances[distances.len() - 1] < allowed, "{name} strays: {distances:?}");
    }
}

fn check(name: &str, network: &Network, model: &Model) -> Exploration {
    check_near(name, network, model).0
}

/// Also says whether the oracle met an endstate to compare.
fn check_near(name: &str, network: &Network, model: &Model) -> (Exploration, bool) {
    let (found, oracle) = (explore(network, model, &limited()), Oracle::new(network, model));
    let name = format!("{name} under {model}");
    assert_replays(&name, &oracle, &limited(), &found);
    let is_near = assert_near_endstates_fit(&name, &oracle, &found);
    (0..2).for_each(|seed| {
        assert_long_ordering_fits(&name, &System::new(network, model.clone()), &found, seed)
    });
    (found, is_near)
}

fn limit(network: &Network, found: &Exploration) -> Vec<String> {
    let named = |(bank, rate): &(_, Number)| format!("{}={rate}", network.bank(*bank).name);
    let mut rates: Vec<String> = found.limit.iter().flatten().map(named).collect();
    rates.sort();
    rates
}

#[test]
fn the_papers_limits() {
    for (figure, rule, expected) in [
        ("fig01b", Rule::Plain, ["v=4/9", "w=2/3"]),
        ("fig12", Rule::Plain, ["u=1/4", "v=1/2"]),
        ("fig12", Rule::Smart, ["u=1/4", "v=1/2"]),
    ] {
        let network = cases::figure(figure);
        let found = check(figure, &network, &Model::new(rule));
        assert!(found.is_complete() && found.stabilizes == Verdict::Never, "{figure} {rule}");
        assert_eq!(limit(&network, &found), expected);
    }
}

#[test]
fn an_irrational_limit_gets_an_enclosure() {
    let mut circuit = Circuit::new("1 - sqrt(2)/2");
    let [a, c] =
        ["a", "c"].map(|name| circuit.add(Bank::new(name).with_assets(Number::fraction(1, 2))));
    let [b, d] = ["b", "d"].map(|name| circuit.bank(name));
    for (first, second, reference) in [(a, b, d), (c, d, b)] {
        circuit.debt(first, second, 1);
        circuit.debt(second, circuit.sink(), 1);
        circuit.owes_on(first, reference, 1);
    }
    let found = check("irrational", &circuit.build().unwrap(), &Model::reversible());
    assert_eq!((found.stabilizes, found.limit), (Verdict::Never, None));
    let enclosure = found.enclosure.unwrap();
    assert_eq!(enclosure.len(), 4);
    for (_, range) in enclosure {
        let squared_gap = |rate: &Number| &(&Number::ONE - rate) * &(&Number::ONE - rate);
        assert!(
            (squared_gap(range.end())..squared_gap(range.start()))
                .contains(&Number::fraction(1, 2))
        );
        assert!(range.end() - range.start() < Number::fraction(1, 1_000_000_000));
    }
}

#[test]
fn a_cycle_of_debts_beside_a_gadget_never_ends() {
    let network = union(&[cases::figure("fig11"), cases::figure("fig03")]);
    let found = check("union", &network, &Model::reversible());
    assert!(found.is_complete() && found.stabilizes == Verdict::Never);
    assert!(found.limit.is_none() && found.enclosure.is_none(), "the gadget goes either way");
}

#[test]
fn a_smart_debtor_that_is_also_a_reference_has_two_rates() {
    for (assets, weight) in [("1/2", "1/3"), ("50001/100003", "1111155556/17778955575")] {
        let mut circuit = Circuit::new("x pays at one rate while the swap on it pays at another");
        let x = circuit.add(Bank::new("x").with_assets(assets.parse::<Number>().unwrap()));
        let b = circuit.add(Bank::new("b").with_external_liabilities(1));
        circuit.debt(x, b, 1);
        circuit.owes_on(x, b, 2);
        circuit.receives_on(b, x, weight.parse::<Number>().unwrap());
        let found = check(assets, &circuit.build().unwrap(), &Model::new(Rule::Smart));
        assert!(!found.endstates.is_empty() && found.stabilizes != Verdict::Never, "{found:?}");
    }
}

#[test]
fn the_unbounded_cases() {
    let mut compared = Compared::at_least(10);
    let verdicts = cases::unbounded().into_iter().map(|case| {
        let (found, is_near) = check_near(&case.name, &case.network, &Model::reversible());
        compared.count_if(is_near);
        (found.stabilizes, case.name)
    });
    let unknown: Vec<_> = verdicts.filter(|(verdict, _)| *verdict == Verdict::Unknown).collect();
    assert!(unknown.is_empty(), "{unknown:?}");
}

#[test]
fn random_networks_that_the_oracle_cannot_finish() {
    let cap = Cap { states: 200, bits: 24 };
    let all = (0..).map(|seed| {
        let family = [Family::Fractional, Family::General][seed as usize % 2];
        (
            format!("{family:?} seed {seed}"),
            family.network(seed),
            models()[seed as usize / 2 % 5].1.clone(),
        )
    });
    let hard = all.filter(|(_, network, model)| Oracle::new(network, model).explore(cap).is_none());
    let count = networks() / 8;
    let mut compared = Compared::at_least(count / 6);
    let found = hard.take(count).map(|(name, network, model)| {
        let (found, is_near) = check_near(&name, &network, &model);
        compared.count_if(is_near);
        found
    });
    let proven = found.filter(|found| found.stabilizes != Verdict::Unknown).count();
    assert!(4 * proven > 3 * count, "only {proven} of {count} were proven");
}
