//! Sweeps over tables of losses, their accounts and their harm, against the oracle and `outcomes`.

use std::ops::RangeInclusive;
use std::sync::Arc;

use fastrand::Rng;
use seqclear_explore::{
    BankGroup, OutcomeOptions, Shock, StopReason, Summary, SweepError, SweepOptions, Verdict,
    outcomes, sweep, sweep_from_parts, sweep_part,
};
use seqclear_model::{
    Assets, Bank, BankId, Baseline, Loss, Model, Network, NetworkBuilder, NetworkError, Number,
    ReferenceId, Stress,
};
use seqclear_oracle::cases::figure;
use seqclear_oracle::{Cap, Oracle, State, models, random};

/// Losses and gains, as amounts and as shares, and for half of the seeds other recoveries.
fn stress(network: &Network, seed: u64) -> Stress {
    let rng = &mut Rng::with_seed(seed);
    let mut losses = Vec::new();
    for (id, bank) in network.bank_ids().zip(network.banks()) {
        let share = Number::fraction(rng.choice([-2, 0, 0, 1, 2, 4]).unwrap(), 4);
        losses.push(match (&bank.assets, rng.u8(..8)) {
            (_, 0) => (id, Loss::Amount(Number::fraction(-1, 2))),
            (Assets::Finite(assets), 1..4) => (id, Loss::Amount(assets * &share)),
            _ => (id, Loss::Share(share)),
        });
    }
    let references = 0..if rng.bool() { network.references().len() } else { 0 };
    let recovery = |at| (ReferenceId::new(at), Number::fraction(rng.i64(0..=2), 2));
    Stress { name: format!("seed {seed}"), losses, recoveries: references.map(recovery).collect() }
}

/// Half of them take the path of a large network, which solves nothing exactly.
fn settings(is_large: bool) -> SweepOptions {
    let mut options = SweepOptions::default();
    (options.search.limits.max_bits, options.search.limits.max_states) = (64, 2000);
    options.search.threads = 1;
    if is_large {
        Arc::make_mut(&mut options.search.tuning).small_network = 0;
    }
    options
}

/// What the oracle says of one bank in an endstate.
struct Books {
    defaults: bool,
    is_below_floor: bool,
    destroyed: Number,
    /// None if infinite.
    equity: Option<Number>,
    senior_loss: Number,
    outside_loss: Number,
}

fn books(oracle: &Oracle, state: &State) -> Vec<Books> {
    let network = oracle.network();
    let of = |bank: BankId| {
        let (own, rate) = (network.bank(bank), Number::from(&state.rates[bank.index()]));
        let estate = oracle.estate_of(state, bank).map(Number::from);
        let assets = oracle.balance_sheet(state, bank).0.map(Number::from);
        let uncovered = estate.as_ref().map(|estate| &own.senior_liabilities - estate);
        Books {
            defaults: !rate.is_one(),
            is_below_floor: rate.is_one() && estate.is_some(),
            destroyed: assets.zip(estate).map_or(Number::ZERO, |(had, has)| &had - &has),
            equity: oracle.equity(state, bank).map(Number::from),
            senior_loss: uncovered.unwrap_or(Number::ZERO).max(Number::ZERO),
            outside_loss: &own.external_liabilities * &(&Number::ONE - &rate),
        }
    };
    network.bank_ids().map(of).collect()
}

/// The books of every endstate, and the verdict. None if there are too many states.
fn endstates(network: &Network, model: &Model) -> Option<(Vec<Vec<Books>>, String)> {
    let oracle = Oracle::new(network, model);
    let graph = oracle.explore(Cap::QUICK)?;
    let ends = graph.terminal_states().map(|at| books(&oracle, &graph.states[at]));
    Some((ends.collect(), graph.verdict().to_string()))
}

fn sum(amounts: impl Iterator<Item = Number>) -> Number {
    amounts.fold(Number::ZERO, |sum, amount| &sum + &amount)
}

fn holds(group: &BankGroup, marks: impl Iterator<Item = bool>) -> bool {
    let marks = Vec::from_iter(marks);
    group.count.contains(&marks.iter().filter(|&&mark| mark).count())
        && group.surely.iter().all(|bank| marks[bank.index()])
}

fn assert_holds(found: &Summary, before: &Oracle, after: &Oracle, end: &[Books], case: &str) {
    let targets = after.targets(&after.initial_state());
    // Under the plain rule, the first targets are those with every other bank paying in full.
    let alone = |at: usize| !Number::from(&targets[at]).is_one();
    let defaults = || end.iter().map(|bank| bank.defaults).enumerate();
    assert!(holds(&found.from_shock, defaults().map(|(at, it)| it && alone(at))), "{case}");
    assert!(holds(&found.by_contagion, defaults().map(|(at, it)| it && !alone(at))), "{case}");
    assert!(holds(&found.below_floor, end.iter().map(|bank| bank.is_below_floor)), "{case}");

    let split = found.split.as_ref().expect(case);
    let total = |of: fn(&Books) -> &Number| sum(end.iter().map(of).cloned());
    assert!(split.destroyed.contains(&total(|bank| &bank.destroyed)), "{case}");
    assert!(split.senior.contains(&total(|bank| &bank.senior_loss)), "{case}");
    assert!(split.outside.contains(&total(|bank| &bank.outside_loss)), "{case}");
    let lost = |(bank, end): (BankId, &Books)| {
        let (assets, liabilities) = before.balance_sheet(&before.initial_state(), bank);
        Some(&Number::from(assets? - liabilities) - end.equity.as_ref()?)
    };
    let owners: Option<Vec<_>> = before.network().bank_ids().zip(end).map(lost).collect();
    assert!(owners.is_none_or(|all| split.owners.contains(&sum(all.into_iter()))), "{case}");
}

fn overlap(a: &RangeInclusive<Number>, b: &RangeInclusive<Number>) -> bool {
    a.start() <= b.end() && b.start() <= a.end()
}

#[test]
fn every_row_agrees_with_the_oracle_and_with_outcomes() {
    let (mut compared, mut enclosed) = (0, 0);
    for (at, (name, unshocked)) in random::networks(0..14).enumerate() {
        let (seed, model) = (at as u64, &models()[at / 6 % 6].1);
        let unshocked = if at % 2 == 0 { random::real(&unshocked, seed) } else { unshocked };
        let base = unshocked.under(&Stress { losses: Vec::new(), ..stress(&unshocked, !seed) });
        let (base, mut options) = (base.unwrap(), settings(at / 6 % 2 == 1));
        options.unshocked = Some(unshocked.clone());
        options.stresses = Vec::from_iter((0..3).map(|own| stress(&base, 3 * seed + own)));
        let share = Number::fraction(at as i64 % 5 / 4, 4);
        options.fixed = vec![Shock { bank: None, share: share.clone() }];
        let whole = sweep(&base, model, &options).unwrap();
        options.search.threads = 3;
        assert_eq!(sweep(&base, model, &options).unwrap(), whole, "{name}");

        for (row, stress) in whole.rows.iter().zip(&options.stresses) {
            let (case, found) =
                (format!("{name}, {model}: {row:?}"), row.summary.as_ref().unwrap());
            assert_eq!(row.name.as_ref(), Some(&stress.name));
            let mut network = base.under(stress).unwrap();
            base.bank_ids().for_each(|bank| network.shock(bank, &share).unwrap());
            let Some((ends, verdict)) = endstates(&network, model) else { continue };
            let is_known = found.stabilizes != Verdict::Unknown;
            assert!(!is_known || found.stabilizes.to_string() == verdict, "{case}");
            let [before, after] =
                [&unshocked, &network].map(|it| Oracle::new(it, &Model::reversible()));
            ends.iter().for_each(|end| assert_holds(found, &before, &after, end, &case));

            let mut alone = OutcomeOptions::default();
            alone.search = options.search.clone();
            let alone = outcomes(&network, model, &alone);
            assert_eq!(*found.fewest.start(), alone.fewest.bound, "{case}");
            assert_eq!(*found.most.end(), alone.most.bound, "{case}");
            let impact = Baseline::new(&unshocked, model).impact(&network);
            let (own, other) =
                (found.split.as_ref().unwrap(), alone.accounts.unwrap().split(&impact));
            assert!(own.shock == other.shock && overlap(&own.owners, &other.owners), "{case}");
            compared += 1;
            enclosed += usize::from(!network.has_swaps() && own.owners.start() != own.owners.end());
        }
    }
    assert!(compared >= 150 && enclosed >= 5, "{compared} rows, {enclosed} on intervals");
}

/// The oracle cannot follow a cycle to its limit, but the exact solve of a small network can.
#[test]
fn bounds_from_both_sides_agree_with_the_exact_clearing() {
    let (mut verdicts, mut enclosed) = (Vec::new(), 0);
    for seed in 0..120 {
        let network = random::Family::DebtOnly.network(seed);
        let network = if seed % 4 > 0 { random::real(&network, seed) } else { network };
        let network = if seed % 10 == 0 { random::extreme(&network, seed) } else { network };
        let [exact, quick] = [false, true].map(|is_large| {
            let mut options = settings(is_large);
            options.search.limits = <_>::default();
            options.stresses = Vec::from_iter((0..4).map(|own| stress(&network, 4 * seed + own)));
            sweep(&network, &Model::reversible(), &options).unwrap().rows
        });
        for (exact, quick) in exact.iter().zip(&quick) {
            let case = format!("seed {seed}: {exact:?}, {quick:?}");
            let [exact, quick] = [exact, quick].map(|row| row.summary.as_ref().unwrap());
            assert_eq!(quick.stop_reason, None, "{case}");
            assert_eq!(exact.surely_default, quick.surely_default, "{case}");
            assert_eq!(exact.endstate_count, quick.endstate_count, "{case}");
            // Where the verdict turns on fairness, only a small network is searched for it.
            let is_open =
                quick.stabilizes == Verdict::Unknown && exact.stabilizes != Verdict::Never;
            assert!(exact.stabilizes == quick.stabilizes || is_open, "{case}");
            let [exact_split, split] = [exact, quick].map(|it| it.split.as_ref().unwrap());
            assert!(overlap(&exact_split.owners, &split.owners), "{case}");
            assert!(overlap(&exact_split.destroyed, &split.destroyed), "{case}");
            assert!(overlap(&exact_split.senior, &split.senior), "{case}");
            assert!(overlap(&exact_split.outside, &split.outside), "{case}");
            enclosed += usize::from(exact_split != split);
            verdicts.push(quick.stabilizes);
        }
    }
    assert!(enclosed >= 100, "{enclosed} rows on intervals");
    assert!(verdicts.contains(&Verdict::Never) && verdicts.contains(&Verdict::Always));
}

#[test]
fn a_large_cycle_of_defaults_is_enclosed_even_in_a_small_network() {
    let mut builder = NetworkBuilder::new();
    let bank = |at: i64| Bank::new(at.to_string()).with_assets(9 + at).with_senior_liabilities(8);
    let banks = Vec::from_iter((0..12).map(|at| builder.bank(bank(at)).unwrap()));
    let sink = builder.bank(Bank::new("sink")).unwrap();
    for (at, &debtor) in banks.iter().enumerate() {
        builder.debt(debtor, banks[(at + 1) % 12], 7).unwrap();
        builder.debt(debtor, sink, 30).unwrap();
    }
    let (network, model, mut options) =
        (builder.build().unwrap(), Model::reversible(), settings(false));
    options.shares = vec![Number::ZERO];
    let found = sweep(&network, &model, &options).unwrap().rows.remove(0).summary.unwrap();
    assert_eq!((found.exact_most(), found.stabilizes), (Some(12), Verdict::Never));
    // Without a shock or default costs, what the sink loses the others' owners are spared.
    let owners = found.split.unwrap().owners;
    assert!(owners.contains(&Number::ZERO) && owners.start() < owners.end());
    assert!((owners.end() - owners.start()).to_f64() < 1e-6);
}

#[test]
fn the_harm_holds_what_a_shock_adds_at_the_other_banks() {
    let (mut exact, mut harmful) = (0, 0);
    for seed in 0..60 {
        let family = [random::Family::DebtOnly, random::Family::General][seed as usize % 2];
        let (name, at) = (format!("seed {seed}"), seed as usize);
        let network = random::maybe_real(family.network(seed), seed);
        let (model, mut options) = (&models()[at / 2 % 6].1, settings(at % 5 < 2));
        let fixed = Number::fraction(i64::from(at % 7 < 3), 4);
        (options.each_bank, options.fixed) =
            (true, vec![Shock { bank: None, share: fixed.clone() }]);
        let hit = |hit: Option<BankId>| {
            let mut shocked = network.clone();
            for bank in network.bank_ids() {
                shocked.shock(bank, if hit == Some(bank) { &Number::ONE } else { &fixed }).unwrap();
            }
            shocked
        };
        let Some((base, _)) = endstates(&hit(None), model) else { continue };
        for row in sweep(&network, model, &options).unwrap().rows {
            let (case, harm) = (format!("{name}, {model}: {row:?}"), row.harm.as_ref().unwrap());
            let shocked = hit(row.shock.bank);
            if shocked == hit(None) {
                assert_eq!(harm.defaults, 0..=0, "{case}");
                continue;
            }
            let Some((ends, _)) = endstates(&shocked, model) else { continue };
            for (with, without) in
                ends.iter().flat_map(|it| base.iter().map(move |base| (it, base)))
            {
                let mut others = Vec::from_iter(with.iter().zip(without));
                others.remove(row.shock.bank.unwrap().index());
                let more =
                    others.iter().map(|(a, b)| i64::from(a.defaults) - i64::from(b.defaults));
                assert!(harm.defaults.contains(&more.sum()), "{case}");
                let borne =
                    |it: &Books| Some(&(&it.senior_loss + &it.outside_loss) - it.equity.as_ref()?);
                let added = others.iter().map(|(a, b)| Some(&borne(a)? - &borne(b)?));
                let Some(added) = added.collect::<Option<Vec<_>>>() else { continue };
                let (added, loss) = (sum(added.into_iter()), harm.loss.as_ref().unwrap());
                assert!(loss.contains(&added), "{case}: {added}");
                exact += usize::from(loss.start() == loss.end());
                harmful += usize::from(!added.is_zero());
            }
        }
    }
    assert!(exact >= 10 && harmful >= 10, "{exact} exact, {harmful} harmful");
}

#[test]
fn parts_make_up_the_whole() {
    for (at, (name, network)) in random::networks(0..2).enumerate() {
        let (model, mut options) = (Model::reversible(), settings(false));
        match at % 3 {
            0 => options.stresses = Vec::from_iter((0..5).map(|seed| stress(&network, seed))),
            own => options.each_bank = own == 1,
        }
        let part = |own| sweep_part(&network, &model, &options, own, 3).unwrap();
        let mut parts = [0, 1, 2].map(part);
        let joined = |parts: &[String]| sweep_from_parts(&network, &options, parts);
        assert_eq!(joined(&parts), sweep(&network, &model, &options), "{name}");
        assert_eq!(joined(&parts[1..]), Err(SweepError::ForeignPart(1)));
        parts[0].clear();
        assert_eq!(joined(&parts).unwrap().stop_reason, Some(StopReason::Interrupted));
    }
}

#[test]
fn losses_and_baselines_that_do_not_fit_are_refused() {
    let (network, mut options) = (figure("fig01a"), SweepOptions::default());
    let losses = vec![(BankId::new(0), Loss::Amount(1000.into()))];
    options.stresses = vec![Stress { name: "grim".to_owned(), losses, recoveries: Vec::new() }];
    let refusal = |options: &_| sweep(&network, &Model::reversible(), options).unwrap_err();
    let SweepError::Stress { name, error } = refusal(&options) else { panic!() };
    assert!(name == "grim" && matches!(*error, NetworkError::LossAboveAssets { .. }));
    options.unshocked = Some(figure("fig07"));
    assert_eq!(refusal(&options), SweepError::ForeignNetwork);
}
