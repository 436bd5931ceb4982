//! Property tests for parsers, on samples that proptest edits.

use std::cell::Cell;
use std::fmt;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestError, TestRunner};

use crate::scaled;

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

/// An input, which a failed test shows as a byte string.
#[derive(Clone)]
pub struct Input(pub Vec<u8>);

impl fmt::Debug for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "b\"{}\"", self.0.escape_ascii())
    }
}

#[derive(Debug, Clone)]
enum Edit {
    Replace { length: usize, with: Vec<u8> },
    Copy { length: usize, to: Index },
    Truncate,
}

impl Edit {
    fn apply(self, input: &mut Vec<u8>, at: Index) {
        let (size, start) = (input.len(), at.index(input.len() + 1));
        let span = |length: usize| start..size.min(start + length);
        match self {
            Self::Replace { length, with } => drop(input.splice(span(length), with)),
            Self::Copy { length, to } => {
                let (to, copy) = (to.index(size + 1), input[span(length)].to_vec());
                input.splice(to..to, copy);
            }
            Self::Truncate => input.truncate(start),
        }
    }
}

fn edit(words: &[&str]) -> impl Strategy<Value = Edit> + use<> {
    let tokens = words.iter().map(|word| word.as_bytes()).chain(TOKENS).map(Vec::from);
    let token = select(tokens.collect::<Vec<_>>()).boxed();
    let length = || prop_oneof![Just(1), 1..=4_usize, 1..=40_usize];
    let replace = |(length, with)| Edit::Replace { length, with };
    prop_oneof![
        3 => (length(), Just(Vec::new())).prop_map(replace),
        4 => (Just(0), token.clone()).prop_map(replace),
        4 => (length(), token.clone()).prop_map(replace),
        2 => (prop_oneof![Just(1), length()], any::<[u8; 1]>().prop_map(Vec::from)).prop_map(replace),
        1 => (Just(0), (token, 2..40_usize).prop_map(|(it, n)| it.repeat(n))).prop_map(replace),
        2 => (length(), any::<Index>()).prop_map(|(length, to)| Edit::Copy { length, to }),
        1 => Just(Edit::Truncate),
    ]
}

/// One of the samples after a few edits, which splice in `words` too. It shrinks to fewer edits.
pub fn of<S: AsRef<[u8]>>(samples: &[S], words: &[&str]) -> BoxedStrategy<Input> {
    let sample = select(samples.iter().map(|it| it.as_ref().to_vec()).collect::<Vec<_>>());
    let edit = (any::<Index>(), edit(words)).boxed();
    let edits = |most| prop::collection::vec(edit.clone(), 1..=most);
    // Few inputs are still accepted after many edits.
    let edits = prop_oneof![2 => edits(1), 2 => edits(3), 1 => edits(6)];
    let edited = |(mut input, edits): (_, Vec<(Index, Edit)>)| {
        edits.into_iter().for_each(|(at, edit)| edit.apply(&mut input, at));
        Input(input)
    };
    (sample, edits).prop_map(edited).boxed()
}

/// Gives `parse` a [`scaled`] number of inputs. It says whether it accepted each.
///
/// Panics with a shrunk input if `parse` panics, and if all were accepted or all refused. The seed
/// is 0 unless `PROPTEST_RNG_SEED` gives one, so a failure needs no file to come back.
#[track_caller]
pub fn check<S: Strategy>(cases: u64, inputs: S, parse: impl Fn(S::Value) -> bool) {
    let cases = u32::try_from(scaled(cases)).unwrap_or(u32::MAX);
    let mut config = ProptestConfig { cases, failure_persistence: None, ..Default::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(0);
    }
    let accepted = Cell::new(0);
    let result = TestRunner::new(config).run(&inputs, |input| {
        accepted.set(accepted.get() + u32::from(parse(input)));
        Ok(())
    });
    match result {
        Err(TestError::Fail(why, input)) => panic!("failed on {input:?}: {why}"),
        result => result.unwrap(),
    }
    let accepted = accepted.get();
    assert!(0 < accepted && accepted < cases, "{accepted} of {cases} inputs were accepted");
}
