//! The figures by name.

use std::fs;
use std::path::Path;

use seqclear_formats::read_network;
use seqclear_gadgets::Figure;
use seqclear_model::Number;

use crate::support::{bank, endstates};

#[test]
fn each_fixture_equals_its_generator() {
    let mut compared = 0;
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures")).unwrap()
    {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_str().unwrap();
        if !stem.starts_with("fig") {
            continue;
        }
        let (fixture, made) = (read_network(&path).unwrap(), Figure::find(stem).unwrap().network());
        assert_eq!(made, fixture, "{stem}");
        compared += 1;
    }
    assert!(compared >= 13);
}

#[test]
fn a_figure_is_found_by_any_part_of_its_name() {
    let found = |name| Figure::find(name).map(Figure::name);
    for name in ["fig01b-fractional", "fractional", "Fig01b", "fig1b", "1b"] {
        assert_eq!(found(name), Some("fig01b-fractional"));
    }
    assert_eq!(found("10"), Some("fig10-early-default"));
    assert_eq!(["", "0", "1", "fig", "99"].map(found), [None; 5]);
}

#[test]
fn the_gadget_figures_follow_their_inputs() {
    let values = |figure, shocked: &[&str]| {
        let mut network = Figure::find(figure).unwrap().network();
        for name in shocked {
            network.shock(bank(&network, name), &Number::ONE).unwrap();
        }
        let v2 = bank(&network, "v2");
        let mut values: Vec<_> =
            endstates(&network).iter().map(|end| end.rate(v2).is_zero()).collect();
        values.sort();
        values
    };
    assert_eq!(values("stable-bit", &[]), [false]);
    assert_eq!(values("resettable-bit", &["z1"]), [false]);
    assert_eq!(values("resettable-bit", &["z2"]), [true]);
    assert_eq!(values("state", &["z1"]), [true]);
    // Without `y0`, `w` can default before `u` has announced.
    assert_eq!(values("state", &[]), [false, true]);
}

#[test]
fn the_clause_figures_have_an_endstate_for_each_assignment() {
    for (figure, defaulting) in [("8", 2), ("9", 14)] {
        let network = Figure::find(figure).unwrap().network();
        let (ends, clause) = (endstates(&network), bank(&network, "c1"));
        assert_eq!(ends.len(), 16);
        assert_eq!(ends.iter().filter(|end| end.rate(clause).is_zero()).count(), defaulting);
    }
}
