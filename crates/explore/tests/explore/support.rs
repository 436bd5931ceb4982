//! Options and networks that several tests use.

use seqclear_explore::{Options, Reduce, Search};
use seqclear_model::{Bank, BankId, Network, NetworkBuilder, Number};
use seqclear_oracle::{cases, random};

pub(crate) const SEARCHES: [Search; 2] = [Search::Bfs, Search::Dfs];
pub(crate) const REDUCTIONS: [Reduce; 3] = [Reduce::Off, Reduce::On, Reduce::Auto];

/// Lists every endstate and loop.
pub(crate) fn options(reduce: Reduce, search: Search, threads: usize) -> Options {
    let mut options = Options::default();
    (options.reduce, options.search, options.threads) = (reduce, search, threads);
    options.list = usize::MAX;
    options
}

/// Each search under each setting of `reduce`, on two threads.
pub(crate) fn every_strategy() -> impl Iterator<Item = Options> {
    REDUCTIONS.into_iter().flat_map(|reduce| SEARCHES.map(|search| options(reduce, search, 2)))
}

/// Independent copies of Figure 3: 3^count states and 2^count endstates.
pub(crate) fn branching(count: usize) -> Network {
    random::union(&vec![cases::figure("fig03"); count])
}

/// Banks that default one after another under the plain rule: `length` + 1 states.
pub(crate) fn chain(length: usize) -> Network {
    let mut builder = NetworkBuilder::new();
    let banks: Vec<BankId> =
        (0..=length).map(|at| builder.bank(Bank::new(format!("c{at}"))).unwrap()).collect();
    for pair in banks.windows(2) {
        builder.debt(pair[0], pair[1], 1).unwrap();
    }
    builder.build().unwrap()
}

/// The network after every bank has lost this many thousandths of its external assets.
pub(crate) fn shocked(mut network: Network, thousandths: i64) -> Network {
    for bank in network.bank_ids() {
        network.shock(bank, &Number::fraction(thousandths, 1000)).unwrap();
    }
    network
}

pub(crate) fn names(network: &Network, ordering: Option<&[BankId]>) -> String {
    let names = ordering.expect("a witness").iter().map(|&bank| &*network.bank(bank).name);
    names.collect::<Vec<_>>().join(" ")
}
