//! Conditions as users write them: `default(u) and not (rate(v) < 1/2 or endstate)`.

use seqclear_model::{BankId, Comparison, Condition, Network, Number};

use crate::ReadError;
use crate::error::Fault;
use crate::suggest::{nearest, not_a_bank};

const MAX_LENGTH: usize = 100_000;
const MAX_NESTING: usize = 64;
const WORDS: [&str; 6] = ["default", "updatable", "rate", "defaults", "endstate", "not"];
/// A sign stands before any that it starts with.
const COMPARISONS: [(&str, Comparison); 6] = [
    ("<=", Comparison::AtMost),
    (">=", Comparison::AtLeast),
    ("!=", Comparison::Unequal),
    ("<", Comparison::Less),
    (">", Comparison::Greater),
    ("=", Comparison::Equal),
];
/// What other languages have, and what to write instead.
const FOREIGN: [(&str, &str); 6] =
    [("==", "="), ("<>", "!="), ("=<", "<="), ("=>", ">="), ("&&", "and"), ("||", "or")];

/// Reads a condition on the states of this network. Errors call the text `origin`.
///
/// It may have 100,000 characters, and 64 brackets and `not`s inside each other.
///
/// ```
/// use seqclear_formats::{parse_condition, parse_network};
///
/// let network = parse_network(r#"(banks: [(name: "North"), (name: "South")])"#, None, "file")?;
/// assert!(parse_condition("default(North) and defaults < 2", &network, "flag").is_ok());
/// let error = parse_condition("default(Nort)", &network, "flag").unwrap_err().to_string();
/// assert!(error.starts_with(r#"flag:1:9: unknown bank "Nort"; did you mean "North"?"#));
/// # Ok::<(), seqclear_formats::ReadError>(())
/// ```
pub fn parse_condition(
    text: &str,
    network: &Network,
    origin: &str,
) -> Result<Condition, ReadError> {
    parse(text, network).map_err(|fault| fault.locate(text, origin))
}

pub(crate) fn parse(text: &str, network: &Network) -> Result<Condition, Fault> {
    if let Some((at, _)) = text.char_indices().nth(MAX_LENGTH) {
        return Err(Fault::new(at..text.len(), "a condition may have at most 100,000 characters"));
    }
    let mut parser = Parser { text, rest: text, network, depth: 0 };
    let condition = parser.any()?;
    match parser.peek() {
        "" => Ok(condition),
        ")" => Err(parser.fault(parser.peek(), "this bracket closes nothing")),
        _ => Err(parser.expected("`and`, `or` or the end")),
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    network: &'a Network,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn fault(&self, part: &str, cause: impl std::fmt::Display) -> Fault {
        Fault::in_slice(self.text, part, cause)
    }

    fn expected(&self, what: &str) -> Fault {
        let found = self.peek();
        let instead = FOREIGN.iter().find(|(sign, _)| *sign == found);
        let instead = instead.map(|(_, own)| *own).or(match found {
            "!" => Some("not"),
            _ => ["and", "or"].into_iter().find(|word| word.eq_ignore_ascii_case(found)),
        });
        let cause = match instead.filter(|own| *own != found) {
            _ if found.is_empty() => format!("expected {what}, but the condition ends here"),
            Some(own) => format!("write `{own}` in place of `{found}`"),
            None => format!("expected {what}, but found `{found}`"),
        };
        self.fault(found, cause)
    }

    /// The next word, number or sign, which is empty at the end.
    fn peek(&self) -> &'a str {
        let rest = self.rest.trim_start();
        let signs = FOREIGN.iter().map(|it| it.0).chain(COMPARISONS.iter().map(|it| it.0));
        let word = rest.find(|it: char| !it.is_alphanumeric() && !"_.".contains(it));
        let length = match word.unwrap_or(rest.len()) {
            0 => signs.filter(|sign| rest.starts_with(sign)).map(str::len).next(),
            length => Some(length),
        };
        &rest[..length.unwrap_or_else(|| rest.ceil_char_boundary(1))]
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_next = self.peek() == token;
        if is_next {
            self.rest = &self.rest.trim_start()[token.len()..];
        }
        is_next
    }

    fn any(&mut self) -> Result<Condition, Fault> {
        self.list("or", Self::all).map(Condition::any)
    }

    fn all(&mut self) -> Result<Condition, Fault> {
        self.list("and", Self::operand).map(Condition::all)
    }

    fn list(
        &mut self,
        between: &str,
        item: fn(&mut Self) -> Result<Condition, Fault>,
    ) -> Result<Vec<Condition>, Fault> {
        let mut items = vec![item(self)?];
        while self.eat(between) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn operand(&mut self) -> Result<Condition, Fault> {
        let token = self.peek();
        if token != "(" && !WORDS.contains(&token) {
            return Err(self.unknown(token));
        }
        self.eat(token);
        Ok(match token {
            "not" => !self.nested(token, Self::operand)?,
            "default" if COMPARISONS.iter().any(|(sign, _)| self.peek() == *sign) => {
                return Err(self.fault(token, "for the count write `defaults`; this is one bank"));
            }
            "default" => Condition::in_default(self.bank(token)?),
            "updatable" => Condition::updatable(self.bank(token)?),
            "rate" => Condition::rate(self.bank(token)?, self.comparison()?, self.rate()?),
            "defaults" if self.peek() == "(" => {
                return Err(self.fault(token, "for one bank write `default`; this is a count"));
            }
            "defaults" => Condition::defaults(self.comparison()?, self.count()?),
            "endstate" => Condition::endstate(),
            _ => {
                let inner = self.nested(token, Self::any)?;
                match self.eat(")") {
                    true => inner,
                    false if self.peek().is_empty() => return Err(self.unclosed(token)),
                    false => return Err(self.expected("`and`, `or` or `)`")),
                }
            }
        })
    }

    fn unknown(&self, token: &str) -> Fault {
        let is_word = token.starts_with(char::is_alphabetic) && !["and", "or"].contains(&token);
        match nearest(token, WORDS).filter(|_| is_word) {
            _ if self.network.find(token).is_some() => self.fault(
                token,
                format!("a bank is no condition; try `default({token})` or `rate({token}) = 1/2`"),
            ),
            _ if token.starts_with(|first: char| first.is_ascii_digit()) => {
                self.fault(token, "a comparison ends with its number, as in `rate(u) > 0`")
            }
            Some(word) => {
                self.fault(token, format!("unknown word `{token}`; did you mean `{word}`?"))
            }
            None => self.expected(&format!("`{}` or `(`", WORDS.join("`, `"))),
        }
    }

    fn unclosed(&self, bracket: &str) -> Fault {
        self.fault(bracket, "this bracket is never closed")
    }

    fn nested(
        &mut self,
        opener: &str,
        inner: fn(&mut Self) -> Result<Condition, Fault>,
    ) -> Result<Condition, Fault> {
        if self.depth == MAX_NESTING {
            let cause = format!("brackets and `not` may be nested at most {MAX_NESTING} deep");
            return Err(self.fault(opener, cause));
        }
        self.depth += 1;
        let inner = inner(self);
        self.depth -= 1;
        inner
    }

    /// A name in brackets: bare, or as a JSON string.
    fn bank(&mut self, word: &str) -> Result<BankId, Fault> {
        let bracket = self.peek();
        if !self.eat("(") {
            return Err(self.expected(&format!("a bank in brackets, as in `{word}(u)`")));
        }
        let rest = self.rest.trim_start();
        let (name, length) = if rest.starts_with('"') {
            let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<String>();
            let broken = || self.fault(&rest[..1], "a name in quotes must be a whole JSON string");
            (strings.next().and_then(Result::ok).ok_or_else(broken)?, strings.byte_offset())
        } else {
            let name = rest[..closing(rest).ok_or_else(|| self.unclosed(bracket))?].trim_end();
            (name.to_owned(), name.len())
        };
        let written;
        (written, self.rest) = rest.split_at(length);
        if written.is_empty() {
            return Err(self.expected("the name of a bank"));
        } else if !self.eat(")") {
            return Err(self.expected("`)`"));
        }
        self.network.find(&name).ok_or_else(|| {
            if self.network.references().iter().any(|reference| reference.name == name) {
                return self.fault(written, not_a_bank(&name));
            }
            let hint = nearest(
                name.trim_matches('\''),
                self.network.banks().iter().map(|bank| &*bank.name),
            );
            let hint = match hint {
                None if [",", " and ", " or "].iter().any(|it| written.contains(it)) => {
                    format!("; write `{word}` once for each bank")
                }
                Some(known) => format!("; did you mean {known:?}?"),
                None => String::new(),
            };
            self.fault(written, format!("unknown bank {name:?}{hint}"))
        })
    }

    fn comparison(&mut self) -> Result<Comparison, Fault> {
        let found = COMPARISONS.into_iter().find(|(sign, _)| self.eat(sign));
        found.map(|it| it.1).ok_or_else(|| self.expected("`<`, `<=`, `=`, `!=`, `>=` or `>`"))
    }

    /// All up to the next bracket or word, so that `0,5` and `1 000` are refused whole.
    fn numeral(&mut self, what: &str) -> Result<&'a str, Fault> {
        let rest = self.rest.trim_start();
        let ends = |&(at, next): &(usize, char)| {
            let is_exponent = matches!(next, 'e' | 'E') && !rest[..at].ends_with(' ');
            !(next.is_ascii_digit() || "./%+-, ".contains(next) || at > 0 && is_exponent)
        };
        let numeral = rest[..rest.char_indices().find(ends).map_or(rest.len(), |it| it.0)].trim();
        if numeral.is_empty() {
            return Err(self.expected(what));
        }
        self.rest = &rest[numeral.len()..];
        Ok(numeral)
    }

    fn rate(&mut self) -> Result<Number, Fault> {
        let numeral = self.numeral("a rate such as 1/2, 0.5 or 50%")?;
        let (digits, unit) = numeral.strip_suffix('%').map_or((numeral, 1), |it| (it, 100));
        let number: Number = digits.parse().map_err(|error| self.fault(numeral, error))?;
        let rate = number / Number::from(unit);
        if !(Number::ZERO..=Number::ONE).contains(&rate) {
            return Err(self.fault(numeral, "a rate lies between 0 and 1, or 0% and 100%"));
        }
        Ok(rate)
    }

    fn count(&mut self) -> Result<usize, Fault> {
        let numeral = self.numeral("a number of banks")?;
        numeral.parse().map_err(|_| self.fault(numeral, "expected a whole number of banks"))
    }
}

/// Where the bracket closes that this text is in. A name such as `Bank (UK)` has its own.
fn closing(text: &str) -> Option<usize> {
    let mut depth = 1_usize;
    text.bytes().position(|byte| {
        depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
        depth == 0
    })
}
