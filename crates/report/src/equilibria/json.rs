//! Equilibria for a script.

use std::io::{self, Write};

use seqclear_explore::StopReason;
use seqclear_explore::equilibria::{Check, Continuum, Equilibria, Reach, Relation, Unsolved};
use seqclear_model::{Network, Number};
use serde::Serialize;

use super::constraint::written;
use crate::Scenario;
use crate::json::{Enclosure, EndstateEntry, Exact, Header, Names, Rates, assets, write};

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    complete: bool,
    stop_reason: Option<String>,
    exhaustive: bool,
    point_count: String,
    continuum_count: String,
    equilibria: Vec<EquilibriumEntry<'a>>,
    unsolved_count: usize,
    unsolved: Vec<UnsolvedEntry<'a>>,
    untried: Option<UnsolvedEntry<'a>>,
    endstate_count: Option<String>,
    other_endstate: Option<EndstateEntry<'a>>,
    cases: u64,
    states: u64,
}

#[derive(Serialize)]
struct EquilibriumEntry<'a> {
    defaults: Rates<'a>,
    continuum: Option<ContinuumEntry<'a>>,
    #[serde(flatten)]
    reach: ReachEntry<'a>,
}

#[derive(Serialize)]
struct ContinuumEntry<'a> {
    dimension: usize,
    ranges: Enclosure<'a>,
    constraints: Vec<ConstraintEntry<'a>>,
}

#[derive(Serialize)]
struct ConstraintEntry<'a> {
    text: String,
    terms: Rates<'a>,
    relation: Exact<Relation>,
    constant: Exact<&'a Number>,
}

impl<'a> ContinuumEntry<'a> {
    fn new(network: &'a Network, continuum: &'a Continuum) -> Self {
        let constraints = continuum.constraints.iter().map(|constraint| ConstraintEntry {
            text: written(network, constraint, Number::to_string),
            terms: Rates(network, &constraint.terms),
            relation: Exact(constraint.relation),
            constant: Exact(&constraint.constant),
        });
        let ranges = Enclosure(network, &continuum.ranges);
        Self { dimension: continuum.dimension, ranges, constraints: constraints.collect() }
    }
}

#[derive(Serialize)]
struct UnsolvedEntry<'a> {
    in_default: Names<'a>,
    enclosure: Enclosure<'a>,
    irrational: bool,
    #[serde(flatten)]
    reach: ReachEntry<'a>,
}

impl<'a> UnsolvedEntry<'a> {
    fn new(network: &'a Network, unsolved: &'a Unsolved) -> Self {
        Self {
            in_default: Names(network, &unsolved.in_default),
            enclosure: Enclosure(network, &unsolved.ranges),
            irrational: unsolved.irrational,
            reach: ReachEntry::new(network, &unsolved.reach),
        }
    }
}

#[derive(Serialize)]
struct ReachEntry<'a> {
    reachable: Option<bool>,
    endstates: Vec<EndstateEntry<'a>>,
    more_endstates: Option<bool>,
}

impl<'a> ReachEntry<'a> {
    fn new(network: &'a Network, reach: &'a Reach) -> Self {
        let endstates = reach.endstates.iter().map(|end| EndstateEntry::new(network, end));
        Self {
            reachable: reach.reachable(),
            endstates: endstates.collect(),
            more_endstates: reach.more,
        }
    }
}

/// Writes the list of equilibria as one JSON object, with every number exact.
pub fn json(out: &mut dyn Write, scenario: &Scenario, found: &Equilibria) -> io::Result<()> {
    let network = &scenario.network;
    let equilibria = found.listed.iter().map(|entry| EquilibriumEntry {
        defaults: Rates(network, &entry.defaults),
        continuum: entry.continuum.as_ref().map(|all| ContinuumEntry::new(network, all)),
        reach: ReachEntry::new(network, &entry.reach),
    });
    let non_linear = (found.unsolved_count > 0).then(|| "non-linear".to_owned());
    let report = Report {
        header: Header::new(scenario),
        complete: found.is_complete(),
        stop_reason: found.stop_reason.map(|reason| reason.to_string()).or(non_linear),
        exhaustive: found.is_exhaustive(),
        point_count: found.points.to_string(),
        continuum_count: found.continua.to_string(),
        equilibria: equilibria.collect(),
        unsolved_count: found.unsolved_count,
        unsolved: found.unsolved.iter().map(|entry| UnsolvedEntry::new(network, entry)).collect(),
        untried: found.untried.as_ref().map(|entry| UnsolvedEntry::new(network, entry)),
        endstate_count: found.endstate_count.as_ref().map(ToString::to_string),
        other_endstate: found.other_endstate.as_ref().map(|end| EndstateEntry::new(network, end)),
        cases: found.cases,
        states: found.states,
    };
    write(out, &report)
}

#[derive(Serialize)]
struct CheckReport<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    defaults: Rates<'a>,
    equilibrium: bool,
    mismatches: Vec<MismatchEntry<'a>>,
    reachable: Option<bool>,
    ordering: Option<Names<'a>>,
}

#[derive(Serialize)]
struct MismatchEntry<'a> {
    bank: &'a str,
    rate: Exact<&'a Number>,
    target: Exact<&'a Number>,
    assets: String,
    liabilities: Exact<&'a Number>,
}

/// Writes the test of one set of rates as one JSON object, with every number exact.
pub fn check_json(out: &mut dyn Write, scenario: &Scenario, found: &Check) -> io::Result<()> {
    let (network, reach) = (&scenario.network, found.reach.as_ref());
    let mismatches = found.mismatches.iter().map(|mismatch| MismatchEntry {
        bank: &network.bank(mismatch.bank).name,
        rate: Exact(&mismatch.rate),
        target: Exact(&mismatch.target),
        assets: assets(&mismatch.balance_sheet.assets),
        liabilities: Exact(&mismatch.balance_sheet.liabilities),
    });
    let ordering = reach.and_then(|reach| reach.endstates.first()?.ordering.as_deref());
    let report = CheckReport {
        header: Header::new(scenario),
        complete: found.stop_reason.is_none(),
        stop_reason: found.stop_reason.map(Exact),
        defaults: Rates(network, &found.defaults),
        equilibrium: found.mismatches.is_empty(),
        mismatches: mismatches.collect(),
        reachable: reach.and_then(Reach::reachable),
        ordering: ordering.map(|steps| Names(network, steps)),
    };
    write(out, &report)
}
