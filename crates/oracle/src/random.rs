//! Seeded random networks. A family and a seed always give the same network.

use std::ops::RangeInclusive;

use fastrand::Rng;
use seqclear_model::{Bank, BankId, DefaultCosts, Network, NetworkBuilder, Number};

pub use crate::variants::{extreme, maybe_real, real};

/// A kind of small network.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// Rates of 0 and 1 only, with swaps paid by a source: loops and branching are common.
    Gadget,
    /// Gadgets with uneven amounts, so that rates are fractions.
    Fractional,
    /// No swaps, with and without cycles and default costs.
    DebtOnly,
    /// Default costs, external liabilities, amounts of zero and swap debtors that can default.
    General,
    /// Two networks side by side that share no bank.
    Union,
}

impl Family {
    /// Every family.
    pub const ALL: [Self; 5] =
        [Self::Gadget, Self::Fractional, Self::DebtOnly, Self::General, Self::Union];

    /// The family's network for this seed.
    pub fn network(self, seed: u64) -> Network {
        let rng = &mut Rng::with_seed(seed ^ ((self as u64) << 56));
        match self {
            Self::Gadget => gadget(rng, 3..=6, false),
            Self::Fractional => gadget(rng, 3..=5, true),
            Self::DebtOnly => debt_only(rng),
            Self::General => general(rng),
            Self::Union => {
                let fractional = rng.bool();
                union(&[gadget(rng, 2..=4, false), gadget(rng, 2..=3, fractional)])
            }
        }
    }
}

/// The networks of every family for these seeds, and for each seed one with [`real`] balance sheets.
/// Each has a name for a failed test.
pub fn networks(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (String, Network)> {
    seeds.flat_map(|seed| {
        let named = |family: Family| (format!("{family:?} seed {seed}"), family.network(seed));
        let (name, plain) = named(Family::ALL[seed as usize % Family::ALL.len()]);
        Family::ALL.map(named).into_iter().chain([(format!("real {name}"), real(&plain, seed))])
    })
}

/// The networks side by side, under the default costs of the first. Names get the part's number.
pub fn union(parts: &[Network]) -> Network {
    let mut builder = NetworkBuilder::new();
    builder.default_costs(parts[0].default_costs().clone());
    for (number, part) in parts.iter().enumerate() {
        let add = |mut bank: Bank| {
            bank.name = format!("{}.{number}", bank.name);
            builder.bank(bank).unwrap()
        };
        let ids: Vec<BankId> = part.banks().iter().cloned().map(add).collect();
        let id = |bank: BankId| ids[bank.index()];
        for debt in part.obligations() {
            builder.debt(id(debt.debtor), id(debt.creditor), debt.amount.clone()).unwrap();
        }
        for swap in part.swaps() {
            let amount = swap.amount.clone();
            builder.swap(id(swap.debtor), id(swap.creditor), id(swap.reference), amount).unwrap();
        }
    }
    builder.build().unwrap()
}

/// A stressed network of `size` banks whose debts form one large cycle with chords, so that
/// clearing it takes real linear systems. Too large to explore, but good for single orderings.
pub fn cyclic(seed: u64, size: usize) -> Network {
    let rng = &mut Rng::with_seed(seed);
    let mut builder = NetworkBuilder::new();
    let amount = |rng: &mut Rng, most| Number::fraction(rng.i64(1..=most), rng.i64(1..=3));
    let banks = add_banks(&mut builder, size, |bank| {
        bank.with_assets(amount(rng, 40)).with_external_liabilities(amount(rng, 40))
    });
    for (at, &bank) in banks.iter().enumerate() {
        builder.debt(bank, banks[(at + 1) % size], amount(rng, 100)).unwrap();
        let [debtor, creditor] = distinct(rng, &banks);
        builder.debt(debtor, creditor, amount(rng, 50)).unwrap();
    }
    for _ in 0..size / 4 {
        let [debtor, creditor, reference] = distinct(rng, &banks);
        builder.swap(debtor, creditor, reference, amount(rng, 50)).unwrap();
    }
    builder.default_costs(costs(rng));
    builder.build().unwrap()
}

/// A few banks near the edge of solvency, which buy and sell much protection on each other. Amounts
/// are small, so that ties are common.
pub fn market(seed: u64) -> Network {
    let rng = &mut Rng::with_seed(seed);
    let size = rng.usize(4..=7);
    let banks: Vec<BankId> = (0..size).map(BankId::new).collect();
    let debts = (0..rng.usize(..2 * size)).map(|_| (distinct(rng, &banks), rng.i64(1..=4)));
    let debts: Vec<([BankId; 2], i64)> = debts.collect();
    let (mut builder, mut ids) = (NetworkBuilder::new(), banks.iter());
    add_banks(&mut builder, size, |bank| {
        let id = *ids.next().unwrap();
        let sum =
            |side: usize| debts.iter().filter(|it| it.0[side] == id).map(|it| it.1).sum::<i64>();
        let (owed, equity) = (rng.i64(2..=10), rng.i64(-2..=3));
        let assets = owed + sum(0) - sum(1) + equity;
        bank.with_assets(assets.max(0)).with_external_liabilities(owed - assets.min(0))
    });
    for ([debtor, creditor], amount) in debts {
        builder.debt(debtor, creditor, amount).unwrap();
    }
    for _ in 0..rng.usize(2..=3 * size) {
        let [debtor, creditor, reference] = distinct(rng, &banks);
        builder.swap(debtor, creditor, reference, rng.i64(1..=12)).unwrap();
    }
    let mut share = || Number::fraction(rng.i64(1..=6).min(4), 4);
    builder.default_costs(DefaultCosts::new(share(), share()).unwrap());
    builder.build().unwrap()
}

/// Banks whose rates are all 0 or 1, and which also sell swaps or owe nothing else.
pub fn boolean(seed: u64) -> Network {
    let rng = &mut Rng::with_seed(seed);
    let mut builder = NetworkBuilder::new();
    let banks = add_banks(&mut builder, rng.usize(3..=7), |bank| {
        bank.with_external_liabilities(rng.i64(0..=5).min(1))
    });
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    // Each bank pays only later ones, and far less than it is paid itself.
    let amount = |creditor: BankId| 100_i64.pow((banks.len() - creditor.index()) as u32);
    for _ in 0..rng.usize(banks.len()..=2 * banks.len()) {
        let [debtor, creditor, reference] = distinct(rng, &banks);
        match (debtor < creditor, rng.u8(..3)) {
            (true, 0) => builder.debt(debtor, creditor, amount(creditor)),
            (true, 1) => builder.swap(debtor, creditor, reference, amount(creditor)),
            _ => builder.swap(source, creditor, reference, amount(creditor)),
        }
        .unwrap();
    }
    builder.build().unwrap()
}

/// Banks that each owe 1, and survive exactly when one of a few others defaults. If the swaps are
/// mutual they come in opposite pairs, and no bank ever recovers.
pub fn switches(seed: u64, size: usize, are_mutual: bool) -> Network {
    let (rng, mut builder) = (&mut Rng::with_seed(seed), NetworkBuilder::new());
    let banks = add_banks(&mut builder, size, |bank| bank.with_external_liabilities(1));
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    for (at, &bank) in banks.iter().enumerate() {
        for _ in 0..rng.usize(1..=if are_mutual { 2 } else { 3 }) {
            let other = banks[(at + rng.usize(1..size)) % size];
            builder.swap(source, bank, other, 1).unwrap();
            if are_mutual {
                builder.swap(source, other, bank, 1).unwrap();
            }
        }
    }
    builder.build().unwrap()
}

/// Banks that pay all or nothing, and each default on an "and" or an "or" of two or three others.
/// Two in three of those harm a bank by their default, and the rest help it. The harm comes through
/// a swap that the bank has sold, or half of the time through a debt if the network `has_debts`.
pub fn thresholds(seed: u64, size: usize, has_debts: bool) -> Network {
    /// The weights of the inputs, and the sum of them at which the bank defaults.
    const GATES: [(&[i64], i64); 8] = [
        (&[1, 1], 1),
        (&[1, 1], 1),
        (&[1, 1], 2),
        (&[1, 1], 2),
        (&[1, 1, 1], 1),
        (&[1, 1, 2], 2),
        (&[1, 1, 1], 3),
        (&[1, 1, 2], 3),
    ];
    let (rng, mut builder) = (&mut Rng::with_seed(seed), NetworkBuilder::new());
    // They cover any debts. What they leave over is taken away at the end.
    let assets = 4 * size as i64;
    let banks = add_banks(&mut builder, size, |bank| bank.with_assets(assets));
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    let sink = builder.bank(Bank::new("sink")).unwrap();
    let mut spare = vec![assets; size];
    for (at, &bank) in banks.iter().enumerate() {
        let (weights, threshold) = GATES[rng.usize(..GATES.len())];
        let others = Vec::from_iter(banks.iter().copied().filter(|&other| other != bank));
        spare[at] -= threshold - 1;
        for (&weight, other) in weights.iter().zip(distinct::<3>(rng, &others)) {
            if rng.u8(..3) == 0 {
                builder.swap(source, bank, other, weight).unwrap();
                spare[at] += weight;
            } else if rng.bool() && has_debts {
                builder.debt(other, bank, weight).unwrap();
                spare[at] += weight;
                spare[other.index()] -= weight;
            } else {
                builder.swap(bank, sink, other, weight).unwrap();
            }
        }
    }
    banks.iter().zip(spare).for_each(|(&bank, spare)| builder.debt(bank, sink, spare).unwrap());
    builder.default_costs(DefaultCosts::new(Number::ZERO, Number::ZERO).unwrap());
    builder.build().unwrap()
}

/// A few banks that default on little and are rescued by each other's defaults, many of which can
/// loop fairly. Half have rates other than 0 and 1.
pub fn restless(seed: u64) -> Network {
    let rng = &mut Rng::with_seed(seed);
    let (mut builder, is_fractional) = (NetworkBuilder::new(), rng.bool());
    let banks = add_banks(&mut builder, rng.usize(3..=6), |bank| {
        bank.with_assets(Number::fraction(i64::from(is_fractional && rng.u8(..3) == 0), 2))
    });
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    for (at, &bank) in banks.iter().enumerate() {
        let other = |rng: &mut Rng| banks[(at + rng.usize(1..banks.len())) % banks.len()];
        builder.debt(bank, if rng.u8(..3) == 0 { other(rng) } else { source }, 1).unwrap();
        for _ in 0..[0, 1, 1, 1, 1, 1, 1, 2][rng.usize(..8)] {
            builder.swap(source, bank, other(rng), 2).unwrap();
        }
    }
    builder.build().unwrap()
}

/// Each bank owes one debt, and is funded by debts and by swaps on the others.
fn gadget(rng: &mut Rng, size: RangeInclusive<usize>, fractional: bool) -> Network {
    let mut builder = NetworkBuilder::new();
    let banks = add_banks(&mut builder, rng.usize(size), |bank| match fractional {
        true => bank.with_assets(Number::fraction(rng.i64(-2..=2).max(0), 2)),
        false => bank,
    });
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    let sink = builder.bank(Bank::new("sink")).unwrap();
    let amount = |rng: &mut Rng, most| if fractional { rng.i64(1..=most) } else { 1 };
    for (at, &bank) in banks.iter().enumerate() {
        let other = |rng: &mut Rng| banks[(at + rng.usize(1..banks.len())) % banks.len()];
        let creditor = if rng.u8(..3) == 0 { other(rng) } else { sink };
        builder.debt(bank, creditor, amount(rng, 2)).unwrap();
        for _ in 0..[0, 1, 1, 1, 1, 1, 2, 2][rng.usize(..8)] {
            builder.swap(source, bank, other(rng), amount(rng, 4)).unwrap();
        }
    }
    builder.build().unwrap()
}

fn debt_only(rng: &mut Rng) -> Network {
    let mut builder = NetworkBuilder::new();
    let banks = add_banks(&mut builder, rng.usize(3..=6), |bank| outside(rng, bank));
    let acyclic = rng.u8(..3) == 0;
    for _ in 0..banks.len() + rng.usize(..3) {
        let mut pair: [BankId; 2] = distinct(rng, &banks);
        if acyclic {
            pair.sort();
        }
        builder.debt(pair[0], pair[1], rng.i64(0..=5)).unwrap();
    }
    builder.default_costs(costs(rng));
    builder.build().unwrap()
}

fn general(rng: &mut Rng) -> Network {
    let mut builder = NetworkBuilder::new();
    let banks = add_banks(&mut builder, rng.usize(3..=5), |bank| outside(rng, bank));
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    for _ in 0..rng.usize(1..=banks.len()) {
        let [debtor, creditor] = distinct(rng, &banks);
        builder.debt(debtor, creditor, rng.i64(0..=3)).unwrap();
    }
    for _ in 0..rng.usize(2..=6) {
        let [debtor, creditor, reference] = distinct(rng, &banks);
        let debtor = if rng.bool() { source } else { debtor };
        builder.swap(debtor, creditor, reference, rng.i64(0..=6)).unwrap();
    }
    builder.default_costs(costs(rng));
    builder.build().unwrap()
}

fn add_banks(
    builder: &mut NetworkBuilder,
    count: usize,
    mut finish: impl FnMut(Bank) -> Bank,
) -> Vec<BankId> {
    (0..count).map(|at| builder.bank(finish(Bank::new(format!("b{at}")))).unwrap()).collect()
}

/// Small external assets and liabilities, often none.
fn outside(rng: &mut Rng, bank: Bank) -> Bank {
    bank.with_assets(Number::fraction(rng.i64(-2..=3).max(0), 2))
        .with_external_liabilities(rng.i64(-1..=2).max(0))
}

fn costs(rng: &mut Rng) -> DefaultCosts {
    let mut share = || Number::fraction(rng.i64(0..=3).min(2), 2);
    DefaultCosts::new(share(), share()).unwrap()
}

pub(crate) fn distinct<const N: usize>(rng: &mut Rng, banks: &[BankId]) -> [BankId; N] {
    let mut banks = banks.to_vec();
    rng.shuffle(&mut banks);
    std::array::from_fn(|at| banks[at])
}
