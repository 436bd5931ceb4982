//! The proof on intervals, against the naive explorer where that can follow the turns exactly.

use fastrand::Rng;
use seqclear_model::{BankId, Number, System};
use seqclear_oracle::{Cap, Compared, Oracle, ReplayError, models, random, scaled, seeds, variant};

use super::Repetition;
use crate::algebra::exact;
use crate::bounds::fates::Books;
use crate::runs::EnclosedRun;
use crate::support::Budget;

#[test]
fn turns_on_intervals_come_to_what_exact_ones_do() {
    let budget = Budget::standard();
    let [mut loops, mut unfair] = [40, 10].map(|least| Compared::at_least(scaled(least) as usize));
    for seed in seeds(1500) {
        let rng = &mut Rng::with_seed(!seed);
        let network = if rng.bool() { random::market(seed) } else { random::restless(seed) };
        let network = random::maybe_real(network, seed);
        let model = models()
            .get(rng.usize(..3 + seed as usize % 2 * 5))
            .map_or(variant(seed), |it| it.1.clone());
        let oracle = Oracle::new(&network, &model);
        let books = Books::new(&System::new(&network, model.clone()), &Default::default());
        let (Some(run), Some(_)) = (EnclosedRun::new(&books), oracle.explore(Cap::QUICK)) else {
            continue;
        };
        let mut turns = Vec::from_iter(0..network.banks().len());
        turns.extend((0..rng.usize(..3)).map(|_| rng.usize(..network.banks().len())));
        rng.shuffle(&mut turns);
        turns.truncate(turns.len() - usize::from(rng.u8(..8) == 0));
        let Some(found) = Repetition::after_enclosed(&run, &turns, &mut 0, &budget).unwrap() else {
            continue;
        };

        let (turns, case) =
            (Vec::from_iter(turns.into_iter().map(BankId::new)), format!("seed {seed}"));
        let late = match oracle.take_turns(oracle.initial_state(), &turns) {
            Err(ReplayError::PassedOver(_)) => {
                unfair.count_if(true);
                assert!(found.passed_over().is_some(), "{case}");
                continue;
            }
            late => late.unwrap(),
        };
        assert!(found.passed_over().is_none_or(|(_, is_proven)| !is_proven), "{case}");
        let settles = late.iter().all(|state| *state == late[0]);
        assert!(found.settles.is_none_or(|own| own == settles), "{case}");
        for (bank, figures) in found.figures.unwrap().banks.iter().enumerate() {
            let rates = || late.iter().map(|state| Number::from(&state.rates[bank]));
            let fates = [true, false].map(|is_one| rates().any(|rate| rate.is_one() == is_one));
            assert_eq!(found.fates[bank], fates, "{case}");
            let range = exact(figures.rate.low)..=exact(figures.rate.high);
            assert!(rates().all(|rate| range.contains(&rate)), "{case}");
        }
        loops.count_if(!settles);
    }
}
