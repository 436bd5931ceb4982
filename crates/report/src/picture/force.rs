//! Positions from fjadra's simulation of springs, for graphs whose rows would be too wide.

use fjadra::{Collide, Link as Springs, ManyBody, Node, PositionX, PositionY, SimulationBuilder};

use super::place::{Curve, LABEL_HEIGHT, Link, Placed, Point};

/// The simulation keeps circles apart. Boxes are wide, so it runs on a plane that is this much
/// taller than the picture.
const STRETCH: f64 = 1.7;
/// The room around a box, for arrows.
const CLEARANCE: f64 = 13.0;
/// How far an unlabelled arrow bends to its right, which parts it from one in the other direction.
const BOW: f64 = 12.0;

/// Each label is a particle too, so that none is covered. The result is the same in every run.
pub(super) fn place(sizes: &[Point], links: &[Link]) -> Placed {
    let radius = |size: Point| Point::new(size.x, size.y * STRETCH).length() / 2.0;
    let mut radii: Vec<_> = sizes.iter().map(|&size| radius(size) + CLEARANCE).collect();
    let (mut springs, mut labels) = (Vec::new(), Vec::new());
    for &(from, to, width) in links {
        let label = (width > 0.0).then_some(radii.len());
        radii.extend(label.map(|_| radius(Point::new(width, LABEL_HEIGHT)) + CLEARANCE / 2.0));
        match label {
            Some(label) => springs.extend([(from, label), (label, to)]),
            None => springs.push((from, to)),
        }
        labels.push(label);
    }
    let particles = radii.iter().map(|_| Node::default());
    let pull = |simulation: fjadra::Simulation, gravity: f64| {
        simulation
            .add_force("springs", Springs::new(springs.clone()).distance(70.0))
            .add_force("charge", ManyBody::new().strength(-300.0))
            .add_force("x", PositionX::new().strength(gravity * 1.5))
            .add_force("y", PositionY::new().strength(gravity))
    };
    // First as points, which can pass each other to untangle.
    let mut loose = pull(SimulationBuilder::new().with_alpha_decay(0.01).build(particles), 0.008);
    loose.step();
    let spread = loose.positions().map(|at| at.map(|coordinate| coordinate * 2.0));
    let sized = radii.clone();
    let mut solid = pull(SimulationBuilder::new().with_alpha(0.3).build(spread), 0.06)
        .add_force("collide", Collide::new().radius(move |at| sized[at]).iterations(3));
    solid.step();

    let at: Vec<_> = solid.positions().map(|[x, y]| Point::new(x, y / STRETCH)).collect();
    let edge = |(&(from, to, _), label): (&Link, Option<usize>)| {
        let label = label.map(|label| at[label]);
        (curve((at[from], sizes[from]), label, (at[to], sizes[to])), label)
    };
    let edges = links.iter().zip(labels).map(edge).collect();
    Placed::new(at[..sizes.len()].to_vec(), edges, sizes, links)
}

/// A parabola from the border of one box to that of another, through its label.
fn curve(from: (Point, Point), label: Option<Point>, to: (Point, Point)) -> Curve {
    let along = to.0.sub(from.0);
    let aside = Point::new(-along.y, along.x).scale(BOW / along.length().max(1.0));
    let through = label.unwrap_or(from.0.add(along.scale(0.5)).add(aside));
    let [start, end] = [from, to].map(|(middle, size)| {
        let way = through.sub(middle);
        middle.add(way.scale((size.x / way.x.abs()).min(size.y / way.y.abs()).min(2.0) / 2.0))
    });
    let control = through.scale(2.0).sub(start.add(end).scale(0.5));
    let control = if label.is_some() { control } else { through };
    let towards = |point: Point| point.add(control.sub(point).scale(2.0 / 3.0));
    vec![start, towards(start), towards(end), end]
}
