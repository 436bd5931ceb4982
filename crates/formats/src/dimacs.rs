//! Formulas in DIMACS CNF.

use std::mem;
use std::num::IntErrorKind;
use std::path::Path;

use crate::error::Fault;
use crate::{ReadError, text};

const MAX_VARIABLES: usize = 100_000;
const MAX_CLAUSES: usize = 300_000;
const MAX_LITERALS: usize = 1_000_000;
const HEADER: &str = "`p cnf VARIABLES CLAUSES`";

/// A formula in conjunctive normal form.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cnf {
    /// The number of variables, which are numbered from 1.
    pub variables: usize,
    /// Each clause's literals: a variable's number, or its negative for the negation.
    pub clauses: Vec<Vec<i32>>,
}

/// Reads a formula in DIMACS CNF from a file, or from standard input if `path` is `-`.
///
/// The formula has to match its header, and may have 100,000 variables, 300,000 clauses and
/// 1,000,000 literals. It may end with the lines `%` and `0`, as in SATLIB.
pub fn read_dimacs(path: &Path) -> Result<Cnf, ReadError> {
    let (mut bytes, origin) = (text::read_bytes(path)?, text::origin(path));
    // Comments are never read, so they may be in any code page.
    for line in bytes.split_mut(|byte| matches!(byte, b'\n' | b'\r')) {
        if is_comment(line.trim_ascii_start()) {
            line.iter_mut().filter(|byte| !byte.is_ascii()).for_each(|byte| *byte = b'?');
        }
    }
    parse_dimacs(&text::decode(&bytes, &origin, None)?.text, &origin)
}

/// Reads a formula from text, as [`read_dimacs`] does. Errors call the text `origin`.
pub fn parse_dimacs(text: &str, origin: &str) -> Result<Cnf, ReadError> {
    text::check_size(text.len() as u64, origin)?;
    let text = text::normalize(text);
    parse(&text).map_err(|(part, cause)| Fault::in_slice(&text, part, cause).locate(&text, origin))
}

/// The part of the text that is wrong, and why.
type Refusal<'a> = (&'a str, String);

fn parse(text: &str) -> Result<Cnf, Refusal<'_>> {
    let mut lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line.as_bytes()));
    let Some(first) = lines.next() else {
        return Err((&text[..0], format!("the file has no header {HEADER}")));
    };
    let header = Header::parse(first)?;
    let mut words = lines.flat_map(str::split_whitespace);
    let clauses = header.clauses(words.by_ref().take_while(|&word| word != "%"))?;
    if let Some(word) = words.find(|&word| word != "0") {
        return Err((word, "the formula goes on after `%`, which ends it".into()));
    }
    if clauses.len() < header.clauses {
        let (declared, found) = (header.clauses, clauses.len());
        let cause = format!("the header's clause count is {declared}, but the file has {found}");
        return Err((first, cause));
    }
    Ok(Cnf { variables: header.variables, clauses })
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line, [b'c' | b'C', ..])
}

struct Header {
    variables: usize,
    clauses: usize,
}

impl Header {
    fn parse(line: &str) -> Result<Self, Refusal<'_>> {
        let words: Vec<_> = line.split_whitespace().take(5).collect();
        let starts = |kind: &str| matches!(words[..], ["p" | "P", word, ..] if word.eq_ignore_ascii_case(kind));
        match words[..] {
            [_, _, variables, clauses] if starts("cnf") => Ok(Self {
                variables: count(variables, "variables", MAX_VARIABLES)?,
                clauses: count(clauses, "clauses", MAX_CLAUSES)?,
            }),
            _ if starts("wcnf") => Err((line, "clauses with weights are not supported".into())),
            _ => Err((line, format!("expected the header {HEADER}"))),
        }
    }

    fn clauses<'a>(
        &self,
        words: impl Iterator<Item = &'a str>,
    ) -> Result<Vec<Vec<i32>>, Refusal<'a>> {
        let (mut clauses, mut clause) = (Vec::new(), Vec::new());
        let (mut literals, mut unfinished) = (0, None);
        for word in words {
            let literal = self.literal(word).map_err(|cause| (word, cause))?;
            if clauses.len() == self.clauses {
                let (declared, found) = (self.clauses, self.clauses + 1);
                let cause =
                    format!("the header's clause count is {declared}, but this is clause {found}");
                return Err((word, cause));
            }
            if literal == 0 {
                clauses.push(mem::take(&mut clause));
                unfinished = None;
                continue;
            }
            literals += 1;
            if literals > MAX_LITERALS {
                return Err((word, format!("a formula may have at most {MAX_LITERALS} literals")));
            }
            clause.push(literal);
            unfinished = Some(word);
        }
        match unfinished {
            Some(word) => Err((word, "the last clause does not end with 0; is it cut off?".into())),
            None => Ok(clauses),
        }
    }

    fn literal(&self, word: &str) -> Result<i32, String> {
        let declared = self.variables;
        let undeclared = || {
            let variable = word.trim_start_matches(['-', '+']);
            format!("the header's variable count is {declared}, but this is variable {variable}")
        };
        match word.parse::<i32>().map_err(|error| *error.kind()) {
            Ok(0) if word.starts_with('-') => Err("0 ends a clause, and cannot be negated".into()),
            Ok(literal) if literal.unsigned_abs() as usize <= declared => Ok(literal),
            Ok(_) | Err(IntErrorKind::PosOverflow | IntErrorKind::NegOverflow) => Err(undeclared()),
            Err(_) if word == "p" => Err("the file has a second header".into()),
            Err(_) => Err(format!("expected a literal such as 3 or -3, or 0, but found `{word}`")),
        }
    }
}

fn count<'a>(word: &'a str, what: &str, limit: usize) -> Result<usize, Refusal<'a>> {
    if !word.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err((word, format!("expected the number of {what}, but found `{word}`")));
    }
    let count = word.parse().ok().filter(|&count| count <= limit);
    count.ok_or_else(|| (word, format!("a formula may have at most {limit} {what}")))
}
