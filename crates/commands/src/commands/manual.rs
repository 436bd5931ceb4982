//! `seqclear completions` and `seqclear man`, both made from the definition of the arguments.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use crate::{Cli, output};

#[derive(clap::Args)]
pub(crate) struct CompletionsArgs {
    /// The shell to complete for
    shell: Shell,
}

#[derive(clap::Args)]
pub(crate) struct ManArgs {
    /// Write a page for each command into this directory [default: print the main page]
    #[arg(long, value_name = "DIR")]
    directory: Option<PathBuf>,
}

pub(crate) fn completions(args: &CompletionsArgs) -> Result<()> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "seqclear", &mut script);
    output::print(|out| out.write_all(&script))
}

pub(crate) fn man(args: &ManArgs) -> Result<()> {
    let mut main = Cli::command().disable_help_subcommand(true);
    main.build();
    let Some(directory) = &args.directory else {
        return output::print(|out| Man::new(main).render(out));
    };
    std::fs::create_dir_all(directory).with_context(|| format!("cannot make {directory:?}"))?;
    let mut commands: Vec<Command> = vec![main];
    while let Some(command) = commands.pop() {
        commands
            .extend(command.get_subcommands().filter(|command| !command.is_hide_set()).cloned());
        let page = Man::new(command);
        output::save(&directory.join(page.get_filename()), |out| page.render(out))?;
    }
    Ok(())
}
