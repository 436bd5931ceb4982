//! `seqclear draw`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use seqclear_report::draw::{self, Ends};

use crate::args::{EncodingArgs, ForceArgs, MemoryArgs, seconds, timeout};
use crate::host::Host;
use crate::output;
use crate::status::Status;
use crate::watch::all_or_nothing;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The network, as RON or JSON; - reads standard input
    file: PathBuf,

    /// Write the picture to this .svg file, or to a .dot file for Graphviz [default: SVG on
    /// standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    force: ForceArgs,

    /// Hide infinite sources and pure sinks, and draw their swaps from the reference
    #[arg(long)]
    hide_ends: bool,

    #[command(flatten)]
    encoding: EncodingArgs,

    /// Give up after this long [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    timeout: Option<f64>,

    #[command(flatten)]
    memory: MemoryArgs,
}

pub(crate) fn run(args: &Args, host: &Host) -> Result<Status> {
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    output::check_destination(path, &args.file)?;
    let extension = path.extension().map(|it| it.to_string_lossy().to_lowercase());
    let render = match extension.as_deref() {
        None | Some("svg") => draw::svg,
        Some("dot" | "gv") => draw::dot,
        Some(_) => bail!("cannot write {path:?}: a picture ends in .svg or .dot"),
    };
    args.force.check_report(path)?;
    let network = host.network(&args.file, &args.encoding)?.network;
    let ends = if args.hide_ends { Ends::Hidden } else { Ends::Shown };
    let (mut limits, mut picture) = (args.memory.limits(host), Vec::new());
    limits.timeout = timeout(args.timeout);
    all_or_nothing(&limits, "no picture was drawn", || render(&mut picture, &network, ends))??;
    output::save(path, |out| out.write_all(&picture))?;
    Ok(Status::Answered)
}
