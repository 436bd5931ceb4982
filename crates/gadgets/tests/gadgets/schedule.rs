//! Seeded orderings, most of them lopsided, because races hide behind banks that lag.

use std::collections::BTreeSet;

use fastrand::Rng;
use seqclear_model::{BankId, Network, Run, State, System};

/// Follows one ordering, showing `watch` each step. Gives the endstate, or None after `limit` steps.
pub(crate) fn follow(
    system: &System,
    seed: u64,
    limit: usize,
    mut watch: impl FnMut(BankId, &State),
) -> Option<State> {
    let rng = &mut Rng::with_seed(seed);
    let mut delays = delays(system.network(), seed, rng);
    let mut run = Run::new(system).unwrap();
    let mut updatable: BTreeSet<_> = run.updatable().collect();
    for _ in 0..limit {
        let turn = |bank: &&BankId| (delays[bank.index()], rng.u32(..));
        let Some(&bank) = updatable.iter().min_by_key(turn) else {
            return Some(run.state().clone());
        };
        assert!(run.step(bank).unwrap());
        if seed % 5 == 4 {
            delays[bank.index()] = rng.u32(..);
        }
        for &bank in run.affected().iter().chain([&bank]) {
            _ = if run.is_updatable(bank) {
                updatable.insert(bank)
            } else {
                updatable.remove(&bank)
            };
        }
        watch(bank, run.state());
    }
    None
}

/// A bank moves only while no bank with a lower delay can.
fn delays(network: &Network, seed: u64, rng: &mut Rng) -> Vec<u32> {
    let delay = |bank: &seqclear_model::Bank| match seed % 5 {
        0 => 0,
        1 => u32::from(rng.u8(..8) == 0),
        // The same for all banks in one role, such as every `.exit.w`.
        2 => {
            let role = bank.name.split_once('.').map_or(&*bank.name, |(_, role)| role);
            role.bytes().fold(Rng::with_seed(seed).u32(..), |hash, byte| {
                Rng::with_seed(u64::from(hash) << 8 | u64::from(byte)).u32(..)
            })
        }
        _ => rng.u32(..),
    };
    network.banks().iter().map(delay).collect()
}
