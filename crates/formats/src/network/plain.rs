//! RON as programs write it, read several times as fast as the ron crate, which parses each raw
//! value twice.
//!
//! Only records, lists, strings without escapes and short decimals are known here. Anything else,
//! and so every error, is left to the ron crate.

use serde::Deserialize;
use serde::de::value::{BorrowedStrDeserializer, Error};
use serde::de::{DeserializeSeed, Deserializer, Error as _, MapAccess, SeqAccess, Visitor};

use super::document::Document;
use super::syntax::Syntax;
use crate::error::Fault;

/// The longest bare number.
const MAX_DIGITS: usize = 18;

#[derive(Clone, Copy, Deserialize)]
#[serde(transparent)]
pub(super) struct Plain<'a>(&'a str);

impl<'a> Syntax<'a> for Plain<'a> {
    fn document(text: &'a str) -> Result<Document<Self>, Fault> {
        let mut scanner = Scanner { rest: text };
        let document = Document::deserialize(&mut scanner).ok();
        scanner.skip_spaces();
        document.filter(|_| scanner.rest.is_empty()).ok_or_else(|| Fault::new(0..0, unknown()))
    }

    fn source(self) -> &'a str {
        self.0
    }

    fn unescape(self) -> Option<Result<String, String>> {
        None
    }
}

fn unknown() -> Error {
    Error::custom("not plain RON")
}

struct Scanner<'a> {
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    /// The length of the run of such bytes that starts at `from`.
    fn run(&self, from: usize, belongs: impl Fn(u8) -> bool) -> usize {
        self.rest.as_bytes()[from..].iter().take_while(|byte| belongs(**byte)).count()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn skip_spaces(&mut self) {
        self.take(self.run(0, |byte| matches!(byte, b' ' | b'\n' | b'\t')));
    }

    fn is_at(&mut self, mark: u8) -> bool {
        self.skip_spaces();
        self.rest.as_bytes().first() == Some(&mark)
    }

    /// Passes this mark, if it comes next.
    fn eat(&mut self, mark: u8) -> bool {
        let found = self.is_at(mark);
        self.take(usize::from(found));
        found
    }

    /// A string with its quotes, or a number.
    fn scalar(&mut self) -> Option<&'a str> {
        if self.is_at(b'"') {
            let end = 1 + self.run(1, |byte| !matches!(byte, b'"' | b'\\'));
            return (self.rest.as_bytes().get(end) == Some(&b'"')).then(|| self.take(end + 1));
        }
        let whole = self.run(0, |byte| byte.is_ascii_digit());
        let length = match self.rest.as_bytes()[whole..] {
            [b'.', b'0'..=b'9', ..] => whole + 1 + self.run(whole + 1, |b| b.is_ascii_digit()),
            _ => whole,
        };
        (whole > 0 && length <= MAX_DIGITS).then(|| self.take(length))
    }

    /// Reads an item, and the comma that only the last one may lack.
    fn item<S: DeserializeSeed<'a>>(&mut self, seed: S, closer: u8) -> Result<S::Value, Error> {
        let item = seed.deserialize(&mut *self)?;
        if self.eat(b',') || self.is_at(closer) { Ok(item) } else { Err(unknown()) }
    }
}

impl<'a> Deserializer<'a> for &mut Scanner<'a> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.eat(b'(') {
            visitor.visit_map(self)
        } else if self.eat(b'[') {
            visitor.visit_seq(self)
        } else {
            visitor.visit_borrowed_str(self.scalar().ok_or_else(unknown)?)
        }
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'a>>
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'a> MapAccess<'a> for Scanner<'a> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'a>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        if self.eat(b')') {
            return Ok(None);
        }
        let key = self.take(self.run(0, |byte| byte.is_ascii_lowercase() || byte == b'_'));
        let key = seed.deserialize(BorrowedStrDeserializer::<Error>::new(key))?;
        if self.eat(b':') { Ok(Some(key)) } else { Err(unknown()) }
    }

    fn next_value_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<S::Value, Error> {
        self.item(seed, b')')
    }
}

impl<'a> SeqAccess<'a> for Scanner<'a> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'a>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        if self.eat(b']') { Ok(None) } else { self.item(seed, b']').map(Some) }
    }
}
