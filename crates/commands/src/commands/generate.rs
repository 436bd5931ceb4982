//! `seqclear generate`.

use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use seqclear_formats::{Cnf, NetworkFile, parse_condition, parse_dimacs, read_dimacs};
use seqclear_gadgets::{self as gadgets, Figure, Goal, TuringMachine};
use seqclear_model::{Expectation, Network, Number, Stabilizes};

use crate::args::{Choices, DestinationArgs, EncodingArgs, Input, one_of};
use crate::keywords::{Fill, Keywords};
use crate::output;

#[derive(clap::Args)]
#[command(subcommand_value_name = "KIND", subcommand_help_heading = "Kinds")]
#[command(after_help = figure_list())]
pub(crate) struct Args {
    #[command(subcommand)]
    kind: Kind,

    #[command(flatten)]
    destination: DestinationArgs,
}

#[derive(clap::Subcommand)]
enum Kind {
    /// One of the paper's small figures
    #[command(after_help = figure_list())]
    Figure {
        /// Its name, or a part of it: fig03-branching, branching, fig03 or 3
        #[arg(value_name = "NAME", value_parser = figure)]
        figure: &'static Figure,
    },
    /// Independent branching gadgets, with 2^N endstates (Figure 3)
    Branching {
        /// The number of gadgets, from 1 to 100,000
        #[arg(long, value_name = "N")]
        count: usize,
    },
    /// One default or a cascade, as the first step decides (Figure 7)
    Chain {
        /// The number of banks, from 5 to 1,000,000
        #[arg(long, value_name = "N")]
        banks: usize,
    },
    /// Quadratically many steps in the monotone model (Figure 13)
    Quadratic {
        /// The number of banks on each side, from 1 to 100,000
        #[arg(long, value_name = "M")]
        size: usize,
    },
    /// A network with an ordering of exactly K steps (Lemma 2)
    Steps {
        /// The number of steps, up to 1,000,000
        #[arg(long, value_name = "K")]
        count: usize,

        /// Also write that ordering, for replay --ordering-file; - prints it
        #[arg(long, value_name = "FILE")]
        ordering_file: Option<PathBuf>,
    },
    /// A formula's MAXSAT optimum as the fewest or the most defaults (Theorems 7 and 8)
    Maxsat {
        /// The formula in DIMACS CNF, with up to 100,000 variables, 300,000 clauses and 1,000,000
        /// literals; - reads standard input
        file: Input<String>,

        /// Which number of defaults gives the optimum
        #[arg(long, default_value = "fewest", value_parser = one_of(GOALS))]
        goal: Goal,
    },
    /// A binary counter, which takes exponentially many steps (Appendix A)
    Counter {
        /// The number of bits, from 1 to 64
        #[arg(long, value_name = "N")]
        bits: usize,

        /// The weight of the swaps that reset a phase; the paper's 1 has races [default: 2]
        #[arg(long, value_name = "WEIGHT")]
        reset_weight: Option<Number>,
    },
    /// A formula's MAXSAT optimum as the best equity that bank v can time (Appendix B)
    BestTime {
        /// The formula in DIMACS CNF, with up to 64 variables; - reads standard input
        file: Input<String>,
    },
    /// A Turing machine on a finite tape (Appendix C)
    Turing {
        /// Its rules, such as 1RB1LB_1LA1RZ, for two symbols and up to 25 states
        machine: TuringMachine,

        /// The number of cells, from 1 to 1,024
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
        tape: u16,

        /// The cell that the head starts on, counted from 0
        #[arg(long, value_name = "CELL", default_value_t = 0)]
        head: usize,

        /// What the first cells hold at the start, such as 0110; the rest hold 0
        #[arg(long, value_name = "BITS")]
        input: Option<String>,
    },
    /// A seeded random network of large core banks and small ones, with swaps
    CorePeriphery {
        /// The number of banks, from 5 to 100,000
        #[arg(long, value_name = "N")]
        banks: usize,

        /// The number of swaps, up to 100,000 [default: one for every ten banks, and at least 2]
        #[arg(long, value_name = "N")]
        swaps: Option<usize>,

        /// The same seed gives the same network
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
    },
    /// A seeded random market of dealers, their clients and firms, with many swaps
    Dealers {
        /// The number of banks and firms, from 10 to 20,000
        #[arg(long, value_name = "N")]
        banks: usize,

        /// The number of swaps, up to 100,000 [default: five for each bank]
        #[arg(long, value_name = "N")]
        swaps: Option<usize>,

        /// The same seed gives the same network
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
    },
    /// Your own network with seeded swaps added among its weakest banks
    Swaps {
        /// The network, as RON or JSON; - reads standard input
        file: Input<NetworkFile>,

        /// The number of swaps to add, up to 100,000
        #[arg(long, value_name = "N")]
        count: usize,

        /// The same seed gives the same swaps
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,

        #[command(flatten)]
        encoding: EncodingArgs,
    },
}

keywords!(Args: kind, destination);

impl Fill for Kind {
    fn fill(given: &mut Keywords, _: &str) -> Result<Self> {
        Ok(match given.command.get_name() {
            "figure" => keywords!(given => Self::Figure { figure }),
            "branching" => keywords!(given => Self::Branching { count }),
            "chain" => keywords!(given => Self::Chain { banks }),
            "quadratic" => keywords!(given => Self::Quadratic { size }),
            "steps" => keywords!(given => Self::Steps { count, ordering_file }),
            "maxsat" => keywords!(given => Self::Maxsat { file, goal }),
            "counter" => keywords!(given => Self::Counter { bits, reset_weight }),
            "best-time" => keywords!(given => Self::BestTime { file }),
            "turing" => keywords!(given => Self::Turing { machine, tape, head, input }),
            "core-periphery" => keywords!(given => Self::CorePeriphery { banks, swaps, seed }),
            "dealers" => keywords!(given => Self::Dealers { banks, swaps, seed }),
            "swaps" => keywords!(given => Self::Swaps { file, count, seed, encoding }),
            other => bail!("only the program can generate {other}"),
        })
    }
}

const GOALS: Choices<Goal> = &[
    ("fewest", Goal::Fewest, "The fewest defaults are variables + clauses - optimum"),
    ("most", Goal::Most, "The most defaults are variables + optimum"),
];

fn figure_list() -> String {
    let names: Vec<_> = Figure::all().iter().map(Figure::name).collect();
    format!("Figures: {}", names.join(", "))
}

fn figure(name: &str) -> Result<&'static Figure> {
    Figure::find(name).with_context(|| format!("there is no such figure\n\n{}", figure_list()))
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let input = match &args.kind {
        Kind::Maxsat { file, .. } | Kind::BestTime { file } => Some(&file.path),
        Kind::Swaps { file, .. } => Some(&file.path),
        _ => None,
    };
    args.destination.check(input)?;
    args.destination.save(&args.network()?)
}

fn formula(input: &Input<String>) -> Result<Cnf> {
    Ok(match &input.contents {
        Some(text) => parse_dimacs(text, &input.path.display().to_string())?,
        None => read_dimacs(&input.path)?,
    })
}

impl Args {
    pub(crate) fn network(&self) -> Result<NetworkFile> {
        let mut file = NetworkFile::new(match &self.kind {
            Kind::Figure { figure } => figure.network(),
            Kind::Branching { count } => gadgets::branching(*count)?,
            Kind::Chain { banks } => gadgets::chain(*banks)?,
            Kind::Quadratic { size } => gadgets::quadratic(*size)?,
            Kind::Steps { count, ordering_file } => self.steps(*count, ordering_file.as_deref())?,
            Kind::Maxsat { file, goal } => {
                let formula = formula(file)?;
                gadgets::maxsat(formula.variables, &formula.clauses, *goal)?
            }
            Kind::Counter { bits, reset_weight: None } => gadgets::counter(*bits)?,
            Kind::Counter { bits, reset_weight: Some(weight) } => {
                ensure!(!weight.is_negative(), "--reset-weight cannot be negative");
                gadgets::counter_with_reset_weight(*bits, weight.clone())?
            }
            Kind::BestTime { file } => {
                let formula = formula(file)?;
                gadgets::best_time(formula.variables, &formula.clauses)
                    .with_context(|| format!("{:?}", file.path))?
            }
            Kind::Turing { machine, tape: cells, head, input } => {
                let tape = tape(usize::from(*cells), input.as_deref().unwrap_or_default())?;
                gadgets::turing(machine, &tape, *head)?
            }
            Kind::CorePeriphery { banks, swaps, seed } => {
                let debts = gadgets::core_periphery(*banks, *seed)?;
                gadgets::add_swaps(&debts, swaps.unwrap_or((banks / 10).max(2)), *seed)?
            }
            Kind::Dealers { banks, swaps, seed } => {
                gadgets::dealers(*banks, swaps.unwrap_or(banks.saturating_mul(5)), *seed)?
            }
            Kind::Swaps { file, count, seed, encoding } => {
                // Its model still applies, but what it expects was for another network.
                let mut file = encoding.network(file)?;
                file.network = gadgets::add_swaps(&file.network, *count, *seed)?;
                file.expectations.clear();
                return Ok(file);
            }
        });
        if let Kind::Figure { figure } = self.kind {
            file.model = figure.model();
        }
        if let Kind::Counter { .. } = self.kind {
            // A condition gadget can read only rates of 0 and 1.
            let half_set = "default(idle.entry.v1) and rate(idle.entry.v1) > 0";
            let condition = parse_condition(half_set, &file.network, "the counter")?;
            file.expectations = vec![
                Expectation::Stabilizes(Stabilizes::Always),
                Expectation::Endstates(1_u8.into()),
                Expectation::Unreachable(condition, half_set.to_owned()),
            ];
        }
        Ok(file)
    }

    fn steps(&self, count: usize, ordering_file: Option<&Path>) -> Result<Network> {
        let (network, ordering) = gadgets::exact_steps(count)?;
        if let Some(file) = ordering_file {
            let shared = path::absolute(file)? == path::absolute(self.destination.path())?;
            ensure!(!shared, "the network and the ordering cannot go to the same place; see -o");
            // Two steps take every bank that any count has.
            self.destination.force.check_ordering(file, &gadgets::exact_steps(2)?.0)?;
            output::save(file, |out| {
                ordering.iter().try_for_each(|&bank| writeln!(out, "{}", network.bank(bank).name))
            })?;
        }
        Ok(network)
    }
}

fn tape(cells: usize, input: &str) -> Result<Vec<bool>> {
    let symbol = |character| match character {
        '0' | '1' => Ok(character == '1'),
        _ => bail!("--input holds only 0 and 1, but has {character:?}"),
    };
    let mut tape = input.chars().map(symbol).collect::<Result<Vec<_>>>()?;
    ensure!(tape.len() <= cells, "--input has {} cells, but --tape has {cells}", tape.len());
    tape.resize(cells, false);
    Ok(tape)
}
