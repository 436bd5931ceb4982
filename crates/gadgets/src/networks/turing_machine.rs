//! Turing machines over 0 and 1, in the notation of the busy beaver problem.

use std::fmt;
use std::str::FromStr;

use crate::GadgetError;

/// `A` to `Y`, as `Z` halts.
const MAX_STATES: usize = 25;

/// A Turing machine with two symbols and up to 25 states, read from text like `1RB1LB_1LA1RZ`.
///
/// `_` separates the states `A`, `B` and so on. Each has a rule for reading 0 and one for reading 1:
/// the symbol to write, `L` or `R`, and the next state. `Z` halts, as does `H` in a machine that has
/// no such state. The rule `---` halts without writing.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TuringMachine {
    text: String,
    /// For each state and symbol; `None` is `---`.
    pub(super) rules: Vec<[Option<Rule>; 2]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Rule {
    pub(super) write: bool,
    pub(super) right: bool,
    /// `None` halts.
    pub(super) next: Option<usize>,
}

pub(super) fn letter(state: usize) -> char {
    char::from(b'A' + state as u8)
}

impl FromStr for TuringMachine {
    type Err = GadgetError;

    fn from_str(text: &str) -> Result<Self, GadgetError> {
        let text = text.trim().to_ascii_uppercase();
        let states = text.split('_').count();
        if states > MAX_STATES {
            let cause = format!("a machine may have {MAX_STATES} states, but this has {states}");
            return Err(GadgetError::Machine(cause));
        }
        let parse = |(state, text)| {
            parse_state(text, states)
                .map_err(|cause| GadgetError::Machine(format!("state {}: {cause}", letter(state))))
        };
        let rules = text.split('_').enumerate().map(parse).collect::<Result<_, _>>()?;
        Ok(Self { text, rules })
    }
}

fn parse_state(text: &str, states: usize) -> Result<[Option<Rule>; 2], String> {
    let characters: Vec<char> = text.chars().collect();
    let ([on_zero, on_one], []) = characters.as_chunks() else {
        return Err(format!(
            "expected 6 characters, as in 1RB0LA, but found {}; a state has one rule for each of \
             the symbols 0 and 1, and _ separates states",
            characters.len()
        ));
    };
    Ok([parse_rule(*on_zero, states)?, parse_rule(*on_one, states)?])
}

fn parse_rule(rule: [char; 3], states: usize) -> Result<Option<Rule>, String> {
    match rule {
        ['-', '-', '-'] => Ok(None),
        [write @ ('0' | '1'), side @ ('L' | 'R'), name] => {
            let next = (0..states).find(|&state| letter(state) == name);
            if next.is_none() && !matches!(name, 'Z' | 'H') {
                return Err(format!("there is no state {name:?} to go to; Z halts"));
            }
            Ok(Some(Rule { write: write == '1', right: side == 'R', next }))
        }
        ['0' | '1', side, _] => Err(format!("expected the move L or R, but found {side:?}")),
        [write, ..] => Err(format!("expected the symbol 0 or 1, but found {write:?}")),
    }
}

impl fmt::Display for TuringMachine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.text)
    }
}
