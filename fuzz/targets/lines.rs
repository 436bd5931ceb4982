//! Files that are read line by line: DIMACS formulas and lists of hosts.

#![no_main]

#[allow(dead_code, reason = "each target has a few of the checks")]
#[path = "../../crates/formats/tests/formats/mutated/checks.rs"]
mod checks;

use std::net::SocketAddr;
use std::path::Path;

use seqclear_cluster::Hosts;
use seqclear_formats::read_dimacs;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (path, text) = (seqclear_fuzz::file("lines", input), String::from_utf8_lossy(input));
    checks::formula(&text);
    match read_dimacs(&path) {
        Ok(formula) => checks::sound_formula(&formula),
        Err(error) => checks::about(&error.to_string(), &[&path.to_string_lossy()]),
    }
    hosts(&path, &text);
});

fn hosts(path: &Path, text: &str) {
    let lines = text.trim_start_matches('\u{feff}').lines();
    let entries = lines.map(|line| line.split('#').next().unwrap_or_default().trim());
    let entries: Vec<_> = entries.filter(|entry| !entry.is_empty()).collect();
    if entries.iter().any(|entry| needs_lookup(entry)) {
        return;
    }
    match Hosts::read(path) {
        Ok(hosts) => {
            assert_eq!(hosts.count(), entries.len());
            assert!((1..=Hosts::MOST).contains(&hosts.count()));
        }
        Err(error) => {
            let place = format!("{path:?}{}", if entries.is_empty() { "" } else { ", line " });
            checks::about(&error.to_string(), &[&place]);
        }
    }
}

/// A name with a port goes to the resolver, and no input may reach the network.
fn needs_lookup(entry: &str) -> bool {
    let has_port = entry.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_ok());
    has_port && entry.parse::<SocketAddr>().is_err()
}
