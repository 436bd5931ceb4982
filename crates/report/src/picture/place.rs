//! Where the boxes, arrows and labels of a picture go.

pub(super) use layout::core::geometry::Point;

use super::{force, layered};

pub(super) const LABEL_HEIGHT: f64 = 14.0;
const MARGIN: f64 = 14.0;

/// A start, and then two control points and an end for each cubic piece.
pub(super) type Curve = Vec<Point>;
/// Two different nodes, and the width of a label or 0.
pub(super) type Link = (usize, usize, f64);

pub(super) struct Placed {
    /// The middle of each box.
    pub(super) nodes: Vec<Point>,
    /// Each link's curve, and the middle of its label.
    pub(super) edges: Vec<(Curve, Option<Point>)>,
    pub(super) size: Point,
}

/// In rows, if there are at most `most_in_rows` boxes and that is quick, and otherwise by springs.
pub(super) fn place(sizes: &[Point], links: &[Link], most_in_rows: usize) -> Placed {
    let rows = (sizes.len() <= most_in_rows).then(|| layered::place(sizes, links)).flatten();
    rows.unwrap_or_else(|| force::place(sizes, links))
}

impl Placed {
    pub(super) fn new(
        nodes: Vec<Point>,
        edges: Vec<(Curve, Option<Point>)>,
        sizes: &[Point],
        links: &[Link],
    ) -> Self {
        let mut placed = Self { nodes, edges, size: Point::zero() };
        placed.crop(sizes, links);
        placed
    }

    /// Moves everything to the origin, and measures it.
    fn crop(&mut self, sizes: &[Point], links: &[Link]) {
        let boxes = self.nodes.iter().copied().zip(sizes.iter().copied());
        let labels = self.edges.iter().zip(links);
        let labels =
            labels.filter_map(|((_, at), link)| Some(((*at)?, Point::new(link.2, LABEL_HEIGHT))));
        let bends = self.edges.iter().flat_map(|(curve, _)| curve.iter().step_by(3));
        let extents = boxes.chain(labels).chain(bends.map(|&at| (at, Point::zero())));
        let corners = extents.map(|(at, size)| (at.sub(size.scale(0.5)), at.add(size.scale(0.5))));
        let hull = corners.reduce(|(a, b), (c, d)| {
            (Point::new(a.x.min(c.x), a.y.min(c.y)), Point::new(b.x.max(d.x), b.y.max(d.y)))
        });
        let (low, high) = hull.unwrap_or((Point::zero(), Point::zero()));
        let shift = Point::splat(MARGIN).sub(low);
        let on_edges = self.edges.iter_mut().flat_map(|(curve, at)| curve.iter_mut().chain(at));
        self.nodes.iter_mut().chain(on_edges).for_each(|point| *point = point.add(shift));
        self.size = high.add(shift).add(Point::splat(MARGIN));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: Point = Point { x: 60.0, y: 40.0 };

    fn within(a: Point, b: Point, share: f64) -> bool {
        (a.x - b.x).abs() < SIZE.x * share && (a.y - b.y).abs() < SIZE.y * share
    }

    /// The middles and ends of the curve's pieces.
    fn points(curve: &Curve) -> impl Iterator<Item = Point> {
        curve.windows(4).step_by(3).flat_map(|piece| {
            let inner = piece[1].add(piece[2]).scale(3.0);
            [piece[0].add(piece[3]).add(inner).scale(0.125), piece[3]]
        })
    }

    fn check(nodes: usize, links: &[Link], most_in_rows: usize) {
        let placed = place(&vec![SIZE; nodes], links, most_in_rows);
        for (at, &node) in placed.nodes.iter().enumerate() {
            assert!(placed.nodes[..at].iter().all(|&other| !within(node, other, 1.0)));
        }
        for (&(from, to, width), (curve, label)) in links.iter().zip(&placed.edges) {
            assert!(within(curve[0], placed.nodes[from], 0.55));
            assert!(within(curve[curve.len() - 1], placed.nodes[to], 0.55));
            let on_curve =
                |label| points(curve).any(|point| point.distance_to(label) < LABEL_HEIGHT);
            assert_eq!(label.is_some_and(on_curve), width > 0.0);
            assert!(
                label.iter().all(|&at| placed.nodes.iter().all(|&box_| !within(at, box_, 0.5)))
            );
        }
    }

    #[test]
    fn boxes_stay_apart_and_arrows_keep_their_boxes_and_labels() {
        for nodes in 0..14 {
            let pairs = (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to)));
            let chosen = pairs.filter(|(from, to)| from != to && (from * 5 + to * 3) % nodes < 2);
            let links: Vec<_> = chosen.map(|(a, b)| (a, b, (a % 3 * 20) as f64)).collect();
            check(nodes, &links, usize::MAX);
            check(nodes, &links, 0);
        }
    }

    #[test]
    fn a_tangle_is_left_to_the_springs() {
        let links: Vec<_> = (0..30).flat_map(|a| (0..a).map(move |b| (a, b, 0.0))).collect();
        assert!(layered::place(&[SIZE; 30], &links).is_none());
        check(30, &links, usize::MAX);
    }
}
