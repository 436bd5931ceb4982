//! The successor function, the visited set, the clearing solver and fractions, each by itself.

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

mod table;

use std::hint::black_box;
use std::time::{Duration, Instant};

use num_bigint::BigInt;
use num_rational::BigRational;
use packed::ids::{SHARDS, hash, shard_of};
use packed::store::Store;
use seqclear_explore::{Options, Reduce, explore};
use seqclear_model::{Bank, Model, NetworkBuilder, Number, Rule, System};
use table::{grouped, median, print_table};

/// A job is timed at least this many times, and for at least this long.
const SAMPLES: usize = 5;
const PATIENCE: Duration = Duration::from_millis(500);
/// Short jobs are timed in batches, beside which reading the clock costs nothing.
const BATCH: usize = 100;

fn main() {
    // `cargo test` runs this too, without the flag.
    if !std::env::args().any(|word| word == "--bench") {
        return;
    }
    let jobs = [
        ("All targets of one state, worked out", successors_exactly()),
        ("One state, expanded by lookups", successors_by_lookup()),
        ("One state, offered to the visited set", visited_set()),
        ("The same on hashbrown", visited_set_on_hashbrown()),
        ("Clearing 10 banks", clearing(10)),
        ("Clearing 50 banks", clearing(50)),
        ("Clearing 200 banks", clearing(200)),
    ];
    print_table(&["Job", "Time"], &jobs.map(|(job, time)| vec![job.to_owned(), cell(time)]));
    print_table(
        &[
            "Bits",
            "Sum, `Number`",
            "Sum, `BigRational`",
            "Product, `Number`",
            "Product, `BigRational`",
        ],
        &[16, 1_000, 16_000].map(arithmetic),
    );
}

/// The median seconds for each of the job's items, without dropping its result.
fn time<T>(items: usize, job: impl Fn() -> T) -> f64 {
    let (began, mut times) = (Instant::now(), Vec::new());
    while times.len() < SAMPLES || began.elapsed() < PATIENCE {
        let start = Instant::now();
        let _result = black_box(job());
        times.push(start.elapsed().as_secs_f64());
    }
    median(times) / items as f64
}

fn cell(seconds: f64) -> String {
    match seconds {
        ..1e-6 => format!("{:.0} ns", 1e9 * seconds),
        ..1e-3 => format!("{:.1} µs", 1e6 * seconds),
        _ => format!("{:.1} ms", 1e3 * seconds),
    }
}

/// Every target of one state in exact arithmetic, as the search does the first time.
fn successors_exactly() -> f64 {
    let system = System::new(&seqclear_gadgets::quadratic(5).unwrap(), Model::reversible());
    let mut state = system.initial_state();
    for _ in 0..4 {
        let (bank, rate) = system.updatable(&state).unwrap().pop().unwrap();
        system.announce(&mut state, bank, rate);
    }
    time(BATCH, || (0..BATCH).for_each(|_| _ = black_box(system.updatable(black_box(&state)))))
}

/// The same by lookups, for each state of a search that fits the cache, with storing them.
fn successors_by_lookup() -> f64 {
    let network = seqclear_gadgets::branching(11).unwrap();
    let mut options = Options::default();
    (options.reduce, options.threads) = (Reduce::Off, 1);
    let states = || explore(&network, &Model::reversible(), &options).states;
    time(states() as usize, states)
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
fn visited_set() -> f64 {
    let rounds = rounds();
    time(ROUNDS * ROUND, || {
        let mut store = Store::with_root(1);
        for round in &rounds {
            store
                .shards_mut()
                .iter_mut()
                .zip(round)
                .for_each(|(shard, new)| shard.insert_all(&[new]));
        }
        store
    })
}

/// The same job, for comparison: positions in a table, and states and links beside it.
fn visited_set_on_hashbrown() -> f64 {
    let rounds = rounds();
    time(ROUNDS * ROUND, || {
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
    })
}

/// The greatest clearing vector of banks that all default, and each owe a few others.
fn clearing(size: usize) -> f64 {
    let (mut builder, mut rng) = (NetworkBuilder::new(), fastrand::Rng::with_seed(0));
    let bank = |at| Bank::new(format!("b{at}")).with_assets(100).with_external_liabilities(5_000);
    let banks: Vec<_> = (0..size).map(|at| builder.bank(bank(at)).unwrap()).collect();
    for at in (0..size).flat_map(|at| [at; 5]) {
        builder.debt(banks[at], banks[(at + rng.usize(1..size)) % size], rng.i64(1..1000)).unwrap();
    }
    let system = System::new(&builder.build().unwrap(), Model::new(Rule::Smart));
    time(1, || system.updatable(&system.initial_state()))
}

/// Sums and products of the same random fractions, as `Number` and as `BigRational`.
fn arithmetic(bits: usize) -> Vec<String> {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut integer = || (1..bits).fold(BigInt::from(1), |high, _| 2 * high + rng.u8(..2));
    let theirs = Vec::from_iter((0..=BATCH).map(|_| BigRational::new(integer(), integer())));
    let ours = Vec::from_iter(theirs.iter().map(Number::from));
    let times = [
        on_neighbours(&ours, |a, b| a + b),
        on_neighbours(&theirs, |a, b| a + b),
        on_neighbours(&ours, |a, b| a * b),
        on_neighbours(&theirs, |a, b| a * b),
    ];
    [grouped(bits)].into_iter().chain(times.map(cell)).collect()
}

fn on_neighbours<T>(numbers: &[T], operation: impl Fn(&T, &T) -> T) -> f64 {
    let pairs = || black_box(numbers).windows(2);
    time(pairs().len(), || pairs().for_each(|pair| _ = black_box(operation(&pair[0], &pair[1]))))
}
