//! No rule may lose an outcome. These tests look inside, since in a report the witnesses of a small
//! network would make up for a bound that is wrong.

mod samples;

use fastrand::Rng;
use seqclear_model::{Bank, BankId, DefaultCosts, Model, Network, NetworkBuilder, Number, System};
use seqclear_oracle::random::{self, Family};
use seqclear_oracle::{Compared, Oracle, State, models, to_json, variant};

use super::{
    Books, Claim, Cutoff, Extreme, Learner, Node, Propagator, Rules, Sought, Subject, boxes,
    converges_within,
};
use crate::algebra::{Interval, exact};
use crate::answer::Goal;
use crate::support::Budget;
use crate::tuning::Tuning;
use samples::Sample;

fn networks() -> u64 {
    seqclear_oracle::scaled(600) as u64
}

/// Half of them are markets, and a third are under the monotone model, which has the most rules.
fn case(seed: u64) -> (Network, Model) {
    let mut rng = Rng::with_seed(!seed);
    let network = match rng.usize(..12) {
        family @ ..5 => Family::ALL[family].network(seed),
        5 => random::boolean(seed),
        _ => random::market(seed),
    };
    let model = match rng.usize(..12) {
        model @ ..6 => models()[model].1.clone(),
        6 => variant(seed),
        7 | 8 => Model::reversible(),
        _ => Model::monotone(),
    };
    (random::maybe_real(network, seed), model)
}

/// For some seeds. Its rates stay 0 or 1.
fn with_senior_debts(mut network: Network, seed: u64) -> Network {
    network.make_senior(&Number::from(i64::from(seed.is_multiple_of(3)))).unwrap();
    network
}

fn holds(interval: Interval, number: &Number, error: &Number) -> bool {
    exact(interval.low) <= number + error && number - error <= exact(interval.high)
}

fn contains(node: &Node, sample: &Sample) -> bool {
    let fits = |bank: usize| {
        let (standing, fate) = (&node.banks[bank], sample.defaults(bank));
        let rates = sample.others.iter().chain([&sample.rates]);
        rates.into_iter().all(|rates| holds(standing.rate(), &rates[bank], &sample.error))
            && standing.defaults.zip(fate).is_none_or(|(own, fate)| own == fate)
    };
    let is_in_order = |first: usize| {
        let later = |second| node.order.holds(first, second);
        (0..node.banks.len()).all(|it| !later(it) || sample.times[first] <= sample.times[it])
    };
    (0..node.banks.len()).all(|bank| fits(bank) && is_in_order(bank))
}

/// All that is true of the outcome: the fates, and the order of any two banks.
fn truths(sample: &Sample, root: &Node) -> Vec<Claim> {
    let fate = |bank| Some(Claim::Fate { bank, defaults: sample.defaults(bank)? });
    let mut truths = Vec::from_iter((0..root.banks.len()).filter_map(fate));
    for &first in root.order.banks() {
        for &second in root.order.banks().iter().filter(|&&second| second != first) {
            let holds = sample.times[first] < sample.times[second];
            truths.push(Claim::Before { first, second, holds });
        }
    }
    truths
}

fn cost(sample: &Sample, goal: Goal) -> usize {
    let may_cost = |&bank: &usize| sample.defaults(bank) != Some(goal == Goal::Most);
    (0..sample.rates.len()).filter(may_cost).count()
}

/// Goes down to a leaf by true claims. Returns whether the outcome stayed inside.
fn is_kept_by_intervals(rules: &Rules, root: &Node, sample: &Sample, rng: &mut Rng) -> bool {
    let goal = Goal::BOTH[rng.usize(..2)];
    let cutoff =
        if rng.bool() { Cutoff::NONE } else { Cutoff { goal, cost: cost(sample, goal) + 1 } };
    let (mut propagator, mut claims) = (Propagator::new(rules, cutoff), truths(sample, root));
    rng.shuffle(&mut claims);
    let mut next = Some(root.clone());
    while let Some(node) = next.filter(|node| contains(node, sample)) {
        claims.retain(|&claim| !node.decides(claim));
        if claims.is_empty() {
            return Propagator::polished(rules, node).is_ok_and(|it| contains(&it, sample));
        }
        propagator.seeks_causes = rng.bool();
        next = propagator.assume(&node, &claims[..rng.usize(1..=claims.len().min(3))]).ok();
    }
    false
}

/// Lets a learner learn from other questions first. Returns whether it still allows the outcome.
fn is_kept_by_clauses(rules: &Rules, root: &Node, sample: &Sample, rng: &mut Rng) -> bool {
    let mut learner = Learner::new(rules, root, &|| false);
    for _ in 0..rng.usize(..4) {
        let claim = Claim::Fate { bank: rng.usize(..root.banks.len()), defaults: rng.bool() };
        learner.seek(&[claim], u64::MAX);
    }
    let mut claims = truths(sample, root);
    let open = learner.claims();
    claims.retain(|claim| open.contains(claim) || open.contains(&claim.negated()));
    matches!(learner.seek(&claims, u64::MAX), Sought::Leaf(_))
}

fn is_kept(rules: &Rules, sample: &Sample, rng: &mut Rng) -> bool {
    Propagator::root(rules).is_ok_and(|root| {
        is_kept_by_intervals(rules, &root, sample, rng)
            && is_kept_by_clauses(rules, &root, sample, rng)
            && (rules.comes_to_rest || is_kept_by_boxes(rules, &root, sample, rng))
    })
}

fn is_kept_by_boxes(rules: &Rules, root: &Node, sample: &Sample, rng: &mut Rng) -> bool {
    let boxes = boxes(rules, root, &Budget::standard()).unwrap();
    let span = boxes.iter().fold(boxes[0].clone(), Node::span);
    let is_possible = |node: &Node| sample.others.is_empty() || !converges_within(rules, node);
    boxes.iter().any(|node| contains(node, sample) && is_possible(node))
        && is_kept_by_intervals(rules, &span, sample, rng)
        && is_kept_by_clauses(rules, &span, sample, rng)
}

/// The figures over the root hold the oracle's unpaid amounts.
fn check_figures(rules: &Rules, oracle: &Oracle, state: &State, case: &str) {
    let root = Propagator::root(rules).ok().expect(case);
    let reference = |swap: &_| root.reference(rules.books, rules.freezing, swap);
    let figures = rules.books.figures(|it| root.banks[it].rate(), reference);
    for (bank, figures) in figures.banks.iter().enumerate() {
        let unpaid = Number::from(oracle.unpaid(state, BankId::new(bank)));
        assert!(holds(figures.unpaid, &unpaid, &Number::ZERO), "{case}");
    }
}

#[test]
fn no_outcome_falls_outside_a_bound_that_covers_it() {
    let [mut endstates, mut limits] = [0; 2];
    for seed in 0..networks() {
        let ((network, model), rng) = (case(seed), &mut Rng::with_seed(seed));
        let (system, oracle) =
            (System::new(&network, model.clone()), Oracle::new(&network, &model));
        let books = Books::new(&system, &Default::default());
        let [ends, at_rest, all] = [Subject::Endstates, Subject::AtRest, Subject::LongRun]
            .map(|it| Rules::new(&books, it));
        let case = format!("seed {seed} under {model:?}: {}", to_json(&network));
        let naive = samples::endstates(&oracle).unwrap_or_default();
        for sample in naive.into_iter().chain(samples::random_runs(&system, rng)) {
            let case = format!("{case} at {:?} after {:?}", sample.rates, sample.times);
            assert!(is_kept(&at_rest, &sample, rng) && is_kept(&all, &sample, rng), "{case}");
            if sample.error.is_zero() {
                assert!(is_kept(&ends, &sample, rng), "{case}");
                sample.state.iter().for_each(|state| check_figures(&all, &oracle, state, &case));
            }
            *(if sample.error.is_zero() { &mut endstates } else { &mut limits }) += 1;
        }
    }
    assert!(endstates > 3 * networks() && limits > networks() / 10);
}

/// Single orderings are quick even in long fractions, so this can try many networks.
#[test]
fn no_endstate_falls_outside_the_bounds_at_extreme_amounts() {
    let mut compared = Compared::at_least(networks() as usize / 2);
    for seed in 0..networks() {
        let ((network, model), rng) = (case(seed), &mut Rng::with_seed(seed));
        let system = System::new(&random::extreme(&network, seed), model);
        let ended = samples::random_run(&system, rng).filter(|sample| sample.error.is_zero());
        let Some(sample) = compared.some(ended) else { continue };
        let books = Books::new(&system, &Default::default());
        for subject in [Subject::Endstates, Subject::LongRun] {
            assert!(is_kept(&Rules::new(&books, subject), &sample, rng), "seed {seed}");
        }
    }
}

/// The bound must hold at every pause. With a cutoff just above the optimum, assumptions are hardened.
#[test]
fn the_cores_bound_the_counts() {
    let mut met = 0;
    for seed in 0..networks() {
        let (network, model) = case(seed);
        let network = if seed % 3 == 0 {
            with_senior_debts(random::boolean(seed), seed / 3)
        } else {
            network
        };
        let Some(ends) = samples::endstates(&Oracle::new(&network, &model)) else { continue };
        let tuning = if seed % 2 == 0 { Tuning::default() } else { Tuning::random(seed) };
        let books = Books::new(&System::new(&network, model.clone()), &tuning.into());
        let rules =
            Rules::new(&books, [Subject::Endstates, Subject::AtRest][seed as usize % 5 % 2]);
        let case = format!("seed {seed} under {model:?}: {}", to_json(&network));
        let Ok(root) = Propagator::root(&rules) else {
            assert!(ends.is_empty(), "{case}");
            continue;
        };
        for goal in Goal::BOTH {
            let least = ends.iter().map(|end| cost(end, goal)).min().unwrap_or(usize::MAX);
            for cutoff in [usize::MAX, least.saturating_add(1)] {
                let mut extreme = Extreme::new(Learner::new(&rules, &root, &|| false), goal);
                extreme.cut_at(cutoff);
                while !extreme.is_done() {
                    extreme.advance(extreme.work() + 1);
                    assert!(extreme.bound() <= least, "{case}");
                }
                met += u64::from(extreme.bound() == least);
            }
        }
    }
    assert!(met > 2 * networks(), "only {met} bounds were met");
}

#[test]
fn no_fair_loop_falls_outside_the_bounds_for_every_ordering() {
    let mut loops = 0;
    for seed in 0..2 * networks() {
        let ((network, model), rng) = (case(seed), &mut Rng::with_seed(seed));
        let network =
            if seed % 2 == 0 { random::maybe_real(random::restless(seed), seed) } else { network };
        let oracle = Oracle::new(&network, &model);
        let tuning = if seed % 3 == 0 { Tuning::random(seed) } else { Tuning::default() };
        let books = Books::new(&System::new(&network, model.clone()), &tuning.into());
        let (rules, case) = (Rules::new(&books, Subject::LongRun), format!("seed {seed}"));
        for sample in samples::loops(&oracle, rng) {
            assert!(is_kept(&rules, &sample, rng), "{case}");
            sample.state.iter().for_each(|state| check_figures(&rules, &oracle, state, &case));
            loops += 1;
        }
    }
    assert!(loops > networks() / 4, "only {loops} loops");
}

/// Two banks each have 1, owe 5, and hold a swap of weight 10 on the other. The least change to either
/// rate would drive them apart.
#[test]
fn an_unstable_equilibrium_is_kept() {
    let (banks, weight) = (2, 10);
    let mut builder = NetworkBuilder::new();
    let bank = |at| Bank::new(format!("b{at}")).with_assets(1).with_external_liabilities(5);
    let ids: Vec<BankId> = (0..banks).map(|at| builder.bank(bank(at)).unwrap()).collect();
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    for &buyer in &ids {
        for &other in ids.iter().filter(|&&other| other != buyer) {
            builder.swap(source, buyer, other, weight).unwrap();
        }
    }
    let books = Books::new(
        &System::new(&builder.build().unwrap(), Model::reversible()),
        &Default::default(),
    );
    let cover = weight * (banks as i64 - 1);
    let mut rates = vec![Number::fraction(1 + cover, 5 + cover); banks];
    rates.push(Number::ONE);
    let (error, times) = (Number::ZERO, vec![0; banks + 1]);
    let sample = Sample { rates, others: Vec::new(), error, times, state: None };
    assert!(is_kept(&Rules::new(&books, Subject::AtRest), &sample, &mut Rng::with_seed(0)));
}

/// Banks u and v rescue each other, and a default leaves nothing. Returns the source of swaps too.
fn rivals(builder: &mut NetworkBuilder) -> [BankId; 3] {
    builder.default_costs(DefaultCosts::new(Number::ZERO, Number::ZERO).unwrap());
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    let [u, v] =
        ["u", "v"].map(|it| builder.bank(Bank::new(it).with_external_liabilities(1)).unwrap());
    builder.swap(source, u, v, 1).unwrap();
    builder.swap(source, v, u, 1).unwrap();
    [source, u, v]
}

/// The bounds on the defaults and on the survivors at rest, with no witness to hide a fault.
fn final_bounds(builder: NetworkBuilder) -> [usize; 2] {
    let system = System::new(&builder.build().unwrap(), Model::reversible());
    let books = Books::new(&system, &Default::default());
    let rules = Rules::new(&books, Subject::AtRest);
    let root = Propagator::root(&rules).ok().unwrap();
    Goal::BOTH.map(|goal| {
        let mut extreme = Extreme::new(Learner::new(&rules, &root, &|| false), goal);
        while !extreme.is_done() {
            extreme.advance(u64::MAX);
        }
        extreme.bound()
    })
}

/// Only the formula knows that the three survive at their ties, so they are all charged alike.
#[test]
fn followers_with_one_literal_each_count() {
    let mut builder = NetworkBuilder::new();
    let [source, u, v] = rivals(&mut builder);
    let lost = builder.bank(Bank::new("lost").with_external_liabilities(1)).unwrap();
    let leader = builder.bank(Bank::new("leader")).unwrap();
    for reference in [u, v] {
        builder.swap(source, leader, reference, 2).unwrap();
    }
    for name in ["a", "b", "c"] {
        let follower = builder.bank(Bank::new(name).with_external_liabilities(1)).unwrap();
        builder.debt(leader, follower, 1).unwrap();
        builder.swap(source, follower, lost, 1).unwrap();
    }
    assert_eq!(final_bounds(builder), [3, 5]);
}

#[test]
fn a_shortfall_below_the_smallest_float_amount_is_a_default() {
    let mut builder = NetworkBuilder::new();
    rivals(&mut builder);
    let [assets, owed] = ["2e-50", "2.5e-50"].map(|it| it.parse::<Number>().unwrap());
    builder.bank(Bank::new("tiny").with_assets(assets).with_external_liabilities(owed)).unwrap();
    assert_eq!(final_bounds(builder), [2, 2]);
}
