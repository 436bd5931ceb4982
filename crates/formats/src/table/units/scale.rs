//! The one unit of the network, from those that its columns state.

use seqclear_model::Number;

use super::mentions::{Mention, in_header, in_unit, is_whole_unit};
use super::words::{agree, power_name, power_of_ten, usual};
use crate::table::balance::{EQUITY, Sheet};
use crate::table::{Column, Contract, Notes, Result, quoted};

const FLAG: &str = "--unit";

/// What is known of a column's unit, each with the place that says so.
pub(in crate::table) struct Stated {
    pub(super) column: Column,
    pub(super) origin: String,
    pub(super) power: Option<(i32, String)>,
    /// Where something is said that may or may not be a multiple.
    pub(super) doubt: Option<String>,
    pub(super) currencies: Vec<(String, String)>,
}

impl Stated {
    pub(super) fn given(column: Column, origin: String, text: &str) -> Result<Self> {
        let place = format!("--unit {column}");
        let mentions = in_header(text);
        let (mut power, mut currencies) = (0, Vec::new());
        let is_known = is_whole_unit(text) && !mentions.contains(&Mention::Share);
        if text != "1" && (mentions.is_empty() || !is_known) {
            refuse!(&place => "expected a unit such as 1, k, m, bn or EUR m, but found \
                {}", quoted(text));
        }
        for mention in mentions {
            match mention {
                Mention::Power(given) => power = given,
                Mention::Currency(currency) => currencies.push((currency.into(), place.clone())),
                _ => {}
            }
        }
        Ok(Self { column, origin, power: Some((power, place)), doubt: None, currencies })
    }
}

/// The one unit of the network: the one that is given, or else the first that is stated, which is
/// that of the assets.
pub(in crate::table) struct Scale {
    columns: Vec<Stated>,
    /// With the place that says so.
    power: Option<(i32, String)>,
    currency: Option<String>,
    /// A given unit that is kept in its own words.
    text: Option<String>,
}

impl Scale {
    pub(in crate::table) fn new(columns: Vec<Stated>, given: Option<&str>) -> Result<Self> {
        let given = given.map(str::trim);
        let (power, currency) = given.map(in_unit).unwrap_or_default();
        let power = power.or((given == Some("1")).then_some(0)).map(|it| (it, FLAG.to_owned()));
        let is_usual = |text: &&str| *text == "1" || is_whole_unit(text);
        if let Some(text) = given.filter(|text| is_usual(text) && power.is_none()) {
            refuse!(FLAG => "expected a unit such as EUR m, but found {}", quoted(text));
        }
        let currency = one_currency(currency.map(|it| (it, FLAG)), &columns)?;
        let mut powers = power.iter().chain(columns.iter().filter_map(|it| it.power.as_ref()));
        let first = powers.next();
        if let Some(((one, here), (other, there))) =
            first.zip(powers.find(|it| Some(it.0) != first.map(|it| it.0)))
            && let Some(Stated { column, origin, .. }) =
                columns.iter().find(|it| it.power.is_none())
        {
            let (one, other) = (power_name(*one), power_name(*other));
            refuse!(origin => "states no unit for the {column}, while {here} has {one} and {there} \
                has {other}; give it with --unit {column}=UNIT, such as 1, k, m or bn");
        }
        let multiple = columns.iter().filter_map(|it| it.power.as_ref()).find(|it| it.0 > 0);
        let multiple = multiple.filter(|_| power.is_none());
        let mut unstated = columns.iter().filter(|it| it.power.is_none());
        let doubt = unstated.find_map(|it| Some((it.column, it.doubt.as_ref()?)));
        if let Some(((power, other), (column, place))) = multiple.zip(doubt) {
            refuse!(place => "leaves open whether the {column} is in {}, as {other} has it; give \
                its unit with --unit {column}=UNIT, such as 1, k, m or bn", power_name(*power));
        }
        if let Some(((power, place), text)) = multiple.zip(given) {
            refuse!(place => "is in {}, which --unit {} does not say; give a unit such as EUR \
                m", power_name(*power), quoted(text));
        }
        let (power, text) = (first.cloned(), given.filter(|it| !is_usual(it)).map(str::to_owned));
        Ok(Self { columns, power, currency, text })
    }

    /// What the network calls its unit. A currency alone makes none, as `€ 5` may be 5 million.
    pub(in crate::table) fn unit(&self, notes: &mut Notes) -> Option<String> {
        if self.text.is_some() {
            return self.text.clone();
        }
        let Some((power, _)) = self.power else {
            let currency = usual(Some(self.currency.as_deref()?), 0);
            notes.add(format!(
                "no multiple of {currency} is stated, so the network has no unit; give one with \
                 --unit"
            ));
            return None;
        };
        Some(usual(self.currency.as_deref(), power)).filter(|unit| !unit.is_empty())
    }

    /// Refuses contracts whose size shows that they are not in the unit of the banks, where that is
    /// only assumed.
    pub(in crate::table) fn check<const BANKS: usize>(
        &self,
        contracts: &[Contract<BANKS>],
        column: Column,
        sheets: &[Sheet],
    ) -> Result<()> {
        let assets = sheets.iter().map(|it| it.figures[0].as_ref().map(Number::to_f64));
        let assets = assets.sum::<Option<f64>>().unwrap_or(0.0);
        let are_whole = sheets.iter().any(|it| it.float(1) + it.float(EQUITY) != 0.0);
        let is_open =
            |it: &&Stated| it.power.is_none() && [Column::Assets, column].contains(&it.column);
        let open = Vec::from_iter(self.columns.iter().filter(is_open));
        let amounts = contracts.iter().map(|(_, amount)| amount.to_f64() / assets);
        let (largest, sum) = (amounts.clone().fold(0.0, f64::max), amounts.sum::<f64>());
        let cause = match open.len() {
            _ if !largest.is_normal() => return Ok(()),
            1 if largest > 1.0 => "one is larger than all assets together",
            1 if BANKS == 2 && sum < 1e-3 => "they add up to under a thousandth of the assets",
            // A network from a textbook may have next to no assets.
            2 if are_whole && largest > 100.0 => "one is over 100 times all assets together",
            _ => return Ok(()),
        };
        let flags =
            Vec::from_iter(open.iter().map(|it| format!("--unit {}=UNIT", it.column))).join(" ");
        refuse!(&open[open.len() - 1].origin => "the {column}s seem to be in another unit than the \
            assets, as {cause}; give {flags}, such as 1, k, m or bn")
    }

    /// What the amounts of a column are multiplied by, which the notes then say.
    pub(in crate::table) fn factor(&self, column: Column, notes: &mut Notes) -> Number {
        let own = self.columns.iter().find(|it| it.column == column);
        let Some(((to, place), own)) = self.power.as_ref().zip(own) else { return Number::ONE };
        let unit = format!("{}, as in {place}", power_name(*to));
        let Some((from, _)) = own.power else {
            notes.extend(
                (*to > 0 && place != FLAG)
                    .then(|| format!("{column}: no unit is stated, so {unit}")),
            );
            return Number::ONE;
        };
        if from != *to {
            notes.add(format!("{column}: converted from {} to {unit}", power_name(from)));
        }
        power_of_ten(from - to)
    }
}

/// The currency that all agree on, by its code if any gives that.
fn one_currency<'a>(
    given: Option<(&'a str, &'a str)>,
    columns: &'a [Stated],
) -> Result<Option<String>> {
    let mut known = Vec::from_iter(given);
    for Stated { column, currencies, .. } in columns {
        for (currency, place) in currencies {
            if let Some((first, other)) = known.iter().find(|(it, _)| !agree(it, currency)) {
                refuse!(place => "is in {currency}, but {other} is in {first}; convert the amounts \
                    to one currency, or give --unit {column}=UNIT if they are in one already");
            }
            if known.iter().all(|(it, _)| it != currency) {
                known.push((currency, place));
            }
        }
    }
    // One that is known only by its cell stands in quotes.
    let names = known.iter().map(|(currency, _)| currency.trim_matches('"'));
    Ok(names.max_by_key(|name| name.chars().count()).map(str::to_owned))
}
