//! The crate's modules depend one way, and none asks which rule it runs under.

use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};

/// Each may use only those before it. `docs/internals/architecture.md` says what they are for.
const LAYERS: [&str; 11] = [
    "tuning", "answer", "support", "algebra", "bounds", "runs", "engine", "spaces", "solve",
    "queries", "backends",
];

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

/// Each file below `path`, with the number of modules from the crate's root down to it.
fn files(path: PathBuf, depth: usize) -> Vec<(PathBuf, usize)> {
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        return entries.flat_map(|entry| files(entry.unwrap().path(), depth + 1)).collect();
    }
    let depth = depth - usize::from(stem(&path) == "mod");
    vec![(path, depth)]
}

fn layer_files(layer: &str) -> Vec<(PathBuf, usize)> {
    let folder = source().join(layer);
    files(if folder.is_dir() { folder } else { folder.with_extension("rs") }, 1)
}

fn is(token: Option<&TokenTree>, text: &str) -> bool {
    token.is_some_and(|token| !matches!(token, TokenTree::Group(_)) && token.to_string() == text)
}

/// The items of the crate's root that the code names, by `crate::` or by enough of `super::`.
fn named(code: TokenStream, depth: usize, found: &mut Vec<String>) {
    let tokens: Vec<TokenTree> = code.into_iter().collect();
    let mut supers = 0;
    for (at, token) in tokens.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            let is_module = at >= 2 && is(tokens.get(at - 2), "mod");
            named(group.stream(), depth + usize::from(is_module), found);
        }
        if !is(Some(token), ":") {
            supers = if is(Some(token), "super") { supers + 1 } else { 0 };
        }
        let is_root = is(Some(token), "crate") || is(Some(token), "super") && supers == depth;
        match tokens.get(at + 3).filter(|_| is_root && is(tokens.get(at + 1), ":")) {
            Some(TokenTree::Group(list)) => {
                let list: Vec<TokenTree> = list.stream().into_iter().collect();
                let items = list.split(|token| is(Some(token), ",")).filter_map(<[_]>::first);
                found.extend(items.map(TokenTree::to_string));
            }
            item => found.extend(item.map(TokenTree::to_string)),
        }
    }
}

/// What the code names that its layer may not. A name that `lib.rs` exports would hide its layer.
fn trespasses(layer: &str, code: &str, depth: usize) -> Vec<String> {
    let allowed = &LAYERS[..=LAYERS.iter().position(|&it| it == layer).unwrap()];
    let mut found = Vec::new();
    named(code.parse().unwrap(), depth, &mut found);
    found.retain(|name| !allowed.contains(&name.as_str()));
    found
}

#[test]
fn every_top_level_module_is_a_layer() {
    let entries = fs::read_dir(source()).unwrap().map(|entry| entry.unwrap().path());
    let mut modules: Vec<String> = entries.map(|path| stem(&path).to_owned()).collect();
    modules.retain(|name| name != "lib");
    modules.sort();
    let mut layers = LAYERS;
    layers.sort_unstable();
    assert_eq!(modules, layers, "put new code in a layer, or give its module a place among them");
    let root = fs::read_to_string(source().join("lib.rs")).unwrap();
    let root: Vec<_> = root.parse::<TokenStream>().unwrap().into_iter().collect();
    assert_eq!(root.iter().filter(|&token| is(Some(token), "mod")).count(), LAYERS.len());
}

#[test]
fn no_layer_uses_a_later_one() {
    for layer in LAYERS {
        for (path, depth) in layer_files(layer) {
            let names = trespasses(layer, &fs::read_to_string(&path).unwrap(), depth);
            assert!(names.is_empty(), "{path:?} uses {names:?}, which is no layer below {layer}");
        }
    }
}

#[test]
fn a_use_of_a_later_layer_is_seen_in_any_spelling() {
    for (code, expected) in [
        ("use crate::solve::Evidence;", "solve"),
        ("use crate::{support::Budget, queries::sweep};", "queries"),
        ("fn f() { vec![crate::spaces::state_graph]; }", "spaces"),
        ("use super::super::backends;", "backends"),
        ("mod tests { use super::super::super::solve; }", "solve"),
        ("use crate::Checkpoint;", "Checkpoint"),
        ("use crate::*;", "*"),
    ] {
        assert_eq!(trespasses("engine", code, 2), [expected], "{code}");
    }
    let fine =
        "/// See [`crate::explore`].\npub(crate) mod a { use super::super::b; use crate::runs; }";
    assert!(trespasses("engine", fine, 2).is_empty());
}

#[test]
fn no_method_names_a_rule() {
    for (path, _) in LAYERS.into_iter().flat_map(layer_files) {
        let code = fs::read_to_string(&path).unwrap();
        // That file makes a system of the smart rule, to ask it for a clearing vector.
        let may = path.ends_with("support/systems.rs") || path.iter().any(|part| part == "tests");
        assert!(may || !code.contains("Rule::"), "{path:?} should ask `Model::properties` instead");
    }
}

#[test]
fn no_method_reads_the_default_costs() {
    for (path, _) in LAYERS.into_iter().flat_map(layer_files) {
        let code = fs::read_to_string(&path).unwrap();
        // That file takes a fingerprint of the whole network.
        let may = path.ends_with("backends/identity.rs");
        assert!(may || !code.contains(".default_costs()"), "{path:?} should ask `System::payout`");
    }
}
