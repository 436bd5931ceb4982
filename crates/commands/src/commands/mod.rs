//! One file for each command.

mod check;
pub(crate) mod draw;
mod equilibria;
mod explore;
pub(crate) mod generate;
pub(crate) mod import;
mod manual;
mod optimize;
mod outcomes;
mod race;
mod reach;
mod replay;
mod simulate;
mod strategy;
mod sweep;

use anyhow::{Result, bail};

use crate::answer::Answer;
use crate::host::Host;
use crate::keywords::{Fill, Keywords};
use crate::status::Status;

/// The commands that analyse a network.
#[derive(clap::Subcommand)]
pub(crate) enum Question {
    /// Explore all orderings: endstates, fewest and most defaults, loops, verdict
    Explore(explore::Args),
    /// Find who defaults in the long run, over all orderings, in a network of real size
    Outcomes(outcomes::Args),
    /// Find an ordering after which a condition holds, or prove that there is none
    Reach(reach::Args),
    /// Find the last state from which two endstates can be reached, and the steps that part them
    Race(race::Args),
    /// Check what network files expect: verdict, endstates, defaults and conditions
    Check(check::Args),
    /// Follow one ordering step by step, with each bank's assets and liabilities, and why it announced
    Replay(replay::Args),
    /// Follow one ordering that a scheduler chooses, however long, in constant memory
    Simulate(simulate::Args),
    /// Find the endstate with the fewest or the most defaults, without listing the others
    Optimize(optimize::Args),
    /// Find what one bank gains or loses by announcing early, late or at the best moment
    Strategy(strategy::Args),
    /// Explore a range of shocks, or a shock to each bank in turn: verdict, fewest and most defaults
    Sweep(sweep::Args),
    /// List the static equilibria, and which of them an ordering can reach
    Equilibria(equilibria::Args),
}

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    #[command(flatten)]
    Question(Box<Question>),
    /// Draw a network, or each bank's fate in a scenario, as SVG or for Graphviz
    Draw(Box<draw::Args>),
    /// Write one of the paper's networks, or a seeded random one
    Generate(generate::Args),
    /// Turn spreadsheets of banks, debts and swaps into a network file
    Import(Box<import::Args>),
    /// Print a script that makes a shell complete the commands and flags
    Completions(manual::CompletionsArgs),
    /// Print or write the man pages
    Man(manual::ManArgs),
}

impl Fill for Question {
    fn fill(keywords: &mut Keywords, name: &str) -> Result<Self> {
        Ok(match name {
            "explore" => Self::Explore(Fill::fill(keywords, name)?),
            "outcomes" => Self::Outcomes(Fill::fill(keywords, name)?),
            "reach" => Self::Reach(Fill::fill(keywords, name)?),
            "race" => Self::Race(Fill::fill(keywords, name)?),
            "check" => Self::Check(Fill::fill(keywords, name)?),
            "replay" => Self::Replay(Fill::fill(keywords, name)?),
            "simulate" => Self::Simulate(Fill::fill(keywords, name)?),
            "optimize" => Self::Optimize(Fill::fill(keywords, name)?),
            "strategy" => Self::Strategy(Fill::fill(keywords, name)?),
            "sweep" => Self::Sweep(Fill::fill(keywords, name)?),
            "equilibria" => Self::Equilibria(Fill::fill(keywords, name)?),
            _ => bail!("only the program has the command {name}"),
        })
    }
}

impl Question {
    /// Prints the report, and writes the files that are asked for.
    pub(crate) fn answer(&self, host: &Host) -> Result<Answer> {
        match self {
            Self::Explore(args) => explore::run(args, host),
            Self::Outcomes(args) => outcomes::run(args, host),
            Self::Reach(args) => reach::run(args, host),
            Self::Race(args) => race::run(args, host),
            Self::Check(args) => check::run(args, host),
            Self::Replay(args) => replay::run(args, host),
            Self::Simulate(args) => simulate::run(args, host),
            Self::Optimize(args) => optimize::run(args, host),
            Self::Strategy(args) => strategy::run(args, host),
            Self::Sweep(args) => sweep::run(args, host),
            Self::Equilibria(args) => equilibria::run(args, host),
        }
    }
}

impl Command {
    pub(crate) fn run(self, host: &Host) -> Result<Status> {
        match self {
            Self::Question(question) => return Ok(question.answer(host)?.status),
            Self::Draw(args) => return draw::run(&args, host),
            Self::Generate(args) => generate::run(&args)?,
            Self::Import(args) => import::run(&args)?,
            Self::Completions(args) => manual::completions(&args)?,
            Self::Man(args) => manual::man(&args)?,
        }
        Ok(Status::Answered)
    }
}
