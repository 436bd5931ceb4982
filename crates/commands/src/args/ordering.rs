//! An ordering, as the text report prints it or as the JSON report does.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use seqclear_model::{BankId, Network};
use serde_json::value::RawValue;

use super::{EncodingArgs, List, find_bank, name_list};
use crate::output::is_standard;

const LONGEST_LINE: u64 = 1 << 20;

#[derive(clap::Args)]
#[group(required = true)]
pub(crate) struct OrderingArgs {
    /// The banks that announce, in order: u,v,u. Put a name that holds a comma in double quotes
    #[arg(long, value_name = "BANK,...", allow_hyphen_values = true)]
    ordering: Option<List>,

    /// Read the ordering from a file: names between commas or on lines of their own, or a JSON
    /// array, or a JSON report or outcome that has one; - reads standard input
    #[arg(long, value_name = "FILE")]
    ordering_file: Option<PathBuf>,
}

keywords!(OrderingArgs: ordering, ordering_file);

impl OrderingArgs {
    pub(crate) fn file(&self) -> Option<&Path> {
        self.ordering_file.as_deref()
    }

    /// Whether the ordering comes from standard input.
    pub(crate) fn is_piped(&self) -> bool {
        self.ordering_file.as_deref().is_some_and(is_standard)
    }

    /// The ordering, and the cycle that its file has after it, if any.
    pub(crate) fn load(
        &self,
        network: &Network,
        encoding: &EncodingArgs,
    ) -> Result<[Vec<BankId>; 2]> {
        match (&self.ordering, &self.ordering_file) {
            (Some(list), None) => Ok([written_ordering(list, network)?, Vec::new()]),
            (None, Some(path)) => read_witness(path, network, encoding),
            _ => bail!("give either --ordering or --ordering-file"),
        }
    }
}

/// The value of `--ordering`.
pub(crate) fn written_ordering(list: &List, network: &Network) -> Result<Vec<BankId>> {
    list.map(|name| find_bank(network, name)).context("--ordering")
}

/// The orderings of an `--ordering-file`, each with its cycle: the two extremes of a report that has
/// those, and otherwise one.
pub(crate) fn read_witnesses(
    path: &Path,
    network: &Network,
    encoding: &EncodingArgs,
) -> Result<Vec<[Vec<BankId>; 2]>> {
    read_with(path, network, encoding, |text| match extremes(text) {
        Some(both) => both.into_iter().map(of_a_report).collect(),
        None => Ok(vec![of_a_report(text)?]),
    })
}

fn read_witness(
    path: &Path,
    network: &Network,
    encoding: &EncodingArgs,
) -> Result<[Vec<BankId>; 2]> {
    Ok(read_with(path, network, encoding, |text| Ok(vec![of_a_report(text)?]))?.remove(0))
}

/// `of_json` finds the witnesses in a JSON object.
fn read_with(
    path: &Path,
    network: &Network,
    encoding: &EncodingArgs,
    of_json: fn(&str) -> Result<Vec<[&str; 2]>>,
) -> Result<Vec<[Vec<BankId>; 2]>> {
    if let Some(ordering) = read_lines(path, network) {
        return Ok(vec![[ordering, Vec::new()]]);
    }
    let file = encoding.read_text(path).context("--ordering-file")?;
    let one =
        |[ordering, cycle]: [&str; 2]| Ok([parse(ordering, network)?, parse(cycle, network)?]);
    let read = |witnesses: Vec<[&str; 2]>| witnesses.into_iter().map(one).collect::<Result<_>>();
    // A name may begin with a brace, so names come first.
    let witnesses =
        read(vec![[&file.text, ""]]).or_else(|error| match file.text.trim_start().chars().next() {
            Some('{') => of_json(&file.text).and_then(read),
            _ => Err(error),
        });
    witnesses.with_context(|| format!("--ordering-file {path:?}"))
}

/// The best witnesses of `fewest` and `most`, if a report has both.
fn extremes(text: &str) -> Option<[&str; 2]> {
    fn object<'a>(text: &'a str, key: &str) -> Option<&'a str> {
        let keys: HashMap<&str, &RawValue> = serde_json::from_str(text).ok()?;
        keys.get(key).map(|it| it.get()).filter(|it| it.starts_with('{'))
    }
    let best = |key| object(object(text, key)?, "best");
    Some([best("fewest")?, best("most")?])
}

/// The `ordering` and the `cycle` of a JSON report or of one of its outcomes.
fn of_a_report(text: &str) -> Result<[&str; 2]> {
    let keys: HashMap<&str, &RawValue> =
        serde_json::from_str(text).context("this is neither a list of banks nor valid JSON")?;
    let list = |key| keys.get(key).map(|it| it.get()).filter(|it| it.starts_with('['));
    let why = match keys.get("reachable").map(|it| it.get()) {
        Some("false") => "this report has no `ordering`, as the condition never holds",
        _ if keys.contains_key("kind") => {
            "this outcome has no `ordering`; --full-orderings gives it"
        }
        _ => "this report has no `ordering` at its top; those of reach and race have one",
    };
    list("ordering").map(|ordering| [ordering, list("cycle").unwrap_or("")]).context(why)
}

/// Reads a file of whole names on each line without holding its text, which for a counter is ten
/// times the size of the ordering. None for any other file, which [`parse`] then reads or explains.
fn read_lines(path: &Path, network: &Network) -> Option<Vec<BankId>> {
    let file = (!is_standard(path) && path.is_file()).then(|| File::open(path).ok())??;
    let (mut file, mut line, mut ordering) = (BufReader::new(file), String::new(), Vec::new());
    while file.by_ref().take(LONGEST_LINE).read_line(&mut line).ok()? > 0 {
        let is_whole = line.len() < LONGEST_LINE as usize && !line.trim_start().starts_with('[');
        ordering.extend(is_whole.then(|| parse(&line, network).ok())??);
        line.clear();
    }
    Some(ordering)
}

fn parse(text: &str, network: &Network) -> Result<Vec<BankId>> {
    name_list::map(text, |name| find_bank(network, name))
}
