//! Checkpoints. An input that starts with `{` is a manifest, and any other is a journal.

#![no_main]

use std::fs;
use std::sync::LazyLock;
use std::time::Duration;

use seqclear_explore::{Checkpoint, CheckpointFault, Options, Reduce};
use seqclear_formats::parse_network;
use seqclear_fuzz::file;
use seqclear_model::{Model, Network};
use serde_json::Value;
use twox_hash::XxHash3_128;

static NETWORK: LazyLock<Network> = LazyLock::new(|| {
    parse_network(include_str!("../../fixtures/checkpoints/network.ron"), None, "network").unwrap()
});
const MANIFEST: &str = include_str!("../../fixtures/checkpoints/format-1-full/manifest.json");
const JOURNAL: &[u8] = include_bytes!("../../fixtures/checkpoints/format-1-full/journal.bin");

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if input.starts_with(b"{") {
        resume(input, JOURNAL, Reduce::Off);
    } else {
        // A record starts with the number of its search, which is 0 for the full one.
        let is_full = input.starts_with(&[0]);
        let (name, reduce) = if is_full { ("off", Reduce::Off) } else { ("on", Reduce::On) };
        resume(manifest(input, name).as_bytes(), input, reduce);
    }
});

/// A manifest with the journal's checksum, without which no record would be read.
fn manifest(journal: &[u8], reduce: &str) -> String {
    let known: Value = serde_json::from_str(MANIFEST).unwrap();
    let [network, model] = ["network", "model"].map(|key| &known["identity"][key]);
    let identity =
        format!(r#"{{"network":{network},"model":{model},"search":"bfs","reduce":"{reduce}"}}"#);
    let checksum = XxHash3_128::oneshot(&[identity.as_bytes(), journal].concat());
    let length = journal.len();
    format!(
        r#"{{"format":1,"identity":{identity},"journal_bytes":{length},"checksum":"{checksum:032x}"}}"#
    )
}

fn resume(manifest: &[u8], journal: &[u8], reduce: Reduce) {
    let paths = [file("manifest.json", manifest), file("journal.bin", journal)];
    let directory = paths[0].parent().unwrap();
    let mut options = Options::default();
    (options.reduce, options.threads, options.list) = (reduce, 1, 100);
    (options.limits.max_states, options.limits.timeout) = (400, Duration::from_secs(2));
    let model = Model::reversible().with_freezing();
    match Checkpoint::new(directory).explore(&NETWORK, &model, &options) {
        Ok(found) => assert!(found.states > 0),
        Err(error) => {
            let text = error.to_string();
            assert!(text.starts_with(&format!("{directory:?}")), "{text:?}");
            assert!(!text.contains(char::is_control), "{text:?}");
            assert!(!matches!(error.fault, CheckpointFault::InUse), "a lock was left behind");
            let left = paths.each_ref().map(|path| fs::read(path).unwrap());
            assert!(left == [manifest, journal], "a refused checkpoint was changed");
        }
    }
}
