//! Every link leads to a file and a heading that exist, and every page can be found.

use std::fs;
use std::path::Path;

use crate::page::{Page, files, pages, root};

fn is_broken(page: &Page, link: &str) -> bool {
    let target = page.target(link);
    match link.split_once('#') {
        _ if link.starts_with("https://") => false,
        Some((_, anchor)) if target.is_file() => {
            !Page::read(target).anchors.iter().any(|it| it == anchor)
        }
        Some(_) => true,
        None => !target.exists(),
    }
}

#[test]
fn every_link_resolves() {
    let (mut links, mut broken) = (0, Vec::new());
    for page in pages() {
        links += page.links.len();
        let own = page.links.iter().filter(|link| is_broken(&page, link));
        broken.extend(own.map(|link| format!("{}: {link}", page.path.display())));
    }
    assert!(links > 100 && broken.is_empty(), "{broken:#?}");
}

#[test]
fn a_missing_file_or_heading_is_noticed() {
    let page = Page::read("README.md");
    let links = ["#limits", "docs", "docs/README.md#guides", "#limit", "doc", "docs#guides"];
    assert_eq!(links.map(|link| is_broken(&page, link)), [false, false, false, true, true, true]);
    let twice = Page::parse("# `--json`, and more\n# A\n# A\n".to_owned());
    assert_eq!(twice.anchors, ["--json-and-more", "a", "a-1"]);
}

#[test]
fn the_index_lists_every_page() {
    let index = Page::read("docs/README.md");
    let listed: Vec<_> = index.links.iter().map(|link| index.target(link)).collect();
    for page in pages().iter().filter(|it| it.path.starts_with("docs") && it.path != index.path) {
        assert!(listed.contains(&root().join(&page.path)), "{}", page.path.display());
    }
}

#[test]
fn comments_name_pages_that_exist() {
    let is_source = |path: &Path| path.extension().is_some_and(|it| it == "rs" || it == "py");
    let crates =
        fs::read_dir(root().join("crates")).unwrap().map(|it| it.unwrap().path().join("src"));
    let sources = crates.flat_map(files).chain(files("benches")).filter(|path| is_source(path));
    let mut named = 0;
    for path in sources {
        let text = fs::read_to_string(root().join(&path)).unwrap();
        for page in
            text.split(['`', ' ']).filter(|it| it.starts_with("docs/") && it.ends_with(".md"))
        {
            named += 1;
            assert!(root().join(page).is_file(), "{}: {page}", path.display());
        }
    }
    assert!(named > 0);
}
