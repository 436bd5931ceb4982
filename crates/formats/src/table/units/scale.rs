//! The one unit of the network, from those that its columns state.

use seqclear_model::Number;

use super::mentions::{Mention, in_header, is_whole_unit};
use super::words::{agree, power_name};
use crate::ReadError;
use crate::table::Column;
use crate::table::grid::quoted;
use crate::table::notes::Notes;

/// What is known of a column's unit, each with the place that says so.
pub(in crate::table) struct Stated {
    pub(super) column: Column,
    pub(super) origin: String,
    pub(super) power: Option<(i32, String)>,
    /// Where something is said that may or may not be a multiple.
    pub(super) doubt: Option<String>,
    pub(super) currencies: Vec<(&'static str, String)>,
}

impl Stated {
    pub(super) fn given(column: Column, origin: String, text: &str) -> Result<Self, ReadError> {
        let place = format!("--unit {column}");
        let mentions = in_header(text);
        let (mut power, mut currencies) = (0, Vec::new());
        let is_known = is_whole_unit(text) && !mentions.contains(&Mention::Share);
        if text != "1" && (mentions.is_empty() || !is_known) {
            let cause =
                format!("expected a unit such as 1, k, m, bn or EUR m, but found {}", quoted(text));
            return Err(ReadError::new(&place, cause));
        }
        for mention in mentions {
            match mention {
                Mention::Power(given) => power = given,
                Mention::Currency(currency) => currencies.push((currency, place.clone())),
                Mention::Plain | Mention::Unclear | Mention::Share => {}
            }
        }
        Ok(Self { column, origin, power: Some((power, place)), doubt: None, currencies })
    }
}

/// The one unit of the network: the first that is stated, which is that of the assets.
pub(in crate::table) struct Scale(Vec<Stated>);

impl Scale {
    pub(in crate::table) fn new(columns: Vec<Stated>) -> Result<Self, ReadError> {
        let mut known: Vec<(&str, &str)> = Vec::new();
        for Stated { column, currencies, .. } in &columns {
            for (currency, place) in currencies {
                if let Some((first, other)) = known.iter().find(|(it, _)| !agree(it, currency)) {
                    let cause = format!(
                        "is in {currency}, but {other} is in {first}; convert the amounts to one \
                         currency, or give --unit {column}=UNIT if they are in one already"
                    );
                    return Err(ReadError::new(place, cause));
                }
                if known.iter().all(|(it, _)| it != currency) {
                    known.push((currency, place));
                }
            }
        }
        let mut powers = columns.iter().filter_map(|it| it.power.as_ref());
        let first = powers.next();
        if let Some(((one, here), (other, there))) =
            first.zip(powers.find(|it| Some(it.0) != first.map(|it| it.0)))
            && let Some(Stated { column, origin, .. }) =
                columns.iter().find(|it| it.power.is_none())
        {
            let (one, other) = (power_name(*one), power_name(*other));
            let cause = format!(
                "states no unit for the {column}, while {here} has {one} and {there} has {other}; \
                 give it with --unit {column}=UNIT, such as 1, k, m or bn"
            );
            return Err(ReadError::new(origin, cause));
        }
        let multiple = columns.iter().filter_map(|it| it.power.as_ref()).find(|it| it.0 > 0);
        let mut unstated = columns.iter().filter(|it| it.power.is_none());
        let doubt = unstated.find_map(|it| Some((it.column, it.doubt.as_ref()?)));
        if let Some(((power, other), (column, place))) = multiple.zip(doubt) {
            let cause = format!(
                "leaves open whether the {column} is in {}, as {other} has it; give its unit with \
                 --unit {column}=UNIT, such as 1, k, m or bn",
                power_name(*power)
            );
            return Err(ReadError::new(place, cause));
        }
        Ok(Self(columns))
    }

    /// What the amounts of a column are multiplied by, which the notes then say.
    pub(in crate::table) fn factor(&self, column: Column, notes: &mut Notes) -> Number {
        let common = self.0.iter().find_map(|it| it.power.as_ref());
        let own = self.0.iter().find(|it| it.column == column);
        let Some(((to, place), own)) = common.zip(own) else { return Number::ONE };
        let unit = format!("{}, as in {place}", power_name(*to));
        let Some((from, _)) = own.power else {
            notes.extend((*to > 0).then(|| format!("{column}: no unit is stated, so {unit}")));
            return Number::ONE;
        };
        if from != *to {
            notes.add(format!("{column}: converted from {} to {unit}", power_name(from)));
        }
        Number::fraction(10_i64.pow(from.unsigned_abs()), 10_i64.pow(to.unsigned_abs()))
    }
}
