//! No rule may lose an outcome. These tests look inside, since in a report the witnesses of a small
//! network would make up for a bound that is wrong.

mod samples;

use fastrand::Rng;
use seqclear_model::{Bank, BankId, Model, Network, NetworkBuilder, Number, System};
use seqclear_oracle::random::{self, Family};
use seqclear_oracle::{Compared, Oracle, State, models, to_json, variant};

use super::{
    Books, Branching, Claim, Clauses, Cutoff, Expanded, Node, Propagator, Rules, Subject, expand,
};
use crate::algebra::{Interval, exact};
use crate::answer::Goal;
use crate::support::{Budget, Threads};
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

/// The claim or its negation, whichever is true.
fn truth(claim: Claim, sample: &Sample) -> Option<Claim> {
    Some(match claim {
        Claim::Fate { bank, .. } => Claim::Fate { bank, defaults: sample.defaults(bank)? },
        Claim::Before { first, second, .. } => {
            Claim::Before { first, second, holds: sample.times[first] < sample.times[second] }
        }
    })
}

fn cost(sample: &Sample, goal: Goal) -> usize {
    let may_cost = |&bank: &usize| sample.defaults(bank) != Some(goal == Goal::Most);
    (0..sample.rates.len()).filter(may_cost).count()
}

/// Goes down to a leaf, by true claims and by splits. Returns whether the outcome stayed inside.
fn is_kept(rules: &Rules, sample: &Sample, rng: &mut Rng) -> bool {
    let goal = Goal::BOTH[rng.usize(..2)];
    let cutoff =
        if rng.bool() { Cutoff::NONE } else { Cutoff { goal, cost: cost(sample, goal) + 1 } };
    let budget = Budget::standard();
    let mut propagator = Propagator::new(rules, cutoff);
    let mut next = Propagator::root(rules).ok();
    while let Some(node) = next.filter(|node| contains(node, sample)) {
        let claim = rng.choice(node.open_claims(rules.books)).and_then(|it| truth(it, sample));
        next = match claim.filter(|_| rng.u8(..3) > 0) {
            Some(claim) => propagator.assume(&node, claim).ok(),
            None => match expand(rules, &mut propagator, node, cutoff.goal, &budget).unwrap() {
                None => None,
                Some(Expanded::Leaf(leaf)) => {
                    return Propagator::polished(rules, *leaf)
                        .is_ok_and(|it| contains(&it, sample));
                }
                Some(Expanded::Split(halves, bound)) => {
                    assert!(bound <= cost(sample, cutoff.goal));
                    let mut inside = halves.into_iter().filter(|half| contains(half, sample));
                    match (inside.next(), inside.next()) {
                        // A limit so near to rate 1 that either half may be the one.
                        (Some(_), Some(_)) if !sample.error.is_zero() => return true,
                        (only, _) => only,
                    }
                }
            },
        };
    }
    false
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

#[test]
fn branching_and_clauses_bound_the_counts() {
    let (budget, threads) = (Budget::standard(), Threads::new(1));
    let (mut met, mut learnt) = (0, 0);
    for seed in 0..networks() {
        let (network, model) = case(seed);
        let network =
            if seed % 2 == 0 { with_senior_debts(random::boolean(seed), seed) } else { network };
        let Some(ends) = samples::endstates(&Oracle::new(&network, &model)) else { continue };
        let books = Books::new(&System::new(&network, model.clone()), &Default::default());
        let rules = Rules::new(&books, Subject::Endstates);
        let case = format!("seed {seed} under {model:?}: {}", to_json(&network));
        for goal in Goal::BOTH {
            let least = ends.iter().map(|end| cost(end, goal)).min().unwrap_or(usize::MAX);
            let mut branching = Branching::new(goal, Propagator::root(&rules).ok());
            while !branching.is_done() {
                branching.advance(&rules, u64::MAX, &threads, &budget).unwrap();
                branching.leaves.clear();
            }
            assert!(branching.bound() <= least, "{case}");
            met += u64::from(branching.bound() == least);
            // With a cutoff just above the optimum, the last step is taken with hardened clauses.
            for cutoff in [usize::MAX, least, least.saturating_add(1)] {
                let Some(mut clauses) = Clauses::new(&rules, goal, &|| false) else { continue };
                clauses.advance(u64::MAX, cutoff);
                assert!(clauses.bound() <= least, "{case}");
                learnt += u64::from(clauses.bound() == least);
            }
        }
    }
    assert!(met > networks() && learnt > networks(), "{met} and {learnt} bounds were met");
}

#[test]
fn no_fair_loop_falls_outside_the_bounds_for_every_ordering() {
    let mut loops = 0;
    for seed in 0..2 * networks() {
        let ((network, model), rng) = (case(seed), &mut Rng::with_seed(seed));
        let network =
            if seed % 2 == 0 { random::maybe_real(random::restless(seed), seed) } else { network };
        let oracle = Oracle::new(&network, &model);
        let books = Books::new(&System::new(&network, model.clone()), &Default::default());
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
