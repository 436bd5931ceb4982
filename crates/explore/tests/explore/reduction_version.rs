//! The reduced graph is that of the version which checkpoints name.

use seqclear_explore::{Reduce, Search, explore};
use seqclear_gadgets::counter;
use seqclear_model::Model;
use seqclear_oracle::{cases, models};

use crate::support::options;

#[test]
fn the_reduced_graph_changes_only_with_its_version() {
    let mut options = options(Reduce::On, Search::Bfs, 1);
    (options.limits.max_states, options.limits.max_bits, options.list) = (300, 128, 0);
    let mut size = [0; 2];
    let mut add = |network: &_, model: &Model| {
        let found = explore(network, model, &options);
        size = [size[0] + found.states, size[1] + found.transitions];
    };
    add(&counter(8).unwrap(), &Model::reversible());
    for case in cases::random().iter().chain(&cases::unbounded()) {
        models().iter().for_each(|(_, model)| add(&case.network, model));
    }
    assert_eq!(
        size,
        [43_939, 64_251],
        "if the reduction has changed, raise `reduced::VERSION` as well"
    );
}
