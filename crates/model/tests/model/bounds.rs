//! What the search's shortcuts rely on: bounds on targets, and who reads whom.

use seqclear_model::{Bounds, Change, Number, Rule};

use crate::walk::small_walks;

#[test]
fn bounds_at_a_point_are_the_targets() {
    for walk in small_walks() {
        let (system, state) = (&walk.system, walk.states.last().unwrap());
        let (point, banks, targets) = (Bounds::point(state), walk.banks(), walk.targets(state));
        assert_eq!(system.lowest_targets(state, &point, &banks).unwrap(), targets, "{}", walk.name);
        assert_eq!(system.highest_targets(state, &point, &banks).unwrap(), targets);
    }
}

#[test]
fn bounds_enclose_the_targets_of_later_states() {
    for walk in small_walks() {
        let (system, banks) = (&walk.system, walk.banks());
        for stretch in [2, 3, 6].into_iter().flat_map(|length| walk.states.windows(length)) {
            let rates = |bank| stretch.iter().map(move |state| state.rate(bank).clone());
            let bounds = Bounds {
                low: banks.iter().map(|&bank| rates(bank).min().unwrap()).collect(),
                high: banks.iter().map(|&bank| rates(bank).max().unwrap()).collect(),
            };
            let low = system.lowest_targets(&stretch[0], &bounds, &banks).unwrap();
            let high = system.highest_targets(&stretch[0], &bounds, &banks).unwrap();
            for state in stretch {
                for (bank, target) in walk.targets(state).iter().enumerate() {
                    let range = &low[bank]..=&high[bank];
                    assert!(range.contains(&target), "{target} not in {range:?}: {}", walk.name);
                }
            }
        }
    }
}

#[test]
fn readers_cover_every_target_that_changes() {
    let lower = |left: &[Number], right: &[Number]| -> Vec<Number> {
        left.iter().zip(right).map(|(left, right)| left.min(right).clone()).collect()
    };
    for walk in small_walks() {
        for (pair, &mover) in walk.states.windows(2).zip(&walk.movers) {
            let (before, after) = (walk.targets(&pair[0]), walk.targets(&pair[1]));
            let within = pair.iter().all(|state| !state.rate(mover).is_one());
            let change = if within { Change::WithinDefault } else { Change::Any };
            let mut hints = vec![None, Some(lower(&before, &after))];
            if walk.system.model().rule() == Rule::Optimistic {
                hints.push(Some(lower(pair[0].rates(), pair[1].rates())));
            }
            for (lowest, state) in hints.iter().flat_map(|h| [(h, &walk.states[0]), (h, &pair[0])])
            {
                let readers = walk.system.readers(state, mover, change, lowest.as_deref());
                for bank in walk.banks() {
                    let unchanged = before[bank.index()] == after[bank.index()];
                    assert!(unchanged || readers.contains(&bank), "{bank:?} in {}", walk.name);
                }
            }
        }
    }
}
