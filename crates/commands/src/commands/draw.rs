//! `seqclear draw`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, bail};
use seqclear_explore::Monitor;
use seqclear_report::draw::{self, Ends};

use crate::args::{EncodingArgs, ForceArgs, MemoryArgs, seconds, timeout};
use crate::host::Host;
use crate::output;
use crate::watch::{Gauge, Measure};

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

pub(crate) fn run(args: &Args, host: &Host) -> Result<()> {
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    output::check_destination(path, &args.file)?;
    let extension = path.extension().map(|it| it.to_string_lossy().to_lowercase());
    let render = match extension.as_deref() {
        None | Some("svg") => draw::svg,
        Some("dot" | "gv") => draw::dot,
        Some(_) => bail!("cannot write {path:?}: a picture ends in .svg or .dot"),
    };
    args.force.check_report(path)?;
    let network = args.encoding.read_network(&args.file)?.network;
    let ends = if args.hide_ends { Ends::Hidden } else { Ends::Shown };
    let most = args.memory.limits(host).max_memory;
    let gauge = Gauge { measure: Measure::Picture, most, timeout: timeout(args.timeout) };
    let (monitor, began, mut picture) = (Monitor::default(), Instant::now(), Vec::new());
    host.watch_with(&monitor, gauge, || render(&mut picture, &network, ends))??;
    gauge.check(&monitor, began.elapsed())?;
    output::save(path, |out| out.write_all(&picture))
}
