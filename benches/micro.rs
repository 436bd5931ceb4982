//! The successor function, the visited set and the clearing solver, each by itself.

// The visited set is private to its crate, so it is compiled here once more.
#[expect(dead_code, reason = "only inserting is measured")]
#[path = "../crates/explore/src/engine/packed"]
mod packed {
    mod compact;
    pub(crate) mod ids;
    mod plain;
    mod rows;
    mod set;
    mod steps;
    pub(crate) mod store;
    mod table;
}

#[expect(dead_code, reason = "the visited set needs only a few values")]
#[path = "../crates/explore/src/tuning.rs"]
mod tuning;

use divan::Bencher;
use divan::counter::ItemsCount;
use packed::ids::{SHARDS, hash, shard_of};
use packed::store::Store;
use seqclear_explore::{Options, Reduce, explore};
use seqclear_model::{Bank, Model, NetworkBuilder, Rule, System};

fn main() {
    divan::main();
}

/// Every target of one state in exact arithmetic, as the search does the first time.
#[divan::bench]
fn successors_exactly(bencher: Bencher) {
    let system = System::new(&seqclear_gadgets::quadratic(5).unwrap(), Model::reversible());
    let mut state = system.initial_state();
    for _ in 0..4 {
        let (bank, rate) = system.updatable(&state).unwrap().pop().unwrap();
        system.announce(&mut state, bank, rate);
    }
    bencher.counter(ItemsCount::new(1_u8)).bench(|| system.updatable(&state));
}

/// The same by lookups, for each state of a search that fits the cache, with storing them.
#[divan::bench(sample_count = 10)]
fn successors_by_lookup(bencher: Bencher) {
    let network = seqclear_gadgets::branching(11).unwrap();
    let mut options = Options::default();
    (options.reduce, options.threads) = (Reduce::Off, 1);
    let states = || explore(&network, &Model::reversible(), &options).states;
    bencher.counter(ItemsCount::new(states())).bench(states);
}

/// Rounds of states by shard, each with a link. Each state comes about three times.
fn rounds() -> Vec<Vec<Vec<u64>>> {
    let mut rng = fastrand::Rng::with_seed(0);
    let round = |_| {
        let mut shards = vec![Vec::new(); SHARDS];
        for state in (0..ROUND).map(|_| rng.u64(..(ROUNDS * ROUND / 3) as u64)) {
            shards[shard_of(hash(&[state]))].extend([state, 0]);
        }
        shards
    };
    (0..ROUNDS).map(round).collect()
}

const ROUNDS: usize = 96;
const ROUND: usize = 250_000;

/// In the plain form.
#[divan::bench(sample_count = 3)]
fn visited_set(bencher: Bencher) {
    let rounds = rounds();
    bencher.counter(ItemsCount::new(ROUNDS * ROUND)).bench(|| {
        let mut store = Store::with_root(1);
        for round in &rounds {
            store
                .shards_mut()
                .iter_mut()
                .zip(round)
                .for_each(|(shard, new)| shard.insert_all(&[new]));
        }
        store
    });
}

/// The same job, for comparison: positions in a table, and states and links beside it.
#[divan::bench(sample_count = 3)]
fn visited_set_on_hashbrown(bencher: Bencher) {
    let rounds = rounds();
    bencher.counter(ItemsCount::new(ROUNDS * ROUND)).bench(|| {
        let mut shards = vec![(hashbrown::HashTable::<u32>::new(), Vec::new(), Vec::new()); SHARDS];
        for round in &rounds {
            for ((table, states, links), records) in shards.iter_mut().zip(round) {
                for &[state, _] in records.as_chunks().0 {
                    // The low bits chose the shard.
                    let key = |state: u64| hash(&[state]).rotate_right(16);
                    let stored = |&at: &u32| states[at as usize];
                    let entry =
                        table.entry(key(state), |at| stored(at) == state, |at| key(stored(at)));
                    if let hashbrown::hash_table::Entry::Vacant(vacant) = entry {
                        vacant.insert(states.len() as u32);
                        states.push(state);
                        links.push([0_u8; 5]);
                    }
                }
            }
        }
        shards
    });
}

/// The greatest clearing vector of banks that all default, and each owe a few others.
#[divan::bench(args = [10, 50, 200], sample_count = 10)]
fn clearing(bencher: Bencher, size: usize) {
    let (mut builder, mut rng) = (NetworkBuilder::new(), fastrand::Rng::with_seed(0));
    let bank = |at| Bank::new(format!("b{at}")).with_assets(100).with_external_liabilities(5_000);
    let banks: Vec<_> = (0..size).map(|at| builder.bank(bank(at)).unwrap()).collect();
    for at in (0..size).flat_map(|at| [at; 5]) {
        builder.debt(banks[at], banks[(at + rng.usize(1..size)) % size], rng.i64(1..1000)).unwrap();
    }
    let system = System::new(&builder.build().unwrap(), Model::new(Rule::Smart));
    bencher.bench(|| system.updatable(&system.initial_state()));
}
