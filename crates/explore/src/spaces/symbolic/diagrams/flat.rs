//! A set as plain arrays, for counting and ranking its members.
//!
//! A diagram skips the bits that do not matter. Here every path has a node for every bit, so each
//! question is one pass over the layers.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::ops::Range;
use std::rc::Rc;

use indexmap::IndexSet;
use num_bigint::BigUint;
use rustc_hash::FxBuildHasher;

use super::{Diagrams, Point, Set};
use crate::support::{Budget, Stopped};

/// By bit, each node's place in the next layer after a clear and a set bit, unless no member has it.
pub(crate) struct Flat(Vec<Vec<[Option<u32>; 2]>>);

impl Diagrams<'_, '_> {
    /// None if the set is empty.
    pub(crate) fn flatten(&self, set: &Set) -> Result<Option<Flat>, Stopped> {
        if self.is_empty(set) {
            return Ok(None);
        }
        let mut nodes = IndexSet::<_, FxBuildHasher>::from_iter([self.root(set)]);
        let mut layers = Vec::with_capacity(self.bits);
        for bit in 0..self.bits as u32 {
            let (mut layer, mut next) = (Vec::with_capacity(nodes.len()), IndexSet::default());
            for node in nodes {
                self.count_work()?;
                let place =
                    |child| (!self.is_false(child)).then(|| next.insert_full(child).0 as u32);
                layer.push(self.branches(node, 2 * bit).map(place));
            }
            layers.push(layer);
            nodes = next;
        }
        Ok(Some(Flat(layers)))
    }

    /// The member that differs from the point in the fewest bits, with their number.
    pub(crate) fn nearest(&self, set: &Set, to: &[bool]) -> Result<Option<(u32, Point)>, Stopped> {
        let flat = self.flatten(set)?;
        Ok(flat.and_then(|flat| flat.ranked(|bit, value| to[bit] != value).next()))
    }
}

impl Flat {
    /// The sum over the members of 2 to the power of their weight, which is that of their set bits.
    /// So without weights it is their number.
    pub(crate) fn sum(&self, weights: &[u64], budget: &Budget) -> Result<BigUint, Stopped> {
        let mut sums = vec![BigUint::from(1_u8)];
        for (bit, layer) in self.0.iter().enumerate().rev() {
            let (weight, mut above) = (weights.get(bit).unwrap_or(&0), Vec::new());
            for nodes in layer.chunks(budget.tuning.work_per_poll as usize) {
                budget.poll()?;
                above.extend(nodes.iter().map(|&[clear, set]| {
                    let sum = set.map_or(BigUint::ZERO, |set| &sums[set as usize] << weight);
                    clear.into_iter().fold(sum, |sum, clear| sum + &sums[clear as usize])
                }));
            }
            sums = above;
        }
        Ok(sums.swap_remove(0))
    }

    /// The values that members have at these bits, the first bit lowest.
    pub(crate) fn values_at(&self, bits: Range<usize>) -> BTreeSet<u32> {
        let starts = self.0.get(bits.start).map_or(1, Vec::len) as u32;
        let mut paths: Vec<(u32, u32)> = (0..starts).map(|node| (node, 0)).collect();
        for (layer, at) in self.0[bits].iter().zip(0..) {
            let onward = |&(node, value): &(u32, u32)| {
                let children = layer[node as usize].into_iter().zip([value, value | 1 << at]);
                children.filter_map(|(child, value)| Some((child?, value)))
            };
            paths = paths.iter().flat_map(onward).collect();
        }
        paths.into_iter().map(|(_, value)| value).collect()
    }

    /// The members with their costs, cheapest first. A member pays 1 for each bit that `costs`.
    pub(crate) fn ranked(
        &self,
        costs: impl Fn(usize, bool) -> bool,
    ) -> impl Iterator<Item = (u32, Point)> {
        // The least that is still to pay from each node.
        let mut least = vec![vec![0]; self.0.len() + 1];
        let onward = move |least: &[Vec<u32>], bit: usize, children: [Option<u32>; 2]| {
            let pay = |value: bool| {
                let child = children[usize::from(value)]?;
                Some((u32::from(costs(bit, value)) + least[bit + 1][child as usize], value, child))
            };
            match (pay(false), pay(true)) {
                (Some(clear), Some(set)) => (clear.min(set), Some(clear.max(set))),
                (clear, set) => (clear.or(set).expect("every node has a member"), None),
            }
        };
        for (bit, layer) in self.0.iter().enumerate().rev() {
            least[bit] = layer.iter().map(|&children| onward(&least, bit, children).0.0).collect();
        }
        // Each later member leaves an earlier one at some bit, and takes the cheapest way from there.
        let mut open = BinaryHeap::from([Reverse((least[0][0], Rc::new(Point::new()), 0, 0))]);
        std::iter::from_fn(move || {
            let Reverse((cost, earlier, bits, mut node)) = open.pop()?;
            let (mut point, mut forks) = (earlier[..bits].to_vec(), Vec::new());
            point.last_mut().into_iter().for_each(|last| *last = !*last);
            for (bit, layer) in self.0.iter().enumerate().skip(bits) {
                let ((best, value, child), other) = onward(&least, bit, layer[node as usize]);
                forks.extend(other.map(|(worse, _, child)| (cost + worse - best, bit + 1, child)));
                point.push(value);
                node = child;
            }
            let shared = Rc::new(point.clone());
            open.extend(
                forks
                    .into_iter()
                    .map(|(cost, bits, node)| Reverse((cost, shared.clone(), bits, node))),
            );
            Some((cost, point))
        })
    }
}
