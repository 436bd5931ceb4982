//! `seqclear reach`.

use anyhow::Result;
use clap::ValueEnum;
use seqclear_explore::reach;
use seqclear_formats::parse_condition;
use seqclear_report::reach as report;

use crate::answer::{Answer, Form};
use crate::args::{EngineArgs, LimitArgs, ScenarioArgs, SearchArgs};
use crate::host::Host;
use crate::keywords::Field;
use crate::output;
use crate::status::Status;

const CONDITIONS: &str = "Conditions: default(BANK), updatable(BANK), rate(BANK) < 1/2, \
    defaults >= 3 and endstate, joined by not, and, or and brackets.";

#[derive(clap::Args)]
#[command(after_help = CONDITIONS)]
pub(crate) struct Args {
    /// What is to hold, such as 'default(u) and not default(v)'
    #[arg(long, value_name = "CONDITION")]
    when: String,

    /// Exit with 1 if the other answer is proven
    #[arg(long, value_name = "ANSWER")]
    expect: Option<Expect>,

    #[command(flatten)]
    search: SearchArgs,

    #[command(flatten)]
    engine: EngineArgs,

    #[command(flatten)]
    scenario: ScenarioArgs,

    #[command(flatten)]
    limits: LimitArgs,
}

keywords!(Args: when, expect, search, engine, scenario, limits);
impl Field for Expect {}

#[derive(Clone, Copy, ValueEnum)]
enum Expect {
    Yes,
    No,
}

pub(crate) fn run(args: &Args, host: &Host) -> Result<Answer> {
    let mut scenario = args.scenario.load()?;
    let condition = parse_condition(&args.when, &scenario.network, "--when")?;
    let mut options = args.search.options(&args.limits, host);
    options.engine = args.engine.engine();
    let found = host.watch(&options.monitor, &options.limits, || {
        reach(&scenario.network, &scenario.model, &condition, &options)
    })??;
    scenario.setup = args.limits.setup(&options);
    let (reachable, when, detail) = (found.reachable(), args.when.clone(), args.search.detail());
    let answer = host.report(
        args.search.json,
        Answer::new(reachable.is_some(), move |out, form, _| match form {
            Form::Json => report::json(out, &scenario, &when, &found),
            Form::Text => report::text(out, &scenario, &when, &found, detail),
            _ => form.lacking(),
        }),
    )?;
    let surprise = match (reachable, args.expect) {
        (Some(true), Some(Expect::No)) => "expected no, but the condition can hold",
        (Some(false), Some(Expect::Yes)) => "expected yes, but the condition never holds",
        _ => return Ok(answer),
    };
    output::note(surprise);
    Ok(Answer { status: Status::Unexpected, ..answer })
}
