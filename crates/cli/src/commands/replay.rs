//! `seqclear replay`.

use std::io::Write;

use anyhow::{Result, ensure};
use seqclear_explore::{BankTable, Sequel};
use seqclear_model::{Replay, System};
use seqclear_report::replay as report;

use crate::args::{CsvArgs, OrderingArgs, ScenarioArgs, SizeArgs};
use crate::output;
use crate::status::Status;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    ordering: OrderingArgs,

    /// Print the report as JSON, with exact numbers
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    csv: CsvArgs,

    #[command(flatten)]
    scenario: ScenarioArgs,

    #[command(flatten)]
    size: SizeArgs,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    ensure!(
        !(args.ordering.is_piped() && output::is_standard(&args.scenario.file)),
        "the network and the ordering cannot both come from standard input"
    );
    args.csv.check(&args.scenario.file, args.json)?;
    args.ordering.file().map_or(Ok(()), |input| args.csv.check(input, args.json))?;
    let scenario = args.scenario.load()?;
    let ordering = args.ordering.load(&scenario.network, &args.scenario.encoding)?;
    let system = System::new(&scenario.network, scenario.model.clone());

    let mut replay = Replay::new(&system)?;
    for &bank in &ordering {
        // A step can double the length of a rate, so a short ordering could run for ever.
        if replay.step(bank)?.to.bits() > args.size.max_bits() {
            break;
        }
    }
    let rest = if args.size.encloses() { &ordering[replay.steps().len()..] } else { &[] };
    let sequel = Sequel::new(&replay, rest)?;
    let render = if args.json { report::json_with_sequel } else { report::text_with_sequel };
    let stabilized = sequel.is_stabilized();
    let table = || match &sequel.state {
        Some(state) => BankTable::of_enclosed(state, stabilized),
        None => BankTable::of_state(&scenario.network, &scenario.model, replay.state(), stabilized),
    };
    let saved = args.csv.save_banks(&scenario, args.csv.is_wanted().then(table));
    let report = |out: &mut dyn Write| render(out, &scenario, &replay, &sequel, ordering.len());
    saved.and(args.csv.print_report(None, report))?;

    let step = replay.steps().len();
    if step + sequel.steps.len() < ordering.len() {
        output::note(format_args!("the rate of step {step} is too long; try a higher --max-bits"));
        return Ok(Status::Incomplete);
    }
    Ok(Status::Answered)
}
