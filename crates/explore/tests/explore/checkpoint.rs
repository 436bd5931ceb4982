//! Stopped and resumed searches against undisturbed ones.

use std::fs;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use seqclear_explore::{
    Checkpoint, CheckpointFault, Engine, Exploration, Options, Reduce, Search, explore,
};
use seqclear_gadgets::counter;
use seqclear_model::{Bank, Model, Network, NetworkBuilder, Number};
use seqclear_oracle::random::union;
use seqclear_oracle::{Compared, cases, models, networks};
use tempfile::tempdir;
use twox_hash::XxHash3_128;

use crate::support::{SEARCHES, branching, chain, options};
use crate::wired::wired;

/// Stops at rising limits, on changing threads, and then lets the search finish.
fn in_stages(network: &Network, model: &Model, options: &Options, states: u64) -> Exploration {
    let directory = tempdir().unwrap();
    let checkpoint = Checkpoint::new(directory.path());
    for (threads, (share, bits)) in (1..).zip([(5, 1), (3, 64), (2, 2), (2, 64), (1, 64)]) {
        let mut limited = options.clone();
        (limited.threads, limited.limits.max_bits) = (threads, bits);
        limited.limits.max_states = ((states - 1) / share).max(1);
        checkpoint.explore(network, model, &limited).unwrap();
    }
    checkpoint.explore(network, model, options).unwrap()
}

/// Returns whether the undisturbed search ended, which it must for a comparison.
fn assert_resumes(name: &str, network: &Network, model: &Model, options: &Options) -> bool {
    let expected = explore(network, model, options);
    let ends = expected.is_complete() && expected.endless.is_none();
    if ends {
        assert!(
            in_stages(network, model, options, expected.states) == expected,
            "{name} {options:?}"
        );
    }
    ends
}

#[test]
fn random_circuits_end_as_if_undisturbed() {
    let mut compared = Compared::at_least(networks() / 8);
    for seed in 0..networks() as u64 / 4 {
        let reduce = [Reduce::Off, Reduce::On][seed as usize % 2];
        let mut options = options(reduce, SEARCHES[seed as usize / 2 % 2], 1);
        (options.limits.max_states, options.limits.max_bits, options.list) = (5_000, 16, 8);
        let (name, model) = (format!("seed {seed}"), &models()[seed as usize % 7 % 6].1);
        compared.count_if(assert_resumes(&name, &wired(seed, 6), model, &options));
    }
}

#[test]
fn large_wide_and_long_searches_end_as_if_undisturbed() {
    let looping = union(&[cases::figure("fig05"), branching(7)]);
    let wide = union(&[chain(70), branching(3)]);
    for (name, network, reduce) in [
        ("looping", looping, Reduce::Off),
        ("wide", wide, Reduce::Off),
        ("counter", counter(6).unwrap(), Reduce::On),
    ] {
        let mut options = options(reduce, Search::Bfs, 2);
        options.list = 3;
        assert!(assert_resumes(name, &network, &Model::reversible(), &options), "{name}");
    }
}

#[test]
fn a_resumed_search_does_not_start_again() {
    let (directory, network, model) = (tempdir().unwrap(), branching(6), Model::reversible());
    let checkpoint = Checkpoint::new(directory.path()).every(Duration::ZERO);
    let mut options = options(Reduce::Off, Search::Bfs, 1);
    let expected = checkpoint.explore(&network, &model, &options).unwrap();
    options.limits.max_states = 1;
    assert_eq!(checkpoint.explore(&network, &model, &options).unwrap(), expected);
}

/// Each bank survives exactly if one of its three references defaults, which reduces badly.
fn crowded() -> Network {
    #[rustfmt::skip]
    let references = [
        [5, 3, 9], [4, 16, 15], [16, 13, 7], [4, 16, 0], [13, 14, 0], [15, 9, 8], [3, 11, 0],
        [0, 18, 17], [13, 6, 14], [0, 17, 7], [15, 16, 7], [12, 7, 17], [15, 9, 0], [14, 3, 5],
        [9, 3, 10], [17, 13, 6], [9, 18, 15], [16, 12, 1], [15, 7, 12],
    ];
    let mut builder = NetworkBuilder::new();
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    let bank = |at| builder.bank(Bank::new(format!("b{at}")).with_external_liabilities(1)).unwrap();
    let banks: Vec<_> = (0..references.len()).map(bank).collect();
    for (&bank, references) in banks.iter().zip(references) {
        references.iter().for_each(|&at| builder.swap(source, bank, banks[at], 1).unwrap());
    }
    builder.build().unwrap()
}

#[test]
fn a_trial_that_a_limit_ended_has_its_turn_again() {
    let (directory, network, model) = (tempdir().unwrap(), crowded(), Model::reversible());
    let (checkpoint, mut options) = (Checkpoint::new(directory.path()), Options::default());
    // The reduced search pauses, the trial stops, and the reduced search goes on and stops too.
    options.limits.max_states = 45_000;
    let stopped = checkpoint.explore(&network, &model, &options).unwrap();
    assert_eq!((stopped.reduced, stopped.states, stopped.is_complete()), (true, 45_000, false));
    options = Options::default();
    options.engine = Some(Engine::Explicit);
    let resumed = checkpoint.explore(&network, &model, &options).unwrap();
    options.reduce = Reduce::Off;
    assert!(resumed.is_complete() && resumed == explore(&network, &model, &options));
}

#[test]
fn a_limit_below_the_saved_states_loses_no_successor() {
    // A long chain makes the states wide, and then its last bank sets off a loop.
    let mut builder = NetworkBuilder::new();
    let source = builder.bank(Bank::new("source").with_infinite_assets()).unwrap();
    let sink = builder.bank(Bank::new("sink")).unwrap();
    let banks: Vec<_> =
        (0..304).map(|at| builder.bank(Bank::new(format!("b{at}"))).unwrap()).collect();
    let [.., u, v, w, z] = banks[..] else { unreachable!() };
    banks.windows(2).for_each(|pair| builder.debt(pair[0], pair[1], 1).unwrap());
    builder.debt(z, sink, 1).unwrap();
    for (seller, buyer, on, weight) in
        [(source, u, v, 1), (source, w, u, 1), (w, sink, z, 10), (source, u, w, 10)]
    {
        builder.swap(seller, buyer, on, weight).unwrap();
    }
    let network = builder.build().unwrap();
    let model = Model::reversible().with_precision(Number::fraction(1, 2)).unwrap();
    let options = options(Reduce::Off, Search::Bfs, 1);
    let expected = explore(&network, &model, &options);
    let directory = tempdir().unwrap();
    let checkpoint = Checkpoint::new(directory.path()).every(Duration::ZERO);
    for max_states in (300..expected.states).flat_map(|states| [states, 1]) {
        let mut limited = options.clone();
        limited.limits.max_states = max_states;
        let found = checkpoint.explore(&network, &model, &limited).unwrap();
        assert!(!found.is_complete(), "{max_states}");
    }
    assert!(checkpoint.explore(&network, &model, &options).unwrap() == expected);
}

fn contents(directory: &Path) -> [Vec<u8>; 2] {
    ["manifest.json", "journal.bin"].map(|name| fs::read(directory.join(name)).unwrap_or_default())
}

#[test]
fn a_checkpoint_keeps_the_default_graph_under_any_tuning() {
    let (network, model) = (counter(4).unwrap(), Model::reversible());
    let usual = options(Reduce::On, Search::Bfs, 1);
    let (mut tuned, expected) = (usual.clone(), explore(&network, &model, &usual));
    Arc::make_mut(&mut tuned.tuning).graph.stride_bits = 1;
    assert_ne!(explore(&network, &model, &tuned).states, expected.states);
    let directory = tempdir().unwrap();
    assert_eq!(
        Checkpoint::new(directory.path()).explore(&network, &model, &tuned).unwrap(),
        expected
    );
}

#[test]
fn any_damage_is_refused_and_left_alone() {
    let (directory, network, model) =
        (tempdir().unwrap(), cases::figure("fig03"), Model::reversible());
    let checkpoint = Checkpoint::new(directory.path()).every(Duration::ZERO);
    let options = options(Reduce::Off, Search::Bfs, 1);
    let expected = checkpoint.explore(&network, &model, &options).unwrap();
    for (name, good) in ["manifest.json", "journal.bin"].into_iter().zip(contents(directory.path()))
    {
        let path = directory.path().join(name);
        for at in 0..good.len() - 1 {
            let mut flipped = good.clone();
            flipped[at] ^= 4;
            for damaged in [&flipped[..], &good[..at]] {
                fs::write(&path, damaged).unwrap();
                let before = contents(directory.path());
                let fault = checkpoint.explore(&network, &model, &options).unwrap_err().fault;
                assert!(
                    matches!(fault, CheckpointFault::Damaged(_) | CheckpointFault::TooNew(_)),
                    "{fault}"
                );
                assert_eq!(contents(directory.path()), before);
            }
        }
        fs::remove_file(&path).unwrap();
        assert!(checkpoint.explore(&network, &model, &options).is_err() && !path.exists());
        fs::write(&path, good).unwrap();
    }
    // A crash during a save leaves bytes that do not count.
    let [_, journal] = contents(directory.path());
    fs::write(directory.path().join("journal.bin"), [&journal[..], b"half a record"].concat())
        .unwrap();
    assert_eq!(checkpoint.explore(&network, &model, &options).unwrap(), expected);
}

#[test]
fn a_state_out_of_range_is_refused_even_with_the_right_checksum() {
    let (directory, model) = (tempdir().unwrap(), Model::reversible());
    let network = union(&[cases::figure("fig01b"), cases::figure("fig03")]);
    let (checkpoint, mut options) =
        (Checkpoint::new(directory.path()), options(Reduce::Off, Search::Bfs, 1));
    (options.limits.max_states, options.limits.max_bits) = (20, 64);
    checkpoint.explore(&network, &model, &options).unwrap();
    options.limits.max_states = 60;
    let [manifest, good] = contents(directory.path());
    let mut manifest: serde_json::Value = serde_json::from_slice(&manifest).unwrap();
    let identity = ["network", "model", "search", "reduce"]
        .map(|key| format!("{key:?}:{}", manifest["identity"][key]));
    let identity = format!("{{{}}}", identity.join(","));
    // The journal ends with a state: 8 bytes, the label of its step, and 4 bytes for its parent.
    let row = good.len() - 13;
    let mut resume = |at: usize, byte: u8| {
        let mut forged = good.clone();
        forged[row + at] = byte;
        let checksum = XxHash3_128::oneshot(&[identity.as_bytes(), &forged].concat());
        manifest["checksum"] = format!("{checksum:032x}").into();
        fs::write(directory.path().join("manifest.json"), manifest.to_string()).unwrap();
        fs::write(directory.path().join("journal.bin"), forged).unwrap();
        // A refusal cancels the search.
        options.monitor.reset();
        checkpoint.explore(&network, &model, &options).map_err(|error| error.to_string())
    };
    assert!(resume(0, good[row]).is_ok());
    // Some of the states with unused bits have the right shard.
    let unused = (5..8).flat_map(|at| (1..=255).map(move |byte| (at, byte)));
    for (at, byte) in [(8, 250), (12, 0x70)].into_iter().chain(unused) {
        assert!(resume(at, byte).unwrap_err().contains("does not fit"), "{byte} at {at}");
    }
}

#[test]
fn another_search_is_refused_with_the_difference() {
    let (directory, network, model) =
        (tempdir().unwrap(), cases::figure("fig03"), Model::reversible());
    let (checkpoint, usual) =
        (Checkpoint::new(directory.path()), options(Reduce::Off, Search::Bfs, 1));
    checkpoint.explore(&network, &model, &usual).unwrap();
    let refusal = |network: &Network, model: &Model, options: &Options| {
        checkpoint.explore(network, model, options).unwrap_err().fault.to_string()
    };
    assert!(refusal(&cases::figure("fig02"), &model, &usual).contains("another network"));
    assert!(
        refusal(&network, &Model::monotone(), &usual)
            .contains("another model (plain, not optimistic")
    );
    assert!(
        refusal(&network, &model, &options(Reduce::Off, Search::Dfs, 1)).contains("(bfs, not dfs)")
    );
    assert!(
        refusal(&network, &model, &options(Reduce::On, Search::Bfs, 1)).contains("(off, not on)")
    );

    let journal = fs::File::open(directory.path().join("journal.bin")).unwrap();
    journal.lock().unwrap();
    assert!(refusal(&network, &model, &usual).contains("in use"));
}

#[test]
fn a_reduced_search_of_another_version_starts_again() {
    let (network, model) = (seqclear_gadgets::counter(6).unwrap(), Model::reversible());
    for (reduce, network, is_kept) in
        [(Reduce::On, network, false), (Reduce::Off, seqclear_gadgets::branching(4).unwrap(), true)]
    {
        let mut options = Options::default();
        options.reduce = reduce;
        let expected = explore(&network, &model, &options);
        let (directory, events) = (tempdir().unwrap(), Arc::new(Mutex::new(vec![])));
        let heard = Arc::clone(&events);
        let earlier = Checkpoint::new(directory.path())
            .every(Duration::ZERO)
            .on_event(move |event| heard.lock().unwrap().push(format!("{event:?}")));
        assert_eq!(earlier.explore(&network, &model, &options).unwrap(), expected);

        // With room for one state, a search completes only if it is read from the checkpoint.
        let later = earlier.clone().with_reduction(u32::MAX);
        let mut cramped = options.clone();
        cramped.limits.max_states = 1;
        assert_eq!(later.explore(&network, &model, &cramped).unwrap().is_complete(), is_kept);
        assert_eq!(*events.lock().unwrap(), [if is_kept { "Resuming" } else { "OtherReduction" }]);
        assert_eq!(later.explore(&network, &model, &options).unwrap(), expected);
        for checkpoint in [earlier, later] {
            assert_eq!(checkpoint.explore(&network, &model, &cramped).unwrap(), expected);
        }
    }
}
