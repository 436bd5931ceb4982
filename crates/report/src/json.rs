//! The pieces that every JSON report is made of. Numbers that must be exact are strings.

use std::fmt::Display;
use std::io::{self, Write};
use std::num::NonZeroU32;
use std::ops::RangeInclusive;

use seqclear_explore::{Arrival, DefaultRates, EnclosedDefaults, Endless, Endstate, Loop};
use seqclear_model::{Assets, BankId, Model, Network, Number, Reference};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::Scenario;
use crate::scenario::OwnTerms;
use crate::text::money::states_real_terms;

/// The version of the reports' shape. Adding a key does not change it.
pub(crate) const SCHEMA: u32 = 1;

/// The keys that every report starts with. Include it with `#[serde(flatten)]`.
#[derive(Serialize)]
pub(crate) struct Header<'a> {
    schema: u32,
    model: Exact<&'a Model>,
    freeze_after: Option<NonZeroU32>,
    precision: Option<Exact<&'a Number>>,
    expected_swaps: Option<Exact<&'a Number>>,
    alpha: Exact<&'a Number>,
    beta: Exact<&'a Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    scenario: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    terms: Option<Terms<'a>>,
}

/// How many banks have each of the terms of real balance sheets, and what outside references pay.
#[derive(Serialize)]
struct Terms<'a> {
    #[serde(flatten)]
    banks: OwnTerms,
    recoveries: Recoveries<'a>,
}

struct Recoveries<'a>(&'a [Reference]);

impl Serialize for Recoveries<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|it| (&it.name, Exact(&it.recovery))))
    }
}

impl<'a> Header<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        let (model, costs) = (&scenario.model, scenario.network.default_costs());
        let network = &scenario.network;
        let recoveries = Recoveries(network.references());
        Self {
            schema: SCHEMA,
            model: Exact(model),
            freeze_after: model.freeze_after(),
            precision: model.precision().map(Exact),
            expected_swaps: model.expected_swaps().map(Exact),
            alpha: Exact(costs.alpha()),
            beta: Exact(costs.beta()),
            unit: network.unit(),
            scenario: scenario.stress.as_deref(),
            terms: states_real_terms(network)
                .then(|| Terms { banks: OwnTerms::of(network), recoveries }),
        }
    }
}

/// Writes a report, and a newline.
pub(crate) fn write(out: &mut dyn Write, report: &impl Serialize) -> io::Result<()> {
    report.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, Layout::default()))?;
    writeln!(out)
}

/// A value as the string that it displays as: a rate, or a count that outgrows 64 bits.
pub(crate) struct Exact<T>(pub(crate) T);

impl<T: Display> Serialize for Exact<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// Assets as network files write them.
pub(crate) fn assets(assets: &Assets) -> String {
    match assets {
        Assets::Finite(amount) => amount.to_string(),
        Assets::Infinite => "inf".to_owned(),
    }
}

/// Banks, such as an ordering, as an array of names.
pub(crate) struct Names<'a>(pub(crate) &'a Network, pub(crate) &'a [BankId]);

impl Serialize for Names<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.1.iter().map(|&bank| &self.0.bank(bank).name))
    }
}

/// A map from banks' names to their rates, in the order given.
pub(crate) struct Rates<'a>(pub(crate) &'a Network, pub(crate) &'a [(BankId, Number)]);

impl Serialize for Rates<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entries = self.1.iter().map(|(bank, rate)| (&self.0.bank(*bank).name, Exact(rate)));
        serializer.collect_map(entries)
    }
}

/// An interval as its two ends.
pub(crate) fn ends(range: &RangeInclusive<Number>) -> [Exact<&Number>; 2] {
    [Exact(range.start()), Exact(range.end())]
}

/// A map from banks' names to intervals, in the order given.
pub(crate) struct Enclosure<'a>(
    pub(crate) &'a Network,
    pub(crate) &'a [(BankId, RangeInclusive<Number>)],
);

impl Serialize for Enclosure<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entries = self.1.iter().map(|(bank, range)| (&self.0.bank(*bank).name, ends(range)));
        serializer.collect_map(entries)
    }
}

/// A figure that is exact, or of which only an interval is known. That is written as null, and the
/// interval under a key of its own, so that no script takes it for exact.
pub(crate) fn point(range: &RangeInclusive<Number>) -> Option<Exact<&Number>> {
    (range.start() == range.end()).then(|| Exact(range.start()))
}

/// The keys `defaults` and, where its rates are only enclosed, `enclosure`. Include it with
/// `#[serde(flatten)]`.
pub(crate) struct DefaultsEntry<'a> {
    pub(crate) network: &'a Network,
    pub(crate) rates: &'a DefaultRates,
}

impl Serialize for DefaultsEntry<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        match self.rates {
            DefaultRates::Exact(rates) => {
                map.serialize_entry("defaults", &Rates(self.network, rates))?
            }
            DefaultRates::Enclosed(ranges) => {
                map.serialize_entry("defaults", &Points(self.network, ranges))?;
                map.serialize_entry("enclosure", &Enclosure(self.network, ranges))?;
            }
        }
        map.end()
    }
}

struct Points<'a>(&'a Network, &'a EnclosedDefaults);

impl Serialize for Points<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entries = self.1.iter().map(|(bank, range)| (&self.0.bank(*bank).name, point(range)));
        serializer.collect_map(entries)
    }
}

/// An endstate, with an ordering that leads there.
#[derive(Serialize)]
pub(crate) struct EndstateEntry<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<usize>,
    #[serde(flatten)]
    defaults: DefaultsEntry<'a>,
    ordering: Option<Names<'a>>,
}

impl<'a> EndstateEntry<'a> {
    pub(crate) fn new(network: &'a Network, endstate: &'a Endstate) -> Self {
        let ordering = endstate.ordering.as_deref().map(|steps| Names(network, steps));
        Self {
            count: None,
            defaults: DefaultsEntry { network, rates: &endstate.defaults },
            ordering,
        }
    }

    pub(crate) fn with_count(network: &'a Network, endstate: &'a Endstate) -> Self {
        Self { count: Some(endstate.defaults.len()), ..Self::new(network, endstate) }
    }
}

#[derive(Serialize)]
pub(crate) struct LoopEntry<'a> {
    prefix: Option<Names<'a>>,
    cycle: Option<Names<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fair: Option<bool>,
}

impl<'a> LoopEntry<'a> {
    pub(crate) fn new(network: &'a Network, witness: &'a Loop) -> Self {
        Self {
            prefix: witness.prefix.as_deref().map(|steps| Names(network, steps)),
            cycle: witness.cycle.as_deref().map(|steps| Names(network, steps)),
            fair: None,
        }
    }

    pub(crate) fn with_fairness(network: &'a Network, witness: &'a Loop) -> Self {
        Self { fair: Some(witness.fair), ..Self::new(network, witness) }
    }
}

#[derive(Serialize)]
pub(crate) struct EndlessEntry<'a> {
    prefix: Option<Names<'a>>,
    banks: Names<'a>,
}

impl<'a> EndlessEntry<'a> {
    pub(crate) fn new(network: &'a Network, endless: &'a Endless) -> Self {
        let prefix = endless.prefix.as_deref().map(|steps| Names(network, steps));
        Self { prefix, banks: Names(network, &endless.banks) }
    }
}

/// The keys `ordering` and `defaults` of a state, which are null without one, and any `enclosure`.
/// Include it with `#[serde(flatten)]`.
#[derive(Serialize)]
pub(crate) struct ArrivalEntry<'a> {
    ordering: Option<Names<'a>>,
    #[serde(flatten)]
    defaults: ArrivalDefaults<'a>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum ArrivalDefaults<'a> {
    Some(DefaultsEntry<'a>),
    None { defaults: () },
}

impl<'a> ArrivalEntry<'a> {
    pub(crate) fn new(network: &'a Network, state: Option<&'a Arrival>) -> Self {
        let ordering = state.and_then(|it| it.ordering.as_deref()).map(|it| Names(network, it));
        let defaults = match state {
            Some(state) => ArrivalDefaults::Some(DefaultsEntry { network, rates: &state.defaults }),
            None => ArrivalDefaults::None { defaults: () },
        };
        Self { ordering, defaults }
    }
}

/// A line for each of the report's keys, and for each object in its arrays. Ordinary pretty
/// printing would give every step of an ordering a line.
#[derive(Default)]
struct Layout {
    depth: usize,
    /// Whether one of the report's own keys is being written.
    in_key: bool,
    /// Whether the latest such key is [`SECTION`].
    in_section: bool,
    /// Whether the open array is the value of a key that has a line.
    in_list: bool,
    /// Whether that array's objects have been given lines.
    broken: bool,
}

/// The key whose value is too long for a line, and is laid out as the report is.
const SECTION: &str = "bounds";

impl Layout {
    /// The greatest depth at which keys have lines.
    fn lined(&self) -> usize {
        1 + usize::from(self.in_section)
    }

    fn new_line<W: Write + ?Sized>(&self, out: &mut W) -> io::Result<()> {
        write!(out, "\n{:1$}", "", 2 * self.depth)
    }
}

impl serde_json::ser::Formatter for Layout {
    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        if self.in_list && self.depth == self.lined() + 1 {
            self.broken = true;
            self.new_line(out)?;
        }
        self.depth += 1;
        out.write_all(b"{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        if self.depth < self.lined() {
            self.new_line(out)?;
        }
        out.write_all(b"}")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.in_key = self.depth == 1;
        if self.depth > self.lined() {
            return out.write_all(if first { b"" } else { b", " });
        }
        out.write_all(if first { b"" } else { b"," })?;
        self.new_line(out)
    }

    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        if std::mem::take(&mut self.in_key) {
            self.in_section = fragment == SECTION;
        }
        out.write_all(fragment.as_bytes())
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.in_list |= self.depth == self.lined();
        self.depth += 1;
        out.write_all(b"[")
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        if self.depth == self.lined() {
            self.in_list = false;
            if std::mem::take(&mut self.broken) {
                self.new_line(out)?;
            }
        }
        out.write_all(b"]")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(match (first, self.broken && self.depth == self.lined() + 1) {
            (true, _) => b"",
            (false, true) => b",",
            (false, false) => b", ",
        })
    }
}
