//! The `console` blocks of the README and of `docs/` show what the program prints.
//!
//! Each `$ ` line that calls `seqclear` runs in `sh`, in the repository's root. The lines below it
//! are its standard output and error, where a line of `...` stands for any number of lines.
//! With `UPDATE_DOCS=1`, output that differs is replaced by the whole real output.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::support::Outcome;

#[test]
fn console_blocks_show_real_output() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut pages: Vec<PathBuf> =
        fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path()).collect();
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.push(root.join("README.md"));

    let (mut commands, mut report) = (0, String::new());
    for path in pages {
        let (page, stale) = refresh(&fs::read_to_string(&path).unwrap(), |command| {
            commands += 1;
            run(&root, command)
        });
        if !stale.is_empty() && env::var_os("UPDATE_DOCS").is_some() {
            fs::write(&path, page).unwrap();
            continue;
        }
        for example in stale {
            report += &format!("{}:{example}\n", path.strip_prefix(&root).unwrap().display());
        }
    }
    assert!(commands > 0, "no console block was found");
    assert!(report.is_empty(), "{report}Run this test with UPDATE_DOCS=1 to rewrite these blocks.");
}

#[test]
fn only_stale_output_is_rewritten() {
    let page = |output| {
        let command = "$ echo | seqclear \\\n  explore -";
        format!("$ seqclear\n```console\n$ ls\nx\n{command}\n{output}```\ntext\n")
    };
    let refreshed = |shown| refresh(&page(shown), |_| "a\nb\nc\n".into());
    for shown in ["a\nb\nc\n", "...\n", "a\n...\nc\n", "...\nb\n  ...\n", "a\nb\nc\n...\n"] {
        assert_eq!(refreshed(shown), (page(shown), vec![]));
    }
    for shown in ["", "a\nb\n", "b\n...\n", "...\nb\n", "c\n...\na\n", "a\nb\nc\nd\n"] {
        let (rewritten, stale) = refreshed(shown);
        assert_eq!((rewritten, stale.len()), (page("a\nb\nc\n"), 1));
    }
}

/// The page with real output, and the line, command and output of each example that was stale.
fn refresh(page: &str, mut run: impl FnMut(&str) -> String) -> (String, Vec<String>) {
    let (mut fresh, mut stale) = (String::new(), Vec::new());
    let mut lines = page.lines().zip(1..).peekable();
    let mut in_console = false;
    while let Some((line, number)) = lines.next() {
        fresh.extend([line, "\n"]);
        if line.trim_start().starts_with("```") {
            in_console = line.trim() == "```console";
            assert!(!in_console || line.starts_with('`'), "line {number}: unindent this block");
        }
        let Some(command) = line.strip_prefix("$ ").filter(|_| in_console) else { continue };
        let mut command = command.to_owned();
        while command.ends_with(['\\', '|']) {
            let (more, _) = lines.next().expect("the rest of a command");
            command.extend(["\n", more]);
            fresh.extend([more, "\n"]);
        }
        if !command.split('|').any(|stage| stage.split_whitespace().next() == Some("seqclear")) {
            continue;
        }
        let is_output = |(line, _): &(&str, _)| !line.starts_with("$ ") && !line.starts_with("```");
        let mut shown: Vec<_> =
            std::iter::from_fn(|| lines.next_if(is_output)).map(|(line, _)| line).collect();
        let output = run(&command);
        let real: Vec<_> = output.lines().map(str::trim_end).collect();
        if !matches(&shown, &real) {
            stale.push(format!("{number}: `{command}` prints\n{output}"));
            shown = real;
        }
        fresh.extend(shown.into_iter().flat_map(|line| [line, "\n"]));
    }
    (fresh, stale)
}

fn matches(shown: &[&str], real: &[&str]) -> bool {
    let Some(gap) = shown.iter().position(|line| line.trim() == "...") else {
        return shown == real;
    };
    real.starts_with(&shown[..gap])
        && (gap..=real.len()).any(|resume| matches(&shown[gap + 1..], &real[resume..]))
}

/// Standard output and error together, as a terminal shows them.
fn run(root: &Path, command: &str) -> String {
    let built = Path::new(env!("CARGO_BIN_EXE_seqclear")).parent().unwrap();
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("exec 2>&1; PATH=\"$1:$PATH\"; {command}")).arg("sh").arg(built);
    let outcome = Outcome::from(shell.current_dir(root).output().unwrap());
    // A crash must not hide behind `...`, nor be written into a page.
    assert!(matches!(outcome.code, Some(0..=3)), "{command}: {outcome:#?}");
    outcome.stdout
}
