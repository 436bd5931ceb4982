//! The pages of the manual, and the parts of them that are checked.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

const BESIDE_DOCS: [&str; 3] = ["README.md", "fixtures/README.md", "crates/python/README.md"];

#[derive(Default)]
pub(crate) struct Page {
    /// From the root of the repository.
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    pub(crate) blocks: Vec<Block>,
    /// Where its links and images lead.
    pub(crate) links: Vec<String>,
    /// The names by which links can lead to its headings.
    pub(crate) anchors: Vec<String>,
    /// The code within its sentences.
    pub(crate) spans: Vec<String>,
}

pub(crate) struct Block {
    pub(crate) language: String,
    /// Its place in the page, without the fences.
    pub(crate) body: Range<usize>,
}

pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap()
}

/// The files below this folder of the repository, from its root.
pub(crate) fn files(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = fs::read_dir(root().join(&folder)).unwrap().map(Result::unwrap);
    let below = |entry: fs::DirEntry| {
        let path = folder.as_ref().join(entry.file_name());
        if entry.path().is_dir() { files(path) } else { vec![path] }
    };
    let mut files: Vec<_> = entries.flat_map(below).collect();
    files.sort();
    files
}

pub(crate) fn pages() -> Vec<Page> {
    let docs =
        files("docs").into_iter().filter(|path| path.extension().is_some_and(|it| it == "md"));
    docs.chain(BESIDE_DOCS.map(PathBuf::from)).map(Page::read).collect()
}

impl Page {
    pub(crate) fn read(path: impl AsRef<Path>) -> Self {
        let text = fs::read_to_string(root().join(&path)).unwrap();
        Self { path: path.as_ref().to_owned(), ..Self::parse(text) }
    }

    pub(crate) fn parse(text: String) -> Self {
        let (mut page, mut heading) = (Self::default(), String::new());
        for (event, place) in Parser::new_ext(&text, Options::ENABLE_TABLES).into_offset_iter() {
            match event {
                Event::Start(Tag::CodeBlock(kind)) => {
                    let language = match kind {
                        CodeBlockKind::Fenced(language) => language.to_string(),
                        CodeBlockKind::Indented => String::new(),
                    };
                    let after =
                        |line_end: Option<usize>| place.start + line_end.map_or(0, |at| at + 1);
                    let block = text[place.clone()].trim_end();
                    let body = after(block.find('\n'))..after(block.rfind('\n'));
                    page.blocks.push(Block { language, body });
                }
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.to_string());
                }
                Event::Start(Tag::Heading { .. }) => heading.clear(),
                Event::End(TagEnd::Heading(_)) => page.add_anchor(&heading),
                Event::Text(words) => heading += &words,
                Event::Code(code) => {
                    heading += &code;
                    page.spans.push(code.to_string());
                }
                _ => {}
            }
        }
        Self { text, ..page }
    }

    /// As GitHub names it.
    fn add_anchor(&mut self, heading: &str) {
        let kept = |letter: &char| letter.is_alphanumeric() || "-_ ".contains(*letter);
        let name = String::from_iter(heading.to_lowercase().chars().filter(kept)).replace(' ', "-");
        let mut names = [name.clone()].into_iter().chain((1..).map(|nth| format!("{name}-{nth}")));
        self.anchors.push(names.find(|name| !self.anchors.contains(name)).unwrap());
    }

    pub(crate) fn blocks_of<'a>(
        &'a self,
        language: &'a str,
    ) -> impl Iterator<Item = &'a Range<usize>> {
        self.blocks.iter().filter(move |it| it.language == language).map(|it| &it.body)
    }

    /// The file that a link of this page leads to.
    pub(crate) fn target(&self, link: &str) -> PathBuf {
        match link.split('#').next().unwrap() {
            "" => root().join(&self.path),
            file => root().join(&self.path).with_file_name("").join(file),
        }
    }
}
