//! The outcomes of every fair ordering: against the naive explorer, and against long runs in floats.

use std::collections::BTreeSet;

use fastrand::Rng;
use seqclear_explore::{
    BankTable, Fate, Goal, Options, OutcomeExtreme, OutcomeKind, OutcomeOptions, Outcomes,
    StopReason, SweepOptions, Witness, explore, optimize, outcomes, sweep,
};
use seqclear_gadgets::{core_periphery, dealers};
use seqclear_model::{Bank, BankId, Model, Network, NetworkBuilder, Number};
use seqclear_oracle::floats::{Floats, Late};
use seqclear_oracle::{Cap, Compared, State, cases, models, random, scaled, seeds, variant};

use crate::agree::Truth;
use crate::outcomes::{assert_replays, witnesses};
use crate::reductions::small;
use crate::support::shocked;

/// Small networks that the naive explorer finishes, under all models. Many can loop fairly.
fn truths() -> impl Iterator<Item = (u64, Truth)> {
    (0..).filter_map(|seed: u64| {
        let network = match seed % 4 {
            0 => random::market(seed),
            1 => small(seed / 4).1,
            _ => random::restless(seed),
        };
        let model = match Rng::with_seed(!seed).usize(..12) {
            model @ ..6 => models()[model].1.clone(),
            6 | 7 => variant(seed),
            _ => Model::reversible(),
        };
        Some((
            seed,
            Truth::new(&format!("seed {seed} under {model:?}"), &network, &model, Cap::QUICK)?,
        ))
    })
}

fn defaults(states: &[State], is_wanted: impl Fn(usize) -> bool) -> Vec<BankId> {
    let times = |bank: usize| {
        states.iter().filter(|it| it.defaults().iter().any(|it| it.0.index() == bank)).count()
    };
    (0..states[0].rates.len()).filter(|&bank| is_wanted(times(bank))).map(BankId::new).collect()
}

fn assert_is_an_outcome(truth: &Truth, witness: &Witness, case: &str) {
    let end = truth.oracle.replay(witness.ordering.as_ref().unwrap()).expect(case);
    let Some(cycle) = &witness.cycle else {
        assert!(
            truth.oracle.steps(&end).is_empty() || witness.kind == OutcomeKind::Limit,
            "{case}"
        );
        return assert_eq!(defaults(&[end], |times| times > 0), witness.banks, "{case}");
    };
    let late = truth.oracle.take_turns(end, &cycle.turns).expect(case);
    assert_eq!(defaults(&late, |times| times > 0), witness.banks, "{case}");
    assert_eq!(defaults(&late, |times| times == late.len()), cycle.lasting, "{case}");
    assert!(cycle.settles.is_none_or(|it| it == late.iter().all(|it| *it == late[0])), "{case}");
}

/// Checks bounds and fates against these outcomes. They must be `exact` if nothing stopped the search.
fn assert_holds(
    [fewest, most]: [&OutcomeExtreme; 2],
    fates: &[Fate],
    sets: &BTreeSet<&Vec<BankId>>,
    is_exact: bool,
    case: &str,
) {
    let counts = || sets.iter().map(|set| set.len());
    assert!(counts().all(|count| (fewest.bound..=most.bound).contains(&count)), "{case}");
    for (extreme, count) in [(fewest, counts().min()), (most, counts().max())] {
        let best = extreme.best.as_ref();
        assert!(best.is_none_or(|best| sets.contains(&best.banks)), "{case}");
        assert!(
            !is_exact || [Some(extreme.bound), best.map(|it| it.banks.len())] == [count; 2],
            "{case}"
        );
    }
    for (bank, &own) in fates.iter().enumerate().filter(|_| !sets.is_empty()) {
        let fate = match sets.iter().filter(|set| set.contains(&BankId::new(bank))).count() {
            0 => Fate::Survives,
            all if all == sets.len() => Fate::Defaults,
            _ => Fate::DependsOnOrder,
        };
        assert!(own == fate || own == Fate::Undecided && !is_exact, "{case}");
    }
}

pub(crate) fn assert_agrees(truth: &Truth, found: &Outcomes, is_exact: bool) {
    let (case, all) = (&format!("{}: {found:?}", truth.name), truth.graph.outcomes());
    let fates = Vec::from_iter(found.banks.iter().map(|bank| bank.fate));
    assert_holds([&found.fewest, &found.most], &fates, &all.keys().collect(), is_exact, case);
    let ends = BTreeSet::from_iter(all.iter().filter(|(_, kinds)| kinds[0]).map(|it| it.0));
    match &found.at_rest {
        Some(it) => assert_holds([&it.fewest, &it.most], &it.fates, &ends, is_exact, case),
        None => assert!(ends.is_empty(), "{case}"),
    }
    let settles = !truth.graph.has_fair_loop();
    assert!(found.settles == Some(settles) || found.settles.is_none() && !is_exact, "{case}");
    witnesses(found).for_each(|witness| assert_is_an_outcome(truth, witness, case));
    if is_exact {
        assert!(found.is_complete() && found.restless.is_none() == settles, "{case}");
        assert!(all.len() > 20 || found.default_sets_found == all.len(), "{case}");
    }
    let late = truth.graph.late_states();
    for (at, bank) in found.banks.iter().enumerate() {
        let rates = || late.iter().map(|&state| Number::from(&truth.graph.states[state].rates[at]));
        let (low, high) = (rates().min().unwrap(), rates().max().unwrap());
        let proven = bank.proven.as_ref().unwrap();
        assert!(proven.rate.contains(&low) && proven.rate.contains(&high), "{case}");
        assert!(!is_exact || proven.rate == (low..=high), "{case}");
    }
    for state in late.iter().map(|&state| &truth.graph.states[state]) {
        let unpaid = |(bank, _): &(BankId, _)| Number::from(truth.oracle.unpaid(state, *bank));
        let unpaid = state.defaults().iter().map(unpaid).fold(Number::ZERO, |sum, it| &sum + &it);
        assert!(found.unpaid.as_ref().unwrap().contains(&unpaid), "{case}");
    }
    assert_fits_its_samples(found, case);
}

fn assert_fits_its_samples(found: &Outcomes, case: &str) {
    let Some(observed) = &found.observed else { return };
    let counts = found.fewest.bound..=found.most.bound;
    assert!(observed.counts.iter().all(|(count, _)| counts.contains(count)), "{case}");
    assert_eq!(observed.counts.iter().map(|it| it.1).sum::<u64>(), observed.samples, "{case}");
    assert!(found.settles != Some(true) || observed.unsettled == 0, "{case}");
    for (bank, &times) in found.banks.iter().zip(&observed.defaults) {
        assert!(bank.fate != Fate::Defaults || times == observed.samples, "{case}");
        assert!(bank.fate != Fate::Survives || times == 0, "{case}");
    }
}

#[test]
fn outcomes_and_sweep_equal_the_naive_explorer() {
    let (mut looping, mut cut) = (Compared::at_least(scaled(40) as usize), 0);
    for (seed, truth) in truths().take(scaled(400) as usize) {
        let (network, model) = (truth.oracle.network(), truth.oracle.model());
        looping.count_if(truth.graph.has_fair_loop());
        let mut options = OutcomeOptions::default();
        (options.search.threads, options.samples) = (1, Some(4));
        let whole = outcomes(network, model, &options);
        assert_agrees(&truth, &whole, true);
        assert_eq!(whole.observed.as_ref().unwrap().discarded, 0, "{}", truth.name);

        let mut swept = SweepOptions::default();
        (swept.shares, swept.search.threads) = (vec![Number::ZERO], 1);
        let row = sweep(network, model, &swept).unwrap().rows.remove(0).summary.unwrap();
        let counts = [Some(whole.fewest.bound), Some(whole.most.bound)];
        assert_eq!([row.exact_fewest(), row.exact_most()], counts, "{}", truth.name);
        let at_rest = row.at_rest.map(|[fewest, most]| (*fewest.end(), *most.start()));
        assert_eq!(at_rest, whole.at_rest.as_ref().map(|it| (it.fewest.bound, it.most.bound)));
        assert_eq!(
            (row.surely_default, row.settles),
            (whole.banks_with(Fate::Defaults), whole.settles)
        );

        // So few states leave the answer to the bounds and the witnesses.
        options.search.limits.max_states = 1 + seed % 20;
        let found = outcomes(network, model, &options);
        assert_agrees(&truth, &found, false);
        cut += u64::from(!found.is_complete());
    }
    assert!(cut > scaled(8), "only {cut} were cut short");
}

#[test]
fn a_report_on_endstates_calls_no_bank_safe_that_a_loop_can_topple() {
    let mut toppled = Compared::at_least(scaled(20) as usize);
    for (_, truth) in truths().take(scaled(300) as usize) {
        let (network, model, options) =
            (truth.oracle.network(), truth.oracle.model(), Options::default());
        let all = truth.graph.outcomes();
        let loops = Vec::from_iter(all.iter().filter(|(_, kinds)| kinds[1]).map(|it| it.0));
        let (found, best) =
            (explore(network, model, &options), optimize(network, model, Goal::Most, &options));
        let tables = [
            BankTable::of_exploration(network, model, &found, &options),
            BankTable::of_optimum(network, model, &best, &options),
        ];
        for (others, table) in [&found.other_outcomes, &best.other_outcomes].into_iter().zip(tables)
        {
            let most = others.as_ref().map(|others| others.most);
            let (is_bound, truly) =
                (others.iter().any(|it| !it.is_exact), loops.iter().map(|it| it.len()).max());
            assert!(most == truly || is_bound && most > truly, "{}", truth.name);
            for row in
                loops.iter().copied().flatten().filter_map(|bank| table.rows.get(bank.index()))
            {
                assert_ne!(row.possibly_defaults, Some(false), "{}", truth.name);
                toppled.count_if(row.possibly_defaults.is_none());
            }
        }
    }
}

/// Whether the rate or amount lies in the range, but for the errors of floats.
fn is_within([low, high]: [f64; 2], range: &std::ops::RangeInclusive<Number>) -> bool {
    let error = 1e-7 * high.max(1.0);
    range.start().to_f64() - error <= low && high <= range.end().to_f64() + error
}

fn assert_allows(found: &Outcomes, late: &Late, case: &str) {
    let (case, sets) = (&format!("{case}: {late:?}"), BTreeSet::from([&late.defaults]));
    let allows = |fewest: &OutcomeExtreme, most: &OutcomeExtreme, fates: &[Fate]| {
        let fits = |(bank, &fate): (usize, &Fate)| {
            fate != if late.defaults.contains(&BankId::new(bank)) {
                Fate::Survives
            } else {
                Fate::Defaults
            }
        };
        sets.iter().all(|set| (fewest.bound..=most.bound).contains(&set.len()))
            && fates.iter().enumerate().all(fits)
    };
    let fates = Vec::from_iter(found.banks.iter().map(|bank| bank.fate));
    assert!(allows(&found.fewest, &found.most, &fates), "{case}");
    for (bank, &rates) in found.banks.iter().zip(&late.rates) {
        assert!(is_within(rates, &bank.proven.as_ref().unwrap().rate), "{case}");
    }
    assert!(is_within(late.unpaid, found.unpaid.as_ref().unwrap()), "{case}");
    match late.is_at_rest {
        true => assert!(
            found.at_rest.as_ref().is_some_and(|it| allows(&it.fewest, &it.most, &it.fates)),
            "{case}"
        ),
        false => assert_ne!(found.settles, Some(true), "{case}"),
    }
}

/// Follows a witness in floats, and checks all that it says.
fn assert_floats_agree(network: &Network, model: &Model, witness: &Witness, case: &str) {
    let mut run = Floats::new(network, model);
    witness.ordering.iter().flatten().for_each(|&bank| _ = run.turn(bank));
    let everyone = Vec::from_iter(network.bank_ids());
    let late = run.late(|| witness.cycle.as_ref().map_or(&everyone, |it| &it.turns).clone());
    assert_eq!(late.defaults, witness.banks, "{case}");
    assert!(is_within(late.unpaid, witness.unpaid.as_ref().unwrap()), "{case}");
    if let Some(cycle) = &witness.cycle {
        let lasting = network.bank_ids().filter(|bank| late.rates[bank.index()][1] < 1.0);
        assert!(lasting.eq(cycle.lasting.iter().copied()), "{case}");
        assert!(cycle.settles.is_none_or(|settles| settles == late.is_at_rest), "{case}");
    }
}

fn market(seed: u64) -> (u64, Network, Model) {
    let rng = &mut Rng::with_seed(seed);
    let banks = rng.usize(12..=30);
    let network = dealers(banks, banks * rng.usize(4..=6), seed).unwrap();
    let model = models().get(rng.usize(..15)).map_or(Model::reversible(), |it| it.1.clone());
    (seed, shocked(network, rng.i64(35..=50)), model)
}

/// Returns whether some run did not come to rest.
fn assert_no_run_contradicts((seed, network, model): (u64, Network, Model)) -> bool {
    let mut is_restless = false;
    let (rng, banks) = (&mut Rng::with_seed(seed), network.banks().len());
    let mut options = OutcomeOptions::default();
    (options.search.limits.max_states, options.search.list) = (20_000, 4);
    let (found, case) =
        (outcomes(&network, &model, &options), &format!("seed {seed} under {model}"));
    assert_fits_its_samples(&found, case);
    assert_eq!(found.observed.as_ref().unwrap().discarded, 0, "{case}");
    for witness in witnesses(&found) {
        assert_floats_agree(&network, &model, witness, case);
        witness.cycle.iter().for_each(|_| assert_replays(&network, &model, witness));
    }
    let mut turns = Vec::from_iter(network.bank_ids());
    for run in 0..if model == Model::reversible() { 300 } else { 6 } {
        rng.shuffle(&mut turns);
        let late = Floats::new(&network, &model).late(|| {
            let mut round = turns.clone();
            if run % 3 == 0 {
                round.splice(..0, (0..banks).map(|_| turns[rng.usize(..banks)]));
                rng.shuffle(&mut round);
            }
            round
        });
        assert_allows(&found, &late, case);
        is_restless |= !late.is_at_rest;
    }
    is_restless
}

#[test]
fn no_run_of_a_market_contradicts_its_report() {
    // Few markets loop, so the first is one that does.
    let looping = (854, shocked(dealers(20, 100, 854).unwrap(), 40), Model::reversible());
    assert!(assert_no_run_contradicts(looping));
    seeds(10).map(market).for_each(|market| _ = assert_no_run_contradicts(market));
}

#[test]
fn no_run_of_a_market_with_real_balance_sheets_contradicts_its_report() {
    for (seed, network, _) in seeds(6).map(market) {
        let model = models()[seed as usize % 6].1.clone();
        assert_no_run_contradicts((seed, random::real(&network, seed), model));
    }
}

fn names(network: &Network, banks: &[BankId]) -> String {
    let mut names = Vec::from_iter(banks.iter().map(|&bank| &*network.bank(bank).name));
    names.sort_unstable();
    names.join(" ")
}

#[test]
fn loops_knife_edges_and_awkward_limits_have_witnesses() {
    for (name, expected) in [
        ("trapped-in-a-loop", &["b1", "b0 b2"][..]),
        ("attracting-knife-edge", &["a", "a b c"]),
        ("always-bank-survives", &["a x", "a b c"]),
        ("knife-edge-endstate", &["u x", "u v x"]),
        ("endstate-and-limit", &["b1", "b1 b2"]),
        ("no-witness", &["a p q", "a b c p q"]),
        ("irrational-limit", &["a b"]),
        ("four-alike", &["b0 b1 b2 b3"]),
    ] {
        let (network, model) = (cases::long_run(name), Model::reversible());
        let found = outcomes(&network, &model, &OutcomeOptions::default());
        let sets = Vec::from_iter(found.default_sets.iter().map(|it| names(&network, &it.banks)));
        assert_eq!(
            (sets, found.limit_reached()),
            (expected.iter().map(|it| it.to_string()).collect(), None)
        );
        for witness in witnesses(&found) {
            assert_floats_agree(&network, &model, witness, name);
            assert_replays(&network, &model, witness);
        }
        let at_rest = found.at_rest.unwrap().most.best.unwrap();
        let rests =
            if found.restless.is_some() { expected[0] } else { expected[expected.len() - 1] };
        assert_eq!(names(&network, &at_rest.banks), rests);
    }
}

#[test]
fn a_loop_that_only_fixed_turns_find_spares_banks_that_random_orderings_never_do() {
    let network = shocked(dealers(20, 100, 854).unwrap(), 40);
    let found = outcomes(&network, &Model::reversible(), &OutcomeOptions::default());
    assert_eq!(found.observed.as_ref().unwrap().counts, [(8, 200)]);
    let fewest = found.fewest.best.as_ref().unwrap();
    assert_eq!((fewest.kind, fewest.banks.len(), found.fewest.bound), (OutcomeKind::Loop, 3, 3));
    let at_rest = found.at_rest.as_ref().unwrap();
    assert_eq!([at_rest.fewest.bound, at_rest.most.bound], [8; 2]);
    assert_eq!(
        [at_rest.banks_with(Fate::Defaults).len(), found.banks_with(Fate::Defaults).len()],
        [8, 2]
    );
}

/// Each is a little short, and holds nearly as much protection on the other as it owes.
#[test]
fn a_limit_that_is_approached_slowly_has_a_witness() {
    let mut builder = NetworkBuilder::new();
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    let sheet = |name| Bank::new(name).with_assets(1).with_external_liabilities(100_000);
    let [u, v, w] = ["u", "v", "w"].map(|name| builder.bank(sheet(name)).unwrap());
    for (buyer, reference) in [(u, v), (v, w), (w, u)] {
        builder.swap(source, buyer, reference, 99_990).unwrap();
    }
    let (network, model) = (builder.build().unwrap(), Model::reversible());
    let found = outcomes(&network, &model, &OutcomeOptions::default());
    assert_eq!((found.stop_reason, found.settles), (None, Some(true)));
    assert_eq!(found.most.best.as_ref().unwrap().banks, [u, v, w]);
    witnesses(&found).for_each(|witness| assert_replays(&network, &model, witness));
}

/// Figure 2, in which v also owes each of ten banks that may or may not announce in time.
#[test]
fn a_loop_with_a_thousand_outcomes_has_its_extremes_without_listing_them() {
    let mut builder = NetworkBuilder::new();
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    let [u, v] = ["u", "v"].map(|name| builder.bank(Bank::new(name)).unwrap());
    builder.debt(u, v, 10).unwrap();
    builder.swap(source, u, v, 10).unwrap();
    for at in 0..10 {
        let follower = builder.bank(Bank::new(format!("f{at}")).with_external_liabilities(1));
        builder.debt(v, follower.unwrap(), 1).unwrap();
    }
    let found = outcomes(&builder.build().unwrap(), &Model::reversible(), &Default::default());
    assert_eq!((found.stop_reason, found.fewest.bound, found.most.bound), (None, 2, 12));
    assert_eq!(
        (found.banks_with(Fate::Defaults), found.banks_with(Fate::Undecided)),
        (vec![u, v], vec![])
    );
    assert!(found.default_sets_found < 100);
}

#[test]
fn a_proven_rate_decides_its_bank_and_the_counts() {
    let network = shocked(dealers(300, 1500, 0).unwrap(), 40);
    let found = outcomes(&network, &Model::reversible(), &OutcomeOptions::default());
    for bank in &found.banks {
        let rate = &bank.proven.as_ref().unwrap().rate;
        assert!(rate.end().is_one() || bank.fate == Fate::Defaults);
        assert_eq!(rate.start().is_one(), bank.fate == Fate::Survives);
    }
    assert!(found.fewest.bound >= found.banks_with(Fate::Defaults).len());
    assert!(found.most.bound <= 300 - found.banks_with(Fate::Survives).len());
}

/// Without random orderings, only the bounds' leaves lead to the rare second equilibrium.
#[test]
fn a_large_market_has_its_counts_at_rest_proven() {
    let (network, model) = (shocked(dealers(1500, 7500, 0).unwrap(), 35), Model::reversible());
    let mut options = OutcomeOptions::default();
    options.samples = Some(0);
    let at_rest = outcomes(&network, &model, &options).at_rest.unwrap();
    for (extreme, count) in [(at_rest.fewest, 600), (at_rest.most, 621)] {
        let best = extreme.best.unwrap();
        assert_eq!((extreme.bound, best.banks.len()), (count, count));
        assert_floats_agree(&network, &model, &best, "the market");
    }
}

/// Few of its banks default in plain turns, yet one reduced state takes far longer than the bounds.
#[test]
fn a_monotone_market_is_left_to_the_bounds() {
    let (network, model) = (shocked(dealers(120, 600, 2).unwrap(), 35), Model::monotone());
    let found = outcomes(&network, &model, &OutcomeOptions::default());
    assert_eq!((found.fewest.bound, found.most.bound, found.stop_reason), (18, 48, None));
}

/// Intervals alone leave 9 to 43 for these ten dealers.
#[test]
fn boxes_prove_that_a_market_comes_to_rest_with_one_count() {
    let (network, model) = (shocked(dealers(100, 500, 3).unwrap(), 35), Model::reversible());
    let found = outcomes(&network, &model, &OutcomeOptions::default());
    assert_eq!((found.fewest.bound, found.most.bound, found.settles), (42, 42, Some(true)));
    assert_no_run_contradicts((3, network, model));
}

/// A search of these markets' states would try a costly proof in each, until the time ran out.
#[test]
fn a_small_market_with_a_range_ends_by_itself() {
    for (banks, seed, shock) in [(25, 2194, 40), (60, 2063, 40), (12, 1424, 50)] {
        let network = shocked(dealers(banks, 5 * banks, seed).unwrap(), shock);
        let found = outcomes(&network, &Model::reversible(), &OutcomeOptions::default());
        assert_eq!(found.stop_reason, Some(StopReason::Inconclusive));
    }
}

#[test]
fn random_orderings_of_many_debts_reach_the_clearing_vector_under_every_rule() {
    let network = shocked(core_periphery(1500, 0).unwrap(), 60);
    for (_, model) in models() {
        let found = outcomes(&network, &model, &OutcomeOptions::default());
        let observed = found.observed.unwrap();
        assert_eq!(observed.counts, [(found.most.bound, observed.samples)]);
        assert!(observed.discarded == 0 && observed.samples >= 16 && found.most.bound > 900);
    }
}

/// No timeout stops the look at other outcomes, so it must not try those proofs either.
#[test]
fn optimizing_a_small_market_bounds_its_other_outcomes_without_a_search() {
    let network = shocked(dealers(12, 60, 1424).unwrap(), 50);
    let found = optimize(&network, &Model::reversible(), Goal::Fewest, &Options::default());
    assert!(found.is_complete() && found.other_outcomes.is_some_and(|it| !it.is_exact));
}
