//! Precision, later freezing and expected swaps, against the oracle.

use seqclear_explore::{Reduce, Verdict};
use seqclear_model::{Model, Number};
use seqclear_oracle::random::Family;
use seqclear_oracle::{Cap, cases, networks, variant};

use crate::agree::Truth;
use crate::reductions::small;
use crate::support::{SEARCHES, options};

#[test]
fn random_networks_agree() {
    let mut finished = 0;
    for seed in 0..4 * networks() as u64 {
        let debts = || (format!("debts seed {seed}"), Family::DebtOnly.network(seed));
        let ((name, network), model) =
            (if seed % 7 == 0 { debts() } else { small(seed) }, variant(seed));
        let name = format!("{name}, {model:?}");
        if let Some(truth) = Truth::new(&name, &network, &model, Cap::QUICK) {
            for reduce in [Reduce::Off, Reduce::On] {
                truth.check_complete(&options(reduce, SEARCHES[finished % 2], 1));
            }
            finished += 1;
        }
    }
    assert!(finished > 2 * networks(), "the oracle finished only {finished} times");
}

fn check(figure: &str, model: &Model) -> seqclear_explore::Exploration {
    let truth = Truth::new(figure, &cases::figure(figure), model, Cap::default()).unwrap();
    truth.check_complete(&options(Reduce::Auto, SEARCHES[0], 1))
}

#[test]
fn a_precision_ends_convergence() {
    let model = Model::reversible().with_precision(Number::fraction(1, 10_000)).unwrap();
    assert_eq!(check("fig11", &model).stabilizes, Verdict::Always);
}

#[test]
fn freezing_at_the_third_default_ends_the_loop_of_figure_2() {
    let model = Model::reversible().with_freezing_after(3.try_into().unwrap());
    let found = check("fig02", &model);
    assert_eq!(found.stabilizes, Verdict::Always);
    assert!(found.shortest > Some(8), "it goes round twice first");
}

#[test]
fn expected_swaps_hide_or_invent_the_defaults_of_figure_3() {
    for (share, defaults) in [(Number::ONE, 0), (Number::ZERO, 2)] {
        let found = check("fig03", &Model::reversible().with_expected_swaps(share).unwrap());
        assert_eq!((found.endstates.len(), found.endstates[0].defaults.len()), (1, defaults));
    }
}
