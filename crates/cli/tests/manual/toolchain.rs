//! The `sh` blocks build, install and test the project. That takes long, so they run only on request.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::page::{Page, pages, root};

/// The languages of the blocks that hold no commands.
const DATA: [&str; 5] = ["csv", "json", "ron", "text", "toml"];
/// What starts these tests, which they cannot run in turn.
const ITSELF: &str = "--test manual -- --ignored";

macro_rules! pages_with_sh_blocks {
    ($($test:ident: $page:literal,)*) => {
        const PAGES: &[&str] = &[$($page),*];
        $(
            #[test]
            #[ignore = "builds and installs the project, which takes minutes"]
            fn $test() {
                run_blocks(&Page::read($page));
            }
        )*
    };
}

pages_with_sh_blocks! {
    readme: "README.md",
    python: "docs/guides/python.md",
    testing: "docs/internals/testing.md",
    benchmarks: "docs/benchmarks.md",
}

/// `console.rs` runs the `console` blocks, and the package's `test_guide.py` those of Python.
#[test]
fn no_block_escapes_the_tests() {
    for page in pages() {
        for block in &page.blocks {
            let is_covered = match block.language.as_str() {
                "console" | "python" => true,
                "sh" => PAGES.iter().any(|it| page.path == Path::new(it)),
                // The library's doctests include its page.
                "rust" if page.path.ends_with("reference/rust.md") => true,
                "rust" => is_in_a_doctest(&page.text[block.body.clone()]),
                language => DATA.contains(&language),
            };
            assert!(is_covered, "{}:\n{}", page.path.display(), &page.text[block.body.clone()]);
        }
    }
}

fn is_in_a_doctest(code: &str) -> bool {
    let source = fs::read_to_string(root().join("crates/gadgets/src/lib.rs")).unwrap();
    code.lines().all(|line| source.contains(format!("//! {line}").trim_end()))
}

/// What they install goes into a folder of its own, with a new virtual environment for Python.
fn run_blocks(page: &Page) {
    let home = tempfile::tempdir().unwrap();
    let mut venv = Command::new("python3");
    assert!(
        venv.args(["-m", "venv", "--system-site-packages"])
            .arg(home.path())
            .status()
            .unwrap()
            .success()
    );
    let blocks = Vec::from_iter(page.blocks_of("sh").map(|body| &page.text[body.clone()]));
    assert!(!blocks.is_empty());
    for block in blocks.into_iter().filter(|block| !block.contains(ITSELF)) {
        let mut shell = Command::new("sh");
        shell.arg("-ec").arg(format!(". \"$CARGO_INSTALL_ROOT/bin/activate\"; set -x\n{block}"));
        // Cargo gave these to this test. They would make it build some crates again.
        let is_own =
            |name: &String| name.starts_with("CARGO_PKG") || name.starts_with("CARGO_MANIFEST");
        env::vars().map(|it| it.0).filter(is_own).for_each(|name| _ = shell.env_remove(name));
        let status = shell.env("CARGO_INSTALL_ROOT", home.path()).current_dir(root()).status();
        assert!(status.unwrap().success(), "{}:\n{block}", page.path.display());
    }
}
