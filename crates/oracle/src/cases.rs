//! The networks of `fixtures/cases`, with the answers that a separate explorer gave.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::fs;
use std::path::Path;

use seqclear_model::{BankId, Model, Network};
use serde::Deserialize;
use serde_json::Value;

use crate::{from_json, model};

/// The banks in default by name, each with its rate in lowest terms.
pub type NamedDefaults = BTreeMap<String, String>;

/// A network with its answers.
#[derive(Debug, Clone)]
pub struct Case {
    /// What to call it in a failed test.
    pub name: String,
    /// The network.
    pub network: Network,
    /// The answer under each model where one is known.
    pub expected: Vec<(Model, Answer)>,
}

/// The figures of `explore --json`, flattened.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Answer {
    /// The verdict.
    pub stabilizes: String,
    /// Whether there is a fair loop.
    pub fair_loop: bool,
    /// The number of states. Not recorded under freezing.
    pub states: Option<u64>,
    /// The number of steps between states. Not recorded under freezing.
    pub transitions: Option<u64>,
    /// The number of endstates, in decimal.
    pub endstate_count: String,
    /// The endstates.
    pub endstates: BTreeSet<NamedDefaults>,
    /// The fewest defaults in an endstate.
    pub fewest: Option<usize>,
    /// The most defaults in an endstate.
    pub most: Option<usize>,
    /// The fewest steps to an endstate.
    pub shortest: Option<u64>,
    /// The most steps to an endstate.
    pub longest: Option<u64>,
    /// The number of complete orderings, in decimal.
    pub orderings: Option<String>,
}

/// These defaults in the form that an [`Answer`] has.
pub fn named(network: &Network, defaults: &[(BankId, impl Display)]) -> NamedDefaults {
    let name = |bank: &BankId| network.bank(*bank).name.clone();
    defaults.iter().map(|(bank, rate)| (name(bank), rate.to_string())).collect()
}

/// The paper's small networks.
pub fn paper() -> Vec<Case> {
    let answers = parse(&read("paper/expected.json"));
    let cases = answers.as_object().expect("answers by name").iter().map(|(name, expected)| {
        case(name.clone(), &parse(&read(&format!("paper/{name}.json"))), expected)
    });
    cases.collect()
}

/// The paper's network whose name starts like this, for example `fig02`.
pub fn figure(prefix: &str) -> Network {
    let found = paper().into_iter().find(|case| case.name.starts_with(prefix));
    found.unwrap_or_else(|| panic!("no figure is called {prefix:?}")).network
}

/// Small random networks.
pub fn random() -> Vec<Case> {
    lines("random.jsonl")
}

/// Small networks on which a naive search does not end under the plain rule. They have no answers.
pub fn unbounded() -> Vec<Case> {
    lines("unbounded.jsonl")
}

/// A network of `long-run`, whose orderings loop or converge in some awkward way.
pub fn long_run(name: &str) -> Network {
    from_json(&parse(&read(&format!("long-run/{name}.json"))))
}

fn lines(file: &str) -> Vec<Case> {
    let line = |line: Value| {
        case(format!("{file} id {}", line["id"]), &line["network"], &line["expected"])
    };
    read(file).lines().map(parse).map(line).collect()
}

fn case(name: String, network: &Value, expected: &Value) -> Case {
    let answers = expected.as_object().into_iter().flatten();
    let expected = answers
        .map(|(name, answer)| (model(name), Answer::deserialize(answer).expect("an answer")));
    Case { name, network: from_json(network), expected: expected.collect() }
}

fn read(file: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/cases").join(file);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn parse(text: &str) -> Value {
    serde_json::from_str(text).expect("valid JSON")
}
