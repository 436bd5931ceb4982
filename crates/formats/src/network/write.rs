//! A network as text, one bank or contract a line, so that files diff and grep well.

use indexmap::IndexMap;
use seqclear_model::{Assets, BankId, DefaultCosts, Expectation, Model, Network, Number};

use crate::Format;
use crate::error::is_unprintable;

/// A longer decimal is less readable than its fraction.
const MAX_PLACES: usize = 20;
/// A bare number of this many digits survives programs that read it as a float.
const MAX_BARE_DIGITS: usize = 15;

pub(super) fn file(
    network: &Network,
    model: Option<&Model>,
    expectations: &[Expectation],
    format: Format,
) -> String {
    let names: Vec<_> = network.banks().iter().map(|bank| quote(&bank.name, format)).collect();
    let name = |bank: BankId| &*names[bank.index()];
    let references = Vec::from_iter(network.references().iter().map(|it| quote(&it.name, format)));
    let mut writer = Writer { format, text: String::new() };

    writer.open();
    for (key, text) in [("name", network.name()), ("unit", network.unit())] {
        if let Some(text) = text {
            writer.section(key);
            writer.text += &quote(text, format);
        }
    }
    model.into_iter().for_each(|model| writer.model(model));
    writer.expectations(expectations);
    writer.list("banks", network.bank_ids(), |writer, id| {
        let bank = network.bank(id);
        let nonzero = |value: &Number| (!value.is_zero()).then(|| number(value));
        let assets = match &bank.assets {
            Assets::Finite(assets) => nonzero(assets),
            Assets::Infinite => Some("\"inf\"".into()),
        };
        let figures = [
            ("assets", assets),
            ("external_liabilities", nonzero(&bank.external_liabilities)),
            ("senior_liabilities", nonzero(&bank.senior_liabilities)),
            ("capital_floor", nonzero(&bank.capital_floor)),
            ("alpha", bank.alpha.as_ref().map(number)),
            ("beta", bank.beta.as_ref().map(number)),
        ];
        let stated = figures.iter().filter_map(|(key, value)| Some((*key, value.as_deref()?)));
        writer.record([("name", name(id))].into_iter().chain(stated));
    });
    writer.list(
        "references",
        network.references().iter().zip(&references),
        |writer, (it, name)| {
            writer.record([("name", &**name), ("recovery", &number(&it.recovery))]);
        },
    );
    writer.list("debts", network.debts(), |writer, debt| {
        writer.record([
            ("debtor", name(debt.debtor)),
            ("creditor", name(debt.creditor)),
            ("amount", &number(&debt.amount)),
        ]);
    });
    let on_banks = network.swaps().iter();
    let on_banks = on_banks.map(|it| ([it.debtor, it.creditor], name(it.reference), &it.amount));
    let outside = network.outside_swaps().iter();
    let outside = outside
        .map(|it| ([it.debtor, it.creditor], &*references[it.reference.index()], &it.amount));
    writer.list(
        "swaps",
        on_banks.chain(outside),
        |writer, ([debtor, creditor], reference, amount)| {
            writer.record([
                ("debtor", name(debtor)),
                ("creditor", name(creditor)),
                ("reference", reference),
                ("amount", &number(amount)),
            ]);
        },
    );
    let costs = network.default_costs();
    if *costs != DefaultCosts::default() {
        writer.section("default_costs");
        writer.record([("alpha", &*number(costs.alpha())), ("beta", &*number(costs.beta()))]);
    }
    writer.end_lines("");
    writer.close();
    writer.text + "\n"
}

struct Writer {
    format: Format,
    text: String,
}

impl Writer {
    fn open(&mut self) {
        self.text.push(if self.format == Format::Ron { '(' } else { '{' });
    }

    fn close(&mut self) {
        self.text.push(if self.format == Format::Ron { ')' } else { '}' });
    }

    fn key(&mut self, key: &str) {
        let quote = if self.format == Format::Ron { "" } else { "\"" };
        self.text.extend([quote, key, quote, ": "]);
    }

    fn next_line(&mut self, indent: &str) {
        let first = self.text.ends_with(['(', '{', '[']);
        self.text.extend([if first { "\n" } else { ",\n" }, indent]);
    }

    fn end_lines(&mut self, indent: &str) {
        self.text.extend([if self.format == Format::Ron { ",\n" } else { "\n" }, indent]);
    }

    fn section(&mut self, key: &str) {
        self.next_line("    ");
        self.key(key);
    }

    fn model(&mut self, model: &Model) {
        let fields = [
            ("model", Some(format!("\"{model}\""))),
            ("freeze_after", model.freeze_after().filter(|n| n.get() > 1).map(|n| n.to_string())),
            ("precision", model.precision().map(number)),
            ("expected_swaps", model.expected_swaps().map(number)),
        ];
        for (key, value) in fields.into_iter().filter_map(|(key, value)| Some((key, value?))) {
            self.section(key);
            self.text += &value;
        }
    }

    fn expectations(&mut self, expectations: &[Expectation]) {
        let mut fields = IndexMap::<_, Vec<String>>::new();
        for expectation in expectations {
            let value = match expectation.value() {
                count if count.bytes().all(|byte| byte.is_ascii_digit()) => bare_or_quoted(count),
                words => quote(&words, self.format),
            };
            fields.entry(expectation.key()).or_default().push(value);
        }
        if fields.is_empty() {
            return;
        }
        self.section("expect");
        self.open();
        for (key, values) in fields {
            self.next_line("        ");
            self.key(key);
            match key.ends_with("reachable") {
                true => self.text.extend(["[", &values.join(", "), "]"]),
                false => self.text += &values[0],
            }
        }
        self.end_lines("    ");
        self.close();
    }

    /// Writes nothing for an empty list.
    fn list<T>(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T),
    ) {
        let mut items = items.into_iter().peekable();
        if items.peek().is_none() {
            return;
        }
        self.section(key);
        self.text.push('[');
        for item in items {
            self.next_line("        ");
            write(self, item);
        }
        self.end_lines("    ");
        self.text.push(']');
    }

    fn record<'a>(&mut self, fields: impl IntoIterator<Item = (&'a str, &'a str)>) {
        self.open();
        for (index, (key, value)) in fields.into_iter().enumerate() {
            self.text += if index == 0 { "" } else { ", " };
            self.key(key);
            self.text += value;
        }
        self.close();
    }
}

fn number(value: &Number) -> String {
    let Some(places) = value.decimal_places().filter(|places| *places <= MAX_PLACES) else {
        return format!("\"{value}\"");
    };
    bare_or_quoted(value.to_decimal(places))
}

fn bare_or_quoted(decimal: String) -> String {
    let digits = decimal.len() - usize::from(decimal.contains('.'));
    if digits <= MAX_BARE_DIGITS { decimal } else { format!("\"{decimal}\"") }
}

/// Escapes more than serde_json would, as the text may go to a terminal.
fn quote(text: &str, format: Format) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match (character, format) {
            ('"' | '\\', _) => quoted.extend(['\\', character]),
            _ if !is_unprintable(character) => quoted.push(character),
            (_, Format::Ron) => quoted.extend(character.escape_unicode()),
            (_, Format::Json) => quoted += &format!("\\u{:04x}", u32::from(character)),
        }
    }
    quoted + "\""
}
