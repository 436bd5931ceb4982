//! The commented networks are the ones whose answers are known.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use seqclear_formats::read_network;

fn stems(directory: &Path, extension: &str) -> BTreeSet<String> {
    let names = fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().file_name());
    names.filter_map(|name| Some(name.to_str()?.strip_suffix(extension)?.to_owned())).collect()
}

#[test]
fn each_fixture_equals_its_case() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures");
    let cases = fixtures.join("cases/paper");
    let mut figures = stems(&cases, ".json");
    figures.remove("expected");
    assert_eq!(figures.len(), 13);
    for stem in figures {
        let fixture = read_network(&fixtures.join(format!("{stem}.ron"))).unwrap();
        let case = read_network(&cases.join(format!("{stem}.json"))).unwrap();
        assert_eq!(fixture.banks(), case.banks(), "{stem}");
        assert_eq!(fixture.debts(), case.debts(), "{stem}");
        assert_eq!(fixture.swaps(), case.swaps(), "{stem}");
        assert_eq!(fixture.default_costs(), case.default_costs(), "{stem}");
    }
}
