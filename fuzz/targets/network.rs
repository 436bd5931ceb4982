//! Network files in RON and JSON, in any encoding.

#![no_main]

#[allow(dead_code, reason = "each target has a few of the checks")]
#[path = "../../crates/formats/tests/formats/mutated/checks.rs"]
mod checks;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    checks::network_file(&seqclear_fuzz::file("network", input));
});
