//! The shape of a network file, with each name and number still the text that was written.
//!
//! The visitors are not derived: serde's would take a JSON list for a record, field by position,
//! and could not suggest a field.

use std::fmt;
use std::marker::PhantomData;

use seqclear_model::{NetworkBuilder, NetworkError};
use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use crate::suggest::nearest;

/// A whole file, whose names and numbers are `V`s.
pub(super) struct Document<V> {
    pub(super) name: Option<V>,
    pub(super) unit: Option<V>,
    pub(super) banks: Vec<BankEntry<V>>,
    pub(super) references: Vec<ReferenceEntry<V>>,
    pub(super) debts: Vec<DebtEntry<V>>,
    pub(super) swaps: Vec<SwapEntry<V>>,
    pub(super) default_costs: Option<CostsEntry<V>>,
    pub(super) model: ModelFields<V>,
    pub(super) expect: Option<ExpectEntry<V>>,
}

pub(super) struct BankEntry<V> {
    pub(super) name: V,
    pub(super) assets: Option<V>,
    pub(super) external_liabilities: Option<V>,
    /// Apart, so that a million banks without them take no room for them.
    pub(super) terms: Option<Box<Terms<V>>>,
}

/// The fields of a bank that say when it fails, and whom it pays then.
pub(super) struct Terms<V> {
    pub(super) senior_liabilities: Option<V>,
    pub(super) capital_floor: Option<V>,
    pub(super) costs: CostsEntry<V>,
}

/// The fields of a file that say its model.
pub(super) struct ModelFields<V> {
    pub(super) name: Option<V>,
    pub(super) freeze_after: Option<V>,
    pub(super) precision: Option<V>,
    pub(super) expected_swaps: Option<V>,
}

pub(super) struct ExpectEntry<V> {
    pub(super) stabilizes: Option<V>,
    pub(super) endstates: Option<V>,
    pub(super) fewest: Option<V>,
    pub(super) most: Option<V>,
    pub(super) reachable: Vec<V>,
    pub(super) unreachable: Vec<V>,
}

/// The fields that one kind of record has.
struct Shape {
    /// The name that RON allows before the opening parenthesis.
    name: &'static str,
    what: &'static str,
    fields: &'static [&'static str],
}

/// Declares a record of single values: those that it needs, then those that it may have.
macro_rules! entry {
    ($entry:ident, $name:literal, $what:literal, [$($needed:ident),*], [$($optional:ident),*]) => {
        pub(super) struct $entry<V> {
            $(pub(super) $needed: V,)*
            $(pub(super) $optional: Option<V>,)*
        }

        impl<'de, V: Deserialize<'de>> Record<'de> for $entry<V> {
            const SHAPE: Shape = Shape {
                name: $name,
                what: $what,
                fields: &[$(stringify!($needed),)* $(stringify!($optional),)*],
            };

            fn read<A: MapAccess<'de>>(mut map: A) -> Result<Self, A::Error> {
                let [$($needed,)* $($optional,)*] = values(&Self::SHAPE, &mut map)?;
                $(let $needed = Self::SHAPE.need(stringify!($needed), $needed)?;)*
                Ok(Self { $($needed,)* $($optional,)* })
            }
        }
    };
}

entry!(ReferenceEntry, "Reference", "an outside reference", [name], [recovery]);
entry!(DebtEntry, "Debt", "a debt", [debtor, creditor], [amount]);
entry!(SwapEntry, "Swap", "a swap", [debtor, creditor, reference], [amount]);
entry!(CostsEntry, "DefaultCosts", "`default_costs`", [], [alpha, beta]);

impl<'de, V: Deserialize<'de>> Record<'de> for BankEntry<V> {
    const SHAPE: Shape = Shape {
        name: "Bank",
        what: "a bank",
        fields: &[
            "name",
            "assets",
            "external_liabilities",
            "senior_liabilities",
            "capital_floor",
            "alpha",
            "beta",
        ],
    };

    fn read<A: MapAccess<'de>>(mut map: A) -> Result<Self, A::Error> {
        let [name, assets, external_liabilities, terms @ ..]: [_; 7] =
            values(&Self::SHAPE, &mut map)?;
        let terms = terms.iter().any(Option::is_some).then(|| {
            let [senior_liabilities, capital_floor, alpha, beta] = terms;
            Box::new(Terms { senior_liabilities, capital_floor, costs: CostsEntry { alpha, beta } })
        });
        Ok(Self { name: Self::SHAPE.need("name", name)?, assets, external_liabilities, terms })
    }
}

impl<'de, V: Deserialize<'de>> Record<'de> for Document<V> {
    const SHAPE: Shape = Shape {
        name: "Network",
        what: "a network",
        fields: &[
            "name",
            "unit",
            "banks",
            "references",
            "debts",
            "swaps",
            "default_costs",
            "model",
            "freeze_after",
            "precision",
            "expected_swaps",
            "expect",
        ],
    };

    fn read<A: MapAccess<'de>>(mut map: A) -> Result<Self, A::Error> {
        let (mut name, mut banks, mut debts, mut swaps) = (None, None, None, None);
        let (mut unit, mut references, mut default_costs, mut expect) = (None, None, None, None);
        let mut model =
            ModelFields { name: None, freeze_after: None, precision: None, expected_swaps: None };
        let mut keys = Keys { shape: &Self::SHAPE, seen: 0 };
        while let Some(index) = map.next_key_seed(&mut keys)? {
            match Self::SHAPE.fields[index] {
                "name" => name = map.next_value()?,
                "banks" => banks = Some(map.next_value_seed(Banks(PhantomData))?),
                "unit" => unit = map.next_value()?,
                "references" => references = map.next_value()?,
                "debts" => debts = map.next_value()?,
                "swaps" => swaps = map.next_value()?,
                "default_costs" => default_costs = map.next_value()?,
                "model" => model.name = map.next_value()?,
                "freeze_after" => model.freeze_after = map.next_value()?,
                "precision" => model.precision = map.next_value()?,
                "expected_swaps" => model.expected_swaps = map.next_value()?,
                _ => expect = map.next_value()?,
            }
        }
        Ok(Self {
            name,
            unit,
            banks: Self::SHAPE.need("banks", banks)?,
            references: references.unwrap_or_default(),
            debts: debts.unwrap_or_default(),
            swaps: swaps.unwrap_or_default(),
            default_costs,
            model,
            expect,
        })
    }
}

impl<'de, V: Deserialize<'de>> Record<'de> for ExpectEntry<V> {
    const SHAPE: Shape = Shape {
        name: "Expect",
        what: "`expect`",
        fields: &["stabilizes", "endstates", "fewest", "most", "reachable", "unreachable"],
    };

    fn read<A: MapAccess<'de>>(mut map: A) -> Result<Self, A::Error> {
        let (mut values, mut lists) = ([const { None }; 4], [const { Vec::new() }; 2]);
        let mut keys = Keys { shape: &Self::SHAPE, seen: 0 };
        while let Some(index) = map.next_key_seed(&mut keys)? {
            match index.checked_sub(values.len()) {
                None => values[index] = Some(map.next_value()?),
                Some(list) => lists[list] = map.next_value()?,
            }
        }
        let ([stabilizes, endstates, fewest, most], [reachable, unreachable]) = (values, lists);
        Ok(Self { stabilizes, endstates, fewest, most, reachable, unreachable })
    }
}

macro_rules! deserialize_as_records {
    ($($entry:ident),*) => {$(
        impl<'de, V: Deserialize<'de>> Deserialize<'de> for $entry<V> {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                record(deserializer)
            }
        }
    )*};
}

deserialize_as_records!(Document, BankEntry, ReferenceEntry, DebtEntry, SwapEntry);
deserialize_as_records!(CostsEntry, ExpectEntry);

/// Reads the list of banks, and refuses too few or too many while the parser is still in it.
struct Banks<V>(PhantomData<V>);

impl<'de, V: Deserialize<'de>> DeserializeSeed<'de> for Banks<V> {
    type Value = Vec<BankEntry<V>>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de, V: Deserialize<'de>> Visitor<'de> for Banks<V> {
    type Value = Vec<BankEntry<V>>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a list of banks")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut banks = Vec::new();
        while let Some(bank) = list.next_element()? {
            banks.push(bank);
            if banks.len() > NetworkBuilder::MAX_BANKS {
                return Err(Error::custom(NetworkError::TooManyBanks));
            }
        }
        if banks.is_empty() { Err(Error::custom(NetworkError::NoBanks)) } else { Ok(banks) }
    }
}

impl Shape {
    fn need<T, E: Error>(&self, field: &str, value: Option<T>) -> Result<T, E> {
        value.ok_or_else(|| E::custom(format!("{} needs the field `{field}`", self.what)))
    }

    fn unknown(&self, field: &str) -> String {
        // Of the two kinds of `liabilities`, the first is the usual one.
        let ending = self.fields.iter().copied().find(|it| it.ends_with(&format!("_{field}")));
        let hint = match ending.or_else(|| nearest(field, self.fields.iter().copied())) {
            Some(known) => format!("did you mean `{known}`?"),
            None => format!("its fields are `{}`", self.fields.join("`, `")),
        };
        format!("unknown field `{field}` in {}; {hint}", self.what)
    }
}

trait Record<'de>: Sized {
    const SHAPE: Shape;

    fn read<A: MapAccess<'de>>(map: A) -> Result<Self, A::Error>;
}

fn record<'de, R: Record<'de>, D: Deserializer<'de>>(deserializer: D) -> Result<R, D::Error> {
    struct RecordVisitor<R>(PhantomData<R>);

    impl<'de, R: Record<'de>> Visitor<'de> for RecordVisitor<R> {
        type Value = R;

        fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(
                formatter,
                "{} with the fields `{}`",
                R::SHAPE.what,
                R::SHAPE.fields.join("`, `")
            )
        }

        fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<R, A::Error> {
            R::read(map)
        }
    }

    deserializer.deserialize_struct(R::SHAPE.name, R::SHAPE.fields, RecordVisitor(PhantomData))
}

fn values<'de, V: Deserialize<'de>, A: MapAccess<'de>, const N: usize>(
    shape: &Shape,
    map: &mut A,
) -> Result<[Option<V>; N], A::Error> {
    let mut values = [const { None }; N];
    let mut keys = Keys { shape, seen: 0 };
    while let Some(index) = map.next_key_seed(&mut keys)? {
        values[index] = Some(map.next_value()?);
    }
    Ok(values)
}

/// Reads a record's keys as positions in its shape. It fails while the parser is still at the key.
struct Keys<'a> {
    shape: &'a Shape,
    seen: u32,
}

impl<'de> DeserializeSeed<'de> for &mut Keys<'_> {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<usize, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for &mut Keys<'_> {
    type Value = usize;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the name of a field")
    }

    fn visit_str<E: Error>(self, key: &str) -> Result<usize, E> {
        let index = self.shape.fields.iter().position(|field| *field == key);
        let index = index.ok_or_else(|| E::custom(self.shape.unknown(key)))?;
        if self.seen & (1 << index) != 0 {
            return Err(E::custom(format!("field `{key}` is given twice")));
        }
        self.seen |= 1 << index;
        Ok(index)
    }
}
