//! Rows of boxes, and curves between them, from layout-rs, which is kept away from what it is slow at.

use std::collections::{HashMap, VecDeque};

use layout::core::base::Orientation::TopToBottom;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Position;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::place::{Curve, LABEL_HEIGHT, Link, Placed, Point};

/// The library puts a point wherever an edge crosses a row, and is slow with many.
const MOST_BENDS: usize = 500;
/// Boxes without an edge are stacked in rows of this many.
const LOOSE_PER_ROW: usize = 8;
const GAP: Point = Point { x: 26.0, y: 30.0 };
/// The first of the characters that stand for the labels, one for each link.
const FILLER: u32 = 0x4e00;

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
    if bends(sizes.len(), &downward) > MOST_BENDS {
        return None;
    }
    let (nodes, drawn) = std::panic::catch_unwind(|| run(sizes, &downward)).ok()?;

    let mut edges = vec![(Vec::new(), None); links.len()];
    for (turn, ((at, (from, ..)), mut curve)) in sorted.into_iter().zip(drawn.curves).enumerate() {
        let Some(link) = links.get(at) else { continue };
        let mut label = drawn.labels.get(&filler(turn)).copied();
        straighten(&mut curve, &mut label);
        if link.0 != from {
            curve.reverse();
        }
        edges[at] = (curve, label);
    }
    let placed = Placed::new(nodes, edges, sizes, links);
    (placed.size.x.is_finite() && placed.size.y.is_finite()).then_some(placed)
}

/// To dodge a box, the library may move a bend past its neighbour. This puts it back between them.
fn straighten(curve: &mut Curve, label: &mut Option<Point>) {
    for at in (3..curve.len() - 1).step_by(3) {
        let (above, bend, below) = (curve[at - 3].y, curve[at], curve[at + 3].y);
        if above < below && !(above..below).contains(&bend.y) {
            let moved = Point::new(bend.x, (above + below) / 2.0);
            let reach = Point::new(0.0, (below - above) / 4.0);
            curve[at - 1..=at + 1].copy_from_slice(&[moved.sub(reach), moved, moved.add(reach)]);
            if let Some(label) =
                label.as_mut().filter(|label| label.distance_to(bend) < LABEL_HEIGHT)
            {
                *label = moved;
            }
        }
    }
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

fn run(sizes: &[Point], downward: &[Link]) -> (Vec<Point>, Recorder) {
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
    for (turn, &(from, to, label)) in downward.iter().enumerate() {
        // The library takes every character to be square, and never sees the user's text.
        let text =
            filler(turn).to_string().repeat((label * 1.2 / look.font_size as f64).ceil() as usize);
        graph.add_edge(Arrow::simple(&text), handles[from], handles[to]);
    }
    graph.do_it(false, false, false, &mut drawn);
    (handles.into_iter().map(|handle| graph.pos(handle).center()).collect(), drawn)
}

fn filler(turn: usize) -> char {
    char::from_u32(FILLER + turn as u32).expect("there are few links")
}

/// Keeps what the library would draw of the edges.
#[derive(Default)]
struct Recorder {
    curves: Vec<Curve>,
    labels: HashMap<char, Point>,
}

impl RenderBackend for Recorder {
    fn draw_text(&mut self, at: Point, text: &str, _: &StyleAttr) {
        self.labels.extend(text.chars().next().map(|filler| (filler, at)));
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
