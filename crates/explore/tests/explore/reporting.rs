//! The options that decide how much is reported.

use seqclear_explore::{Reduce, Search, StateGraph};
use seqclear_model::{Model, Network};
use seqclear_oracle::cases::figure;
use seqclear_oracle::random::{self, union};
use seqclear_oracle::{Cap, Compared, models};

use crate::agree::{Truth, exact};
use crate::support::{branching, every_strategy, options};

fn reversible(network: &Network) -> Truth {
    Truth::new("a union of figures", network, &Model::reversible(), Cap::default()).unwrap()
}

#[test]
fn a_short_list_keeps_the_counts_and_the_extremes() {
    let truth = reversible(&union(&[figure("fig06"), figure("fig07"), branching(2)]));
    for list in [0, 1, 3] {
        for mut options in every_strategy() {
            options.list = list;
            let found = truth.check_complete(&options);
            assert_eq!(found.endstates.len(), list);
            assert!(found.fewest.unwrap().defaults.len() < found.most.unwrap().defaults.len());
        }
    }
}

#[test]
fn a_witness_that_is_too_long_is_left_out_whole() {
    let truth = reversible(&union(&[figure("fig06"), figure("fig07")]));
    for most in [0, 3, 4] {
        for mut options in every_strategy() {
            options.max_ordering = most;
            let found = truth.check_complete(&options);
            assert_eq!(found.most.unwrap().ordering, None);
            let parts = found.loops.iter().flat_map(|found| [&found.prefix, &found.cycle]);
            assert!(parts.flatten().all(|part| part.len() <= most));
        }
    }
}

/// Walks both graphs from the initial state, so that the numbering of the nodes does not matter.
fn assert_part_of_the_graph(truth: &Truth, drawn: &StateGraph) {
    let (name, graph) = (&truth.name, &truth.graph);
    let looping = graph.looping_components();
    let mut states = vec![None; drawn.nodes.len()];
    states[0] = Some(0);
    for (at, node) in drawn.nodes.iter().enumerate() {
        let state = states[at].expect("a node comes after one that leads to it");
        assert_eq!(exact(&node.defaults), graph.states[state].defaults(), "{name}");
        assert_eq!(node.steps.len(), graph.steps[state].len(), "{name}");
        for (&(bank, to), &(mover, next)) in node.steps.iter().zip(&graph.steps[state]) {
            assert_eq!(bank, mover, "{name}");
            match to {
                Some(to) => assert_eq!(*states[to].get_or_insert(next), next, "{name}"),
                None => assert!(!drawn.whole, "{name}"),
            }
        }
        let on_loop = looping.iter().any(|component| component.contains(&state));
        assert!(node.on_loop == on_loop || on_loop && !drawn.whole, "{name}");
    }
}

#[test]
fn the_drawn_graph_is_the_start_of_the_true_one() {
    let mut compared = Compared::at_least(200);
    for (name, network) in random::networks(200..210) {
        for (_, model) in models() {
            let truth = Truth::new(&name, &network, &model, Cap::QUICK);
            let Some(truth) = compared.some(truth) else { continue };
            let all = truth.graph.states.len();
            for most in [1, all.div_ceil(2), all, all + 1] {
                let mut options = options(Reduce::On, Search::Bfs, 1);
                options.graph_states = most;
                let drawn = truth.check_complete(&options).graph.unwrap();
                assert_eq!((drawn.nodes.len(), drawn.whole), (most.min(all), most >= all));
                assert_part_of_the_graph(&truth, &drawn);
            }
        }
    }
}
