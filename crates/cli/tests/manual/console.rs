//! The `console` blocks show what their commands print.
//!
//! Each `$ ` line runs in `sh`, in a folder that its page has to itself. The lines below it are its
//! standard output and error, where a line of `...` stands for any number of lines. A picture that a
//! page shows is the file of that name that its commands make. With `UPDATE_DOCS=1`, what differs is
//! rewritten.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::{env, fs, thread};

use crate::page::{Page, files, pages, root};

const PROGRAM: &str = env!("CARGO_BIN_EXE_seqclear");
/// What the commands find in their folder.
const COPIED: [&str; 2] = ["fixtures", "benches/workloads"];
const GAP: &str = "...";

#[test]
fn console_blocks_show_real_output() {
    let mut pages = pages();
    pages.retain(|page| page.blocks_of("console").next().is_some());
    assert!(pages.len() > 10, "the console blocks were not found");
    let (pages, stale) = (Mutex::new(pages), Mutex::new(String::new()));
    let next = || pages.lock().unwrap().pop();
    let work = || {
        while let Some(page) = next() {
            let report = check(&page, env::var_os("UPDATE_DOCS").is_some());
            stale.lock().unwrap().push_str(&report);
        }
    };
    let threads = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| (0..threads).for_each(|_| _ = scope.spawn(work)));
    let stale = stale.into_inner().unwrap();
    assert!(stale.is_empty(), "{stale}Run this test with UPDATE_DOCS=1 to rewrite these.");
}

/// Such as `seqclear explore --reduce off`. A whole command belongs in a block, where it is run.
#[test]
fn commands_within_sentences_have_flags_that_exist() {
    let help = |words: &[&str]| {
        let output = Command::new(PROGRAM).arg("help").args(words).output().unwrap();
        output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
    };
    let mut checked = 0;
    for page in pages() {
        for span in page.spans.iter().filter(|it| it.starts_with("seqclear ") || it.contains(" --"))
        {
            let words: Vec<_> = span.trim_start_matches("seqclear ").split(' ').collect();
            if words[0].starts_with('-') || ["cargo", "pip"].contains(&words[0]) {
                continue;
            }
            let place = format!("{}: `{span}`", page.path.display());
            let text = words.get(..2).and_then(help).or_else(|| help(&words[..1]));
            let text = text.or_else(|| help(&["generate", words[0]])).expect(&place);
            let mut flags = words.iter().filter(|word| word.starts_with("--"));
            assert!(flags.all(|flag| text.split_whitespace().any(|it| it == *flag)), "{place}");
            checked += 1;
        }
    }
    assert!(checked > 10);
}

#[test]
fn only_stale_output_is_rewritten() {
    let block = |output| {
        format!("$ cat > x <<'END'\n$ a\nEND\n$ echo |\n  seqclear \\\n  explore -\n{output}")
    };
    let run =
        |command: &str| Some(if command.ends_with("\nEND") { "" } else { "a\nb\nc\n" }.into());
    let refreshed = |shown| refresh(&block(shown), run);
    for shown in ["a\nb\nc\n", "...\n", "a\n...\nc\n", "...\nb\n  ...\n", "a\nb\nc\n...\n"] {
        assert_eq!(refreshed(shown), (block(shown), vec![]));
    }
    let whole = ["", "a\nb\n", "a\nb\nc\nd\n", "...\nx\n...\n"].map(|shown| (shown, "a\nb\nc\n"));
    let cut = [("b\n...\n", "a\n...\n"), ("...\nb\n", "...\nc\n"), ("c\n...\na\n", "a\n...\nc\n")];
    for (shown, wanted) in whole.into_iter().chain(cut) {
        let (rewritten, stale) = refreshed(shown);
        assert_eq!((rewritten, stale.len()), (block(wanted), 1));
    }
}

/// Says what is stale in the page, unless it `updates` that.
fn check(page: &Page, updates: bool) -> String {
    let folder = tempfile::tempdir().unwrap();
    for file in COPIED.into_iter().flat_map(files) {
        let copy = folder.path().join(&file);
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::copy(root().join(file), copy).unwrap();
    }
    let (mut text, mut done, mut stale) = (String::new(), 0, Vec::new());
    for body in page.blocks_of("console") {
        let (fresh, found) = refresh(&page.text[body.clone()], |it| run(folder.path(), it));
        text.extend([&page.text[done..body.start], &fresh]);
        done = body.end;
        stale.extend(found);
    }
    if updates && !stale.is_empty() {
        fs::write(root().join(&page.path), text + &page.text[done..]).unwrap();
    }
    for picture in page.links.iter().filter(|it| it.ends_with(".svg")).map(|it| page.target(it)) {
        let made = fs::read(folder.path().join(picture.file_name().unwrap()));
        let made = made.unwrap_or_else(|_| panic!("no command makes {}", picture.display()));
        if fs::read(&picture).ok().as_ref() != Some(&made) {
            stale.push(format!("{} is another picture\n", picture.display()));
            updates.then(|| fs::write(picture, made).unwrap());
        }
    }
    stale.iter().filter(|_| !updates).map(|it| format!("{}: {it}\n", page.path.display())).collect()
}

/// The block with real output, and the command and output of each example that was stale.
fn refresh(block: &str, mut run: impl FnMut(&str) -> Option<String>) -> (String, Vec<String>) {
    let (mut fresh, mut stale) = (String::new(), Vec::new());
    let mut lines = block.lines().peekable();
    while let Some(line) = lines.next() {
        let mut command = line.strip_prefix("$ ").expect("a block starts with `$ `").to_owned();
        while command.ends_with(['\\', '|'])
            || command.contains("<<'END'") && !command.ends_with("\nEND")
        {
            command.extend(["\n", lines.next().expect("the rest of a command")]);
        }
        fresh.extend(["$ ", &command, "\n"]);
        let mut shown: Vec<_> =
            std::iter::from_fn(|| lines.next_if(|it| !it.starts_with("$ "))).collect();
        let output = run(&command);
        let real = output.as_ref().map(|it| Vec::from_iter(it.lines().map(str::trim_end)));
        if let Some(real) = real.filter(|real| !matches(&shown, real)) {
            stale.push(format!("`{command}` prints\n{}\n", real.join("\n")));
            shown = cut_like(&shown, real);
        }
        let hides = |it: &String| it.starts_with("error:") && !shown[0].starts_with("error:");
        assert!(!output.as_ref().is_some_and(hides), "`{command}` fails: {output:?}");
        fresh.extend(shown.into_iter().flat_map(|line| [line, "\n"]));
    }
    (fresh, stale)
}

fn matches(shown: &[&str], real: &[&str]) -> bool {
    let Some(gap) = shown.iter().position(|line| line.trim() == GAP) else {
        return shown == real;
    };
    real.starts_with(&shown[..gap])
        && (gap..=real.len()).any(|resume| matches(&shown[gap + 1..], &real[resume..]))
}

/// The real output, with as many lines around a single gap as were shown.
fn cut_like<'a>(shown: &[&'a str], mut real: Vec<&'a str>) -> Vec<&'a str> {
    if let [head, tail] = Vec::from_iter(shown.split(|line| line.trim() == GAP))[..]
        && head.len() + tail.len() < real.len()
    {
        real.splice(head.len()..real.len() - tail.len(), [shown[head.len()]]);
    }
    real
}

/// Standard output and error together, as a terminal shows them. None for want of jq, which the
/// tests must not need on a fresh machine. `.ci/run` installs it.
fn run(folder: &Path, command: &str) -> Option<String> {
    if command.contains("jq ") && Command::new("jq").arg("--version").output().is_err() {
        eprintln!("not run, as jq is missing: {command}");
        return None;
    }
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("exec 2>&1; PATH=\"$1:$PATH\"; {command}")).arg("sh");
    shell.arg(Path::new(PROGRAM).parent().unwrap()).current_dir(folder).stdin(Stdio::null());
    let output = shell.output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    // A crash must not hide behind a gap, nor be written into a page.
    assert!(matches!(output.status.code(), Some(0..=3)), "{command}: {printed}");
    Some(printed)
}
