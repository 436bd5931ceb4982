//! Users publish seeds, so the ordering that a seed gives must never change.

use crate::support::{independent_banks, run_on};

#[test]
fn a_seed_gives_the_same_ordering() {
    let network = independent_banks(&["a", "b", "c", "d", "e", "f", "g", "h", "i", "j"], "1/2");
    for (seed, ordering) in [(0, "gaichbjedf"), (1, "gebfadichj"), (u64::MAX, "abeidcjhfg")] {
        let args = ["simulate", "-", "--seed", &seed.to_string(), "--save-ordering", "-"];
        assert_eq!(run_on(&network, &args).exits(0).stdout.replace('\n', ""), ordering);
    }
}
