//! Positions and curves from layout-rs, which is kept away from what it is slow at.

use std::collections::VecDeque;

use layout::core::base::Orientation::TopToBottom;
use layout::core::format::{ClipHandle, RenderBackend};
pub(super) use layout::core::geometry::Point;
use layout::core::geometry::Position;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

/// The library puts a point wherever an edge crosses a row, and its time grows with their cube.
const MOST_BENDS: usize = 2500;
/// With more than this it is not asked to reduce crossings.
const MOST_BENDS_TO_UNTANGLE: usize = 1500;
/// Boxes without an edge are stacked in rows of this many.
const LOOSE_PER_ROW: usize = 8;
const GAP: Point = Point { x: 26.0, y: 30.0 };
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

/// Lays boxes of these sizes out from top to bottom. None if that would be slow, or fails.
pub(super) fn place(sizes: &[Point], links: &[Link]) -> Option<Placed> {
    let turn = order(sizes.len(), links);
    let mut loose = vec![true; sizes.len()];
    links.iter().for_each(|&(from, to, _)| (loose[from], loose[to]) = (false, false));
    let loose: Vec<_> = (0..sizes.len()).filter(|&node| loose[node]).collect();
    let spacers = loose.windows(LOOSE_PER_ROW + 1).map(|row| (row[0], row[LOOSE_PER_ROW], 0.0));

    // Before it adds an edge, the library walks every path from the edge's end in search of a
    // cycle. Edges that all point down and come top first leave it none to walk.
    let down = |(a, b, label): Link| if turn[a] < turn[b] { (a, b, label) } else { (b, a, label) };
    let mut sorted: Vec<_> = links.iter().copied().chain(spacers).map(down).enumerate().collect();
    sorted.sort_by_key(|&(_, (from, to, _))| (turn[from], turn[to]));
    let downward: Vec<Link> = sorted.iter().map(|&(_, link)| link).collect();
    let bends = bends(sizes.len(), &downward);
    if bends > MOST_BENDS {
        return None;
    }
    let untangle = bends <= MOST_BENDS_TO_UNTANGLE;
    let (nodes, drawn) = std::panic::catch_unwind(|| run(sizes, &downward, untangle)).ok()?;

    let mut edges = vec![(Vec::new(), None); links.len()];
    let mut labels = drawn.labels.into_iter();
    for ((at, (from, _, label)), mut curve) in sorted.into_iter().zip(drawn.curves) {
        let Some(link) = links.get(at) else { continue };
        if link.0 != from {
            curve.reverse();
        }
        edges[at] = (curve, if label > 0.0 { labels.next() } else { None });
    }
    let mut placed = Placed { nodes, edges, size: Point::zero() };
    placed.crop(sizes, links);
    (placed.size.x.is_finite() && placed.size.y.is_finite()).then_some(placed)
}

/// Each node's turn in a breadth-first walk from the nodes that nothing points to, with the nodes
/// that point to nothing last. Edges that run against it are laid out reversed.
fn order(nodes: usize, links: &[Link]) -> Vec<usize> {
    let (mut next, mut is_root) = (vec![Vec::new(); nodes], vec![true; nodes]);
    for &(from, to, _) in links {
        next[from].push(to);
        is_root[to] = false;
    }
    let (mut turn, mut taken) = (vec![None; nodes], 0);
    let mut queue: VecDeque<_> = (0..nodes).filter(|&node| is_root[node]).collect();
    let mut others = 0..nodes;
    while let Some(node) = queue.pop_front().or_else(|| others.next()) {
        if turn[node].is_none() {
            turn[node] = Some(if next[node].is_empty() { nodes + taken } else { taken });
            taken += 1;
            queue.extend(&next[node]);
        }
    }
    turn.into_iter().flatten().collect()
}

fn bends(nodes: usize, downward: &[Link]) -> usize {
    let mut row = vec![0; nodes];
    for &(from, to, label) in downward {
        row[to] = row[to].max(row[from] + 1 + usize::from(label > 0.0));
    }
    downward.iter().map(|&(from, to, _)| row[to] - row[from] - 1).sum()
}

fn run(sizes: &[Point], downward: &[Link], untangle: bool) -> (Vec<Point>, Recorder) {
    let (mut graph, mut drawn) = (VisualGraph::new(TopToBottom), Recorder::default());
    if sizes.is_empty() {
        return (Vec::new(), drawn);
    }
    graph.dag.set_validate(false);
    let look = StyleAttr::simple();
    let add = |&size: &Point| {
        let mut element = Element::create(ShapeKind::new_box(""), look.clone(), TopToBottom, size);
        element.pos = Position::new(Point::zero(), size, Point::zero(), GAP);
        graph.add_node(element)
    };
    let handles: Vec<_> = sizes.iter().map(add).collect();
    for &(from, to, label) in downward {
        // The library takes every character to be square, and never sees the user's text.
        let filler = "x".repeat((label / look.font_size as f64).ceil() as usize);
        graph.add_edge(Arrow::simple(&filler), handles[from], handles[to]);
    }
    graph.do_it(false, !untangle, false, &mut drawn);
    (handles.into_iter().map(|handle| graph.pos(handle).center()).collect(), drawn)
}

impl Placed {
    /// Moves everything to the origin, and measures it.
    fn crop(&mut self, sizes: &[Point], links: &[Link]) {
        let boxes = self.nodes.iter().copied().zip(sizes.iter().copied());
        let labels = self.edges.iter().zip(links);
        let labels = labels.filter_map(|((_, at), link)| Some(((*at)?, Point::new(link.2, 14.0))));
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

/// Keeps what the library would draw of the edges, in their order.
#[derive(Default)]
struct Recorder {
    curves: Vec<Curve>,
    labels: Vec<Point>,
}

impl RenderBackend for Recorder {
    fn draw_text(&mut self, at: Point, text: &str, _: &StyleAttr) {
        self.labels.extend((!text.is_empty()).then_some(at));
    }

    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        _: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let mut curve = vec![path[0].0, path[0].1];
        for &(control, end) in &path[1..] {
            curve.extend([control, end, end.scale(2.0).sub(control)]);
        }
        curve.pop();
        self.curves.push(curve);
    }

    fn draw_rect(
        &mut self,
        _: Point,
        _: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
    }

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: Point = Point { x: 60.0, y: 40.0 };

    #[test]
    fn boxes_stay_apart_and_arrows_join_their_own_boxes() {
        for nodes in 0..14 {
            let pairs = (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to)));
            let chosen = pairs.filter(|(from, to)| from != to && (from * 5 + to * 3) % nodes < 2);
            let links: Vec<_> = chosen.map(|(a, b)| (a, b, (a % 3 * 20) as f64)).collect();
            let placed = place(&vec![SIZE; nodes], &links).unwrap();
            let within = |a: Point, b: Point, share: f64| {
                (a.x - b.x).abs() < SIZE.x * share && (a.y - b.y).abs() < SIZE.y * share
            };
            for (at, &node) in placed.nodes.iter().enumerate() {
                assert!(placed.nodes[..at].iter().all(|&other| !within(node, other, 1.0)));
            }
            for (&(from, to, width), (curve, label)) in links.iter().zip(&placed.edges) {
                assert!(within(curve[0], placed.nodes[from], 0.55));
                assert!(within(curve[curve.len() - 1], placed.nodes[to], 0.55));
                assert_eq!(label.is_some(), width > 0.0);
            }
        }
    }

    #[test]
    fn a_tangle_is_refused() {
        let links: Vec<_> = (0..60).flat_map(|a| (0..a).map(move |b| (a, b, 0.0))).collect();
        assert!(place(&[SIZE; 60], &links).is_none());
    }
}
