//! A seeded mutation fuzzer for parsers.
//!
//! `SEQCLEAR_FUZZ=100` makes every run a hundred times as long.

use std::env;
use std::panic::{self, AssertUnwindSafe};

use fastrand::Rng;

/// What parsers of any format trip over.
const TOKENS: [&[u8]; 24] = [
    b"0",
    b"1",
    b"-",
    b".",
    b",",
    b" ",
    b"\n",
    b"\r",
    b"\t",
    b"\"",
    b"\\",
    b"/",
    b"\0",
    b"e",
    b"4294967296",
    b"99999999999999999999",
    b"\xff",
    b"\xc3",
    b"\xc3\xa9",
    b"\xc2\xa0",
    b"\xef\xbb\xbf",
    b"\xf0\x9f\x8f\xa6",
    b"\x1b[2J",
    b"\xe2\x80\xae",
];

/// Gives `parse` this many mutations of the samples, into which `words` are spliced too.
///
/// `parse` says whether it accepted the input. Some accepted inputs are mutated further. Panics with
/// the input if `parse` does, and if the mutations were all accepted or all refused.
pub fn run<S: AsRef<[u8]>>(
    rounds: u64,
    samples: &[S],
    words: &[&str],
    mut parse: impl FnMut(&[u8]) -> bool,
) {
    let factor = env::var("SEQCLEAR_FUZZ").map_or(1, |factor| factor.parse().expect("a number"));
    let tokens: Vec<_> = words.iter().map(|word| word.as_bytes()).chain(TOKENS).collect();
    let mut pool: Vec<_> =
        samples.iter().flat_map(|sample| [sample.as_ref(); 2]).map(Vec::from).collect();
    let (mut rng, mut accepted) = (Rng::with_seed(0), 0);
    for round in 0..rounds * factor {
        let parent = rng.usize(..pool.len());
        let mut input = pool[parent].clone();
        for _ in 0..=rng.u8(..3) * rng.u8(..3) {
            mutate(&mut input, &tokens, &mut rng);
        }
        match panic::catch_unwind(AssertUnwindSafe(|| parse(&input))) {
            Err(_) => panic!("round {round} failed on b\"{}\"", input.escape_ascii()),
            Ok(false) => {}
            Ok(true) => {
                accepted += 1;
                // Each sample stays, with one descendant beside it.
                if input.len() < 2 * pool[parent & !1].len() + 100 {
                    pool[parent | 1] = input;
                }
            }
        }
    }
    assert!(0 < accepted && accepted < rounds * factor, "{accepted} inputs were accepted");
}

fn mutate(input: &mut Vec<u8>, tokens: &[&[u8]], rng: &mut Rng) {
    let start = rng.usize(..=input.len());
    let longest = [1, 4, 40][rng.usize(..3)];
    let end = (start + rng.usize(1..=longest)).min(input.len());
    let token = tokens[rng.usize(..tokens.len())];
    let (range, new) = match rng.u8(..16) {
        0..4 => (start..start, token.to_vec()),
        4..8 => (start..end, token.to_vec()),
        8..11 => (start..end, Vec::new()),
        11..13 => {
            let to = rng.usize(..=input.len());
            (to..to, input[start..end].to_vec())
        }
        13 => (start..end, vec![rng.u8(..)]),
        14 => (start..start, token.repeat(rng.usize(2..40))),
        _ => (start..input.len(), Vec::new()),
    };
    input.splice(range, new);
}
