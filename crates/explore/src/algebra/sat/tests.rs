//! The solver against a list of all assignments.

use fastrand::Rng;

use super::{Cores, Lit, Sat, Solved};

/// Enough for limits that are too many clauses, and so go to the theory.
const VARIABLES: usize = 12;

/// A variable by its number, and the value that makes the literal true.
type Literal = (usize, bool);

struct Limit {
    condition: Literal,
    terms: Vec<(Literal, i64)>,
    most: i64,
}

impl Limit {
    fn random(rng: &mut Rng) -> Self {
        let literal = |rng: &mut Rng| (rng.usize(..VARIABLES), rng.bool());
        let terms = Vec::from_iter((0..rng.usize(..40)).map(|_| (literal(rng), rng.i64(-9..=9))));
        let half = terms.iter().map(|term| term.1).sum::<i64>() / 2;
        Self { condition: literal(rng), most: half + rng.i64(-3..=8), terms }
    }

    fn holds(&self, values: usize) -> bool {
        let counted = self.terms.iter().filter(|term| is_true(term.0, values));
        !is_true(self.condition, values) || counted.map(|term| term.1).sum::<i64>() <= self.most
    }

    fn add_to(&self, sat: &mut Sat, variables: &[Lit]) {
        let terms = self.terms.iter().map(|&(term, weight)| (literal(term, variables), weight));
        sat.at_most(literal(self.condition, variables), terms, self.most);
    }
}

fn is_true((variable, value): Literal, values: usize) -> bool {
    (values >> variable & 1 == 1) == value
}

fn literal((variable, value): Literal, variables: &[Lit]) -> Lit {
    if value { variables[variable] } else { !variables[variable] }
}

fn model(sat: &Sat, variables: &[Lit]) -> usize {
    variables.iter().rfold(0, |values, &it| 2 * values + usize::from(sat.value(it)))
}

/// Half of the limits come after a first search, and every search pauses at each conflict.
#[test]
fn it_has_exactly_the_models_of_its_limits() {
    let mut refuted = 0;
    for seed in 0..500 {
        let (rng, mut sat) = (&mut Rng::with_seed(seed), Sat::new(&|| false));
        let variables = [(); VARIABLES].map(|()| sat.choice());
        let limits = Vec::from_iter((0..rng.usize(10..40)).map(|_| Limit::random(rng)));
        for half in limits.chunks(limits.len() / 2) {
            half.iter().for_each(|limit| limit.add_to(&mut sat, &variables));
            sat.solve(&variables[..2], u64::MAX);
        }
        let mut found = Vec::new();
        loop {
            match sat.solve(&[], 0) {
                Solved::Paused => continue,
                Solved::Refuted => break,
                Solved::Model => found.push(model(&sat, &variables)),
            }
            sat.clause(variables.map(|it| if sat.value(it) { !it } else { it }));
        }
        found.sort_unstable();
        let all = (0..1 << VARIABLES).filter(|&values| limits.iter().all(|it| it.holds(values)));
        assert_eq!(found, Vec::from_iter(all), "seed {seed}");
        refuted += usize::from(found.is_empty());
    }
    assert!((50..450).contains(&refuted), "{refuted} had no model");
}

#[test]
fn the_cores_find_the_least_weight() {
    for seed in 0..1000 {
        let (rng, mut sat) = (&mut Rng::with_seed(seed), Sat::new(&|| false));
        let variables = [(); VARIABLES].map(|()| sat.choice());
        let limits = Vec::from_iter((0..rng.usize(4..20)).map(|_| Limit::random(rng)));
        limits.iter().for_each(|limit| limit.add_to(&mut sat, &variables));
        let charge =
            |_| ((rng.usize(..VARIABLES), rng.bool()), rng.usize(1..=1 + seed as usize % 9));
        let charges = Vec::from_iter((0..VARIABLES + 4).map(charge));
        let cost = |values| charges.iter().filter(|it| is_true(it.0, values)).map(|it| it.1).sum();
        let cutoff = if rng.bool() { usize::MAX } else { rng.usize(..30) };
        let mut cores = Cores::new(0, charges.iter().map(|it| (literal(it.0, &variables), it.1)));
        let mut solves = std::iter::repeat_with(|| cores.solve(&mut sat, 0, cutoff));
        let has_model = solves.find(|&solved| solved != Solved::Paused) == Some(Solved::Model);
        let all = (0..1 << VARIABLES).filter(|&values| limits.iter().all(|it| it.holds(values)));
        let least: Option<usize> = all.map(cost).min().filter(|&least| least < cutoff);
        assert_eq!(has_model.then_some(cores.bound), least, "seed {seed}");
        assert_eq!(has_model.then(|| cost(model(&sat, &variables))), least, "seed {seed}");
    }
}
