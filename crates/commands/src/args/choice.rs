//! A flag that takes one of a few names.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// Each name, its value, and its help or "". Other spellings follow a name after `|`.
pub(crate) type Choices<T> = &'static [(&'static str, T, &'static str)];

pub(crate) fn one_of<T: Copy + Send + Sync>(
    choices: Choices<T>,
) -> impl TypedValueParser<Value = T> {
    let possible = |&(names, _, help): &(&'static str, T, &'static str)| {
        let mut names = names.split('|');
        let value = PossibleValue::new(names.next().unwrap_or_default()).aliases(names);
        if help.is_empty() { value } else { value.help(help) }
    };
    PossibleValuesParser::new(choices.iter().map(possible)).map(move |given| {
        let choice = choices.iter().find(|(names, ..)| names.split('|').any(|name| name == given));
        choice.expect("clap has checked the name").1
    })
}

pub(crate) fn name_of<T: PartialEq>(choices: Choices<T>, value: T) -> &'static str {
    choices.iter().find(|(_, it, _)| *it == value).expect("each value has a name").0
}
