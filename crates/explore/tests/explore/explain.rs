//! Explanations of steps, and orderings that are cut down to one bank's, on the oracle's steps.

use fastrand::Rng;
use num_rational::BigRational;
use seqclear_explore::{Options, Playback};
use seqclear_model::{Assets, BankId, Explainer, Explanation, Model, Network, Number, System};
use seqclear_oracle::random::{market, maybe_real};
use seqclear_oracle::{Compared, Oracle, models, seeds, variant};

use crate::reductions::small;

/// A network under a model, and each step of a random ordering with its rate.
fn case(seed: u64) -> (Network, Model, Vec<(BankId, Number)>) {
    let network = if seed.is_multiple_of(3) { market(seed) } else { small(seed).1 };
    let network = maybe_real(network, seed);
    let model = models().get(seed as usize % 8).map_or_else(|| variant(seed), |it| it.1.clone());
    let (oracle, mut rng) = (Oracle::new(&network, &model), Rng::with_seed(seed));
    let (mut state, mut steps) = (oracle.initial_state(), Vec::new());
    while let Some((bank, next)) = rng.choice(oracle.steps(&state)).filter(|_| steps.len() < 12) {
        steps.push((bank, Number::from(&next.rates[bank.index()])));
        // Each step can multiply the length.
        if next.rates[bank.index()].denom().bits() > 64 {
            break;
        }
        state = next;
    }
    (network, model, steps)
}

fn explanations(system: &System, steps: &[(BankId, Number)]) -> Vec<Explanation> {
    let mut explainer = Explainer::new(system).unwrap();
    steps.iter().map(|(bank, rate)| explainer.step(*bank, rate.clone()).unwrap()).collect()
}

/// What the bank has, and what it owes.
fn totals(why: &Explanation) -> [Number; 2] {
    let Assets::Finite(assets) = &why.sheet.assets else { panic!("such a bank never announces") };
    [assets.clone(), why.sheet.liabilities.clone()]
}

#[test]
fn the_causes_account_for_each_step() {
    let mut caused = Compared::at_least(500);
    for seed in seeds(600) {
        let (network, model, steps) = case(seed);
        let system = System::new(&network, model.clone());
        let (whys, start) = (explanations(&system, &steps), system.initial_state());
        for (at, ((bank, rate), why)) in steps.iter().zip(&whys).enumerate() {
            let since = steps[..at].iter().rposition(|step| step.0 == *bank);
            assert_eq!(why.since, since.map(|at| at + 1), "seed {seed}");
            assert!(since.is_none() || !why.causes.is_empty(), "seed {seed}");

            // The amounts that the bank last went by, with the changes, are those that it has now.
            let mut first = why.clone();
            first.sheet = system.balance_sheet(&start, *bank);
            let mut sums = totals(since.map_or(&first, |since| &whys[since]));
            for cause in &why.causes {
                sums[usize::from(cause.entry.is_owed())] += &(&cause.to - &cause.from);
                let is_since = |&(by, step): &(BankId, usize)| {
                    steps[step - 1].0 == by && (why.since.unwrap_or(1)..=at).contains(&step)
                };
                assert!(cause.through.iter().all(is_since), "seed {seed}");
                assert!(
                    !cause.through.is_empty()
                        || since.is_none() && model.to_string().contains("smart")
                );
                caused.count_if(true);
            }
            assert_eq!(sums, totals(why), "seed {seed}");

            // And they give the rate that the oracle has.
            let Assets::Finite(external) = &network.bank(*bank).assets else { unreachable!() };
            let payout = system.payout(*bank);
            let exact = payout.rate(&(&sums[0] - external), &(&sums[1] - payout.senior()));
            let step = model.precision().filter(|_| !exact.is_one());
            assert_eq!(
                &step.map_or(exact.clone(), |step| exact.round_down(step)),
                rate,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_steps_behind_a_bank_replay_with_the_same_amounts() {
    let mut shorter = Compared::at_least(300);
    for seed in seeds(600) {
        let (network, model, steps) = case(seed);
        let (system, oracle) =
            (System::new(&network, model.clone()), Oracle::new(&network, &model));
        let (whys, ordering) =
            (explanations(&system, &steps), Vec::from_iter(steps.iter().map(|it| it.0)));
        let played =
            Playback::new(&network, &model, ordering.clone(), &[], &Options::default()).unwrap();
        for bank in network.bank_ids() {
            let kept = played.steps_behind(bank).unwrap();
            assert_eq!(kept.last().copied(), ordering.iter().rposition(|&it| it == bank));
            let cut = Vec::from_iter(kept.iter().map(|&at| steps[at].clone()));
            let mut state = oracle.initial_state();
            for ((bank, rate), (&at, why)) in
                cut.iter().zip(kept.iter().zip(explanations(&system, &cut)))
            {
                state =
                    oracle.replay_from(state, &[*bank]).unwrap_or_else(|_| panic!("seed {seed}"));
                assert_eq!(state.rates[bank.index()], BigRational::from(rate), "seed {seed}");
                assert_eq!(totals(&why), totals(&whys[at]), "seed {seed}");
            }
            shorter.count_if(kept.last().is_some_and(|last| last + 1 > kept.len()));
        }
    }
}
