//! Theorem 5, against a direct interpreter.

use std::collections::HashSet;

use fastrand::Rng;
use seqclear_explore::{Reduce, Verdict};
use seqclear_gadgets::{TuringMachine, turing};
use seqclear_model::{Model, Network, State, System};
use seqclear_oracle::seeds;

use crate::schedule::follow;
use crate::support::{bank, bit, search, state};

#[derive(Debug)]
struct Case {
    machine: String,
    tape: Vec<bool>,
    head: usize,
}

/// The tape, and whether the machine halted rather than left it.
type Outcome = (Vec<bool>, bool);

impl Case {
    fn busy_beavers() -> [(Self, usize); 2] {
        let case =
            |text: &str, cells, head| Self { machine: text.into(), tape: vec![false; cells], head };
        [(case("1RB1LB_1LA1RZ", 4, 2), 4), (case("1RB1RZ_1LB0RC_1LC1LA", 5, 1), 5)]
    }

    fn random(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let states = rng.u8(1..=3);
        let mut rule = || {
            let (write, side) = (rng.u8(0..=1), if rng.bool() { 'L' } else { 'R' });
            match rng.u8(..12) {
                0 => "---".to_owned(),
                1 => format!("{write}{side}Z"),
                _ => format!("{write}{side}{}", char::from(b'A' + rng.u8(..states))),
            }
        };
        let machine = (0..states).map(|_| rule() + &rule()).collect::<Vec<_>>().join("_");
        let tape: Vec<_> = (0..rng.u8(1..=5)).map(|_| rng.bool()).collect();
        Self { machine, head: rng.u8(..tape.len() as u8).into(), tape }
    }

    fn network(&self) -> Network {
        turing(&self.machine.parse().unwrap(), &self.tape, self.head).unwrap()
    }

    /// The rules applied, such as `A0`, and the outcome, or None once a configuration repeats.
    fn interpret(&self) -> (Vec<String>, Option<Outcome>) {
        let (mut tape, mut head, mut state) = (self.tape.clone(), self.head, b'A');
        let (mut seen, mut rules) = (HashSet::new(), Vec::new());
        while seen.insert((tape.clone(), head, state)) {
            let symbol = usize::from(tape[head]);
            rules.push(format!("{}{symbol}", char::from(state)));
            let rule = &self.machine.as_bytes()[7 * usize::from(state - b'A') + 3 * symbol..];
            if rule[0] != b'-' {
                tape[head] = rule[0] == b'1';
            }
            head = if rule[1] == b'R' { head + 1 } else { head.wrapping_sub(1) };
            state = rule[2];
            let halted = matches!(state, b'Z' | b'-');
            if halted || head >= tape.len() {
                return (rules, Some((tape, halted)));
            }
        }
        (rules, None)
    }

    fn outcome(&self, network: &Network, end: &State) -> Outcome {
        let tape = (0..self.tape.len()).map(|cell| bit(network, end, &format!("cell{cell}")));
        (tape.collect(), bit(network, end, "halted"))
    }

    /// Checks that one ordering applies the interpreter's rules, and ends as it does.
    fn sample(&self, seed: u64) -> Option<Outcome> {
        let (network, (expected, outcome)) = (self.network(), self.interpret());
        let marks: Vec<_> = ["A0", "A1", "B0", "B1", "C0", "C1"]
            .into_iter()
            .take(2 * self.machine.split('_').count())
            .map(|rule| (bank(&network, &format!("{rule}.entry.v2")), rule))
            .collect();
        let (system, mut rules) = (System::new(&network, Model::reversible()), Vec::new());
        let end = follow(&system, seed, 3_000 * (expected.len() + 1), |mover, state| {
            let entered =
                marks.iter().find(|(bank, _)| *bank == mover && state.rate(mover).is_zero());
            rules.extend(entered.map(|(_, rule)| *rule));
        });
        assert_eq!(end.map(|end| self.outcome(&network, &end)), outcome, "{self:?}, seed {seed}");
        if outcome.is_none() {
            rules.truncate(expected.len());
        }
        assert_eq!(rules, expected, "{self:?}, seed {seed}");
        outcome
    }

    /// Checks that all orderings end as the interpreter does.
    fn prove(&self) -> Option<Outcome> {
        let (network, (_, outcome)) = (self.network(), self.interpret());
        let found = search(&network, Model::reversible(), Reduce::On);
        let verdict = if outcome.is_some() { Verdict::Always } else { Verdict::Never };
        let ends = found
            .endstates
            .iter()
            .map(|end| self.outcome(&network, &state(&network, end.defaults.exact().unwrap())));
        assert_eq!(found.stabilizes, verdict, "{self:?}");
        assert_eq!(Vec::from_iter(ends), outcome.as_slice(), "{self:?}");
        outcome
    }
}

#[test]
fn all_orderings_run_the_busy_beavers() {
    for (case, ones) in Case::busy_beavers() {
        assert_eq!(case.prove(), Some((vec![true; ones], true)));
    }
}

#[test]
fn all_orderings_run_random_machines() {
    let endings: HashSet<_> =
        seeds(20).map(|seed| Case::random(seed).prove().map(|(_, halted)| halted)).collect();
    assert_eq!(endings.len(), 3, "some halt, some leave the tape and some cycle");
}

#[test]
fn sampled_orderings_run_the_busy_beavers() {
    for (case, ones) in Case::busy_beavers() {
        for seed in seeds(10) {
            assert_eq!(case.sample(seed), Some((vec![true; ones], true)));
        }
    }
}

#[test]
fn sampled_orderings_run_random_machines() {
    let endings: HashSet<_> =
        seeds(100).map(|seed| Case::random(seed).sample(seed).map(|(_, halted)| halted)).collect();
    assert_eq!(endings.len(), 3, "some halt, some leave the tape and some cycle");
}

#[test]
fn the_notation_is_checked() {
    let parse = |text: &str| text.parse::<TuringMachine>().map_err(|error| error.to_string());
    assert_eq!(parse(" 1rb1lb_1la1rh\n").unwrap().to_string(), "1RB1LB_1LA1RH");
    for (text, cause) in [
        ("", "state A: expected 6 characters"),
        ("1RB2LA1RZ_2LA2RB1LB", "state A: expected 6 characters"),
        ("1RB1LB_", "state B: expected 6 characters"),
        ("1RB1LB_2LA1RZ", "state B: expected the symbol 0 or 1, but found '2'"),
        ("1éA1LA", "state A: expected the move L or R, but found 'é'"),
        ("1RB1LB_1LA1RC", "state B: there is no state 'C'"),
        (&["1RA1LA"; 26].join("_"), "a machine may have 25 states, but this has 26"),
    ] {
        assert!(parse(text).unwrap_err().starts_with(cause), "{text}: {:?}", parse(text));
    }
}
