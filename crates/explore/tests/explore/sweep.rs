//! Each row of a sweep against the oracle on the network that it stands for.

use seqclear_explore::{Basis, Shock, StopReason, SweepError, SweepOptions, Verdict, sweep};
use seqclear_model::{BankId, Model, Network, Number};
use seqclear_oracle::cases::figure;
use seqclear_oracle::{Cap, Oracle, models, random};

fn shocked(network: &Network, shocks: &[&Shock]) -> Network {
    let mut shocked = network.clone();
    for bank in network.bank_ids() {
        let of = |whom| shocks.iter().find(|shock| shock.bank == whom);
        if let Some(shock) = of(Some(bank)).or(of(None)) {
            shocked.shock(bank, &shock.share).unwrap();
        }
    }
    shocked
}

#[test]
fn every_row_agrees_with_the_oracle_even_when_cut_short() {
    let (mut exact, mut open) = (0, 0);
    for (at, (name, network)) in random::networks(0..24).enumerate() {
        let model = &models()[at % 6].1;
        let mut options = SweepOptions::default();
        options.shares = vec![Number::ONE, Number::ZERO, Number::fraction(1, 2)];
        options.each_bank = at % 4 < 2;
        let bank = (at % 4 != 0).then_some(BankId::new(1));
        options.fixed = vec![Shock { bank, share: Number::fraction(1, 4) }];
        (options.search.threads, options.search.limits.max_bits) = (3, 64);
        options.search.limits.max_states = 2000;
        let whole = sweep(&network, model, &options).unwrap();
        assert_eq!(whole.rows.len(), options.scenarios(&network));
        options.search.threads = 1;
        assert_eq!(sweep(&network, model, &options).unwrap(), whole, "{name}");
        options.search.limits.max_states = 2;
        let cut = sweep(&network, model, &options).unwrap();
        assert_eq!(cut.is_complete(), cut.rows.iter().all(|row| row.is_complete()));

        for (row, cut) in whole.rows.iter().zip(&cut.rows) {
            let case = format!("{name} under {model}: {row:?}, {cut:?}");
            let network = shocked(&network, &[&row.shock, &options.fixed[0]]);
            let Some(graph) = Oracle::new(&network, model).explore(Cap::QUICK) else { continue };
            let sets: Vec<_> = graph.outcomes().into_keys().collect();
            let counts = || sets.iter().map(Vec::len);
            let (fewest, most) = (counts().min().unwrap(), counts().max().unwrap());
            let (found, cut) = (row.summary.as_ref().unwrap(), cut.summary.as_ref().unwrap());
            assert_eq!(found.stabilizes.to_string(), graph.verdict().to_string(), "{case}");
            assert_eq!(found.endstate_count, Some(graph.endstates().len().into()), "{case}");
            assert_eq!(
                [found.exact_fewest(), found.exact_most()],
                [fewest, most].map(Some),
                "{case}"
            );
            let is_sure = |bank: &BankId| sets.iter().all(|set| set.contains(bank));
            assert!(network.bank_ids().filter(is_sure).eq(found.surely_default.clone()), "{case}");
            assert!(cut.surely_default.iter().all(is_sure), "{case}");
            assert!(cut.fewest.contains(&fewest), "{case}");
            assert!(cut.most.contains(&most), "{case}");
            exact += 1;
            open += usize::from(cut.exact_fewest().and(cut.exact_most()).is_none());
        }
    }
    assert!(exact >= 500 && open >= 50, "{exact} rows, of which {open} were left open");
}

#[test]
fn without_an_endstate_the_defaults_of_the_limit_are_counted() {
    let swept = sweep(&figure("fig11"), &Model::reversible(), &SweepOptions::default()).unwrap();
    let found = swept.rows[0].summary.as_ref().unwrap();
    assert_eq!((found.stabilizes, found.basis), (Verdict::Never, Basis::Limit));
    assert_eq!((found.exact_fewest(), found.exact_most()), (Some(3), Some(3)));
}

#[test]
fn a_cancelled_sweep_still_names_its_scenarios() {
    let (network, mut options) = (figure("fig03"), SweepOptions::default());
    options.each_bank = true;
    options.search.monitor.cancel();
    let swept = sweep(&network, &Model::reversible(), &options).unwrap();
    assert_eq!(swept.stop_reason, Some(StopReason::Interrupted));
    assert!(swept.rows.iter().map(|row| row.shock.bank).eq(network.bank_ids().map(Some)));
    assert!(swept.rows.iter().all(|row| row.summary.is_none()));
}

#[test]
fn bad_settings_are_refused() {
    let refusal = |shares| {
        let mut options = SweepOptions::default();
        (options.shares, options.each_bank) = (shares, true);
        sweep(&figure("fig03"), &Model::reversible(), &options).unwrap_err()
    };
    assert_eq!(refusal(vec![2.into()]), SweepError::NotAShare(2.into()));
    assert_eq!(refusal(vec![Number::ONE; 25_001]), SweepError::TooManyScenarios(100_004));
}

#[test]
fn a_market_has_a_verdict_where_that_is_cheap_and_is_not_searched_for_one() {
    let row = |banks, seed, share| {
        let mut options = SweepOptions::default();
        options.shares = vec![Number::fraction(share, 100)];
        let network = seqclear_gadgets::dealers(banks, 5 * banks, seed).unwrap();
        let row = sweep(&network, &Model::reversible(), &options).unwrap().rows.remove(0);
        row.summary.map(|it| (it.stabilizes, it.stop_reason))
    };
    assert_eq!(row(400, 0, 0), Some((Verdict::Always, None)));
    assert_eq!(row(25, 2194, 4), Some((Verdict::Unknown, Some(StopReason::Inconclusive))));
}
