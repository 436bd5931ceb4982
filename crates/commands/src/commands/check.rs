//! `seqclear check`.

use anyhow::{Context, Result, ensure};
use seqclear_explore::check;
use seqclear_formats::NetworkFile;
use seqclear_model::Expectation;
use seqclear_report::Scenario;
use seqclear_report::check::{self as report, CheckedFile};

use crate::answer::{Answer, Form};
use crate::args::{EngineArgs, Input, LimitArgs, SearchArgs, SettingArgs};
use crate::host::Host;
use crate::output::is_standard;
use crate::status::Status;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Network files with an `expect` field; - reads standard input
    #[arg(required = true)]
    files: Vec<Input<NetworkFile>>,

    #[command(flatten)]
    search: SearchArgs,

    #[command(flatten)]
    engine: EngineArgs,

    #[command(flatten)]
    settings: SettingArgs,

    #[command(flatten)]
    limits: LimitArgs,
}

keywords!(Args: files, search, engine, settings, limits);

pub(crate) fn run(args: &Args, host: &Host) -> Result<Answer> {
    let piped = args.files.iter().filter(|file| is_standard(&file.path)).count();
    ensure!(piped < 2, "only one file can be standard input");
    // A mistake in the last file must not wait for the searches of the others.
    let loaded = args.files.iter().map(|file| args.load(file)).collect::<Result<Vec<_>>>()?;
    let (mut options, mut files) = (args.search.options(&args.limits, host), Vec::new());
    options.engine = args.engine.engine();
    for (name, mut scenario, expectations) in loaded {
        let results = host.watch(&options.monitor, &options.limits, || {
            check(&scenario.network, &scenario.model, &expectations, &options)
        })??;
        scenario.setup = args.limits.setup(&options);
        let file = files.push_mut(CheckedFile::new(name, scenario, expectations, results));
        if !args.search.json {
            host.print(|out| report::text(out, file, args.search.detail()))?;
        }
    }
    let render = if args.search.json { report::json } else { report::summary };
    host.print(|out| render(out, &files))?;
    let has = |holds| files.iter().flat_map(|it| &it.results).any(|(_, it)| it.holds == holds);
    let (has_failed, is_open, detail) = (has(Some(false)), has(None), args.search.detail());
    let answer = Answer::new(!is_open, move |out, form, _| match form {
        Form::Text => {
            files.iter().try_for_each(|file| report::text(out, file, detail))?;
            report::summary(out, &files)
        }
        _ => form.lacking(),
    });
    Ok(if has_failed { Answer { status: Status::Unexpected, ..answer } } else { answer })
}

impl Args {
    fn load(&self, file: &Input<NetworkFile>) -> Result<(String, Scenario, Vec<Expectation>)> {
        let path = &file.path;
        let name = if is_standard(path) { "<stdin>".into() } else { path.display().to_string() };
        let (scenario, expectations) = self.settings.read(file)?;
        // A check of nothing would pass, and hide a file that has lost its expectations.
        ensure!(
            !expectations.is_empty(),
            "{name:?} expects nothing; give it a field such as `expect: (endstates: 1)`"
        );
        let scenario = self.settings.shock(scenario).with_context(|| format!("{name:?}"))?;
        Ok((name, scenario, expectations))
    }
}
