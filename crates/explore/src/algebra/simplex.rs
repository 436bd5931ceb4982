//! Linear programs in exact fractions. Pivots follow Bland's rule, under which none repeats.

use seqclear_model::Number;

use crate::support::{Budget, Stopped};

/// A constant, and then a weight for each variable.
pub(crate) type Row = Vec<Number>;

/// A corner of the region in which no unknown and no row is negative.
pub(crate) struct Simplex<'a> {
    /// Each basic variable in terms of those that are 0 at this corner.
    rows: Vec<Row>,
    /// The variable of each row and of each column. The unknowns are numbered first.
    basic: Vec<usize>,
    columns: Vec<usize>,
    budget: &'a Budget,
}

impl<'a> Simplex<'a> {
    /// None if the region is empty.
    pub(crate) fn new(
        unknowns: usize,
        rows: Vec<Row>,
        budget: &'a Budget,
    ) -> Result<Option<Self>, Stopped> {
        let basic = (unknowns..unknowns + rows.len()).collect();
        let mut this = Self { rows, basic, columns: (0..unknowns).collect(), budget };
        loop {
            let negative = (0..this.rows.len()).filter(|&row| this.rows[row][0].is_negative());
            let Some(row) = negative.min_by_key(|&row| this.basic[row]) else {
                return Ok(Some(this));
            };
            let Some(column) = this.raises(&this.rows[row]) else { return Ok(None) };
            this.pivot(row, column, &mut [])?;
        }
    }

    /// Moves to a corner where the objective is highest, and gives its value. It must be bounded.
    pub(crate) fn maximise(&mut self, objective: &[Number]) -> Result<Number, Stopped> {
        let weight = |variable: usize| objective.get(variable + 1).cloned().unwrap_or_default();
        let weights = self.columns.iter().map(|&variable| weight(variable));
        let mut goal: Row = [objective[0].clone()].into_iter().chain(weights).collect();
        for (row, &variable) in self.rows.iter().zip(&self.basic) {
            add(&mut goal, &weight(variable), row);
        }
        while let Some(column) = self.raises(&goal) {
            let limits = (0..self.rows.len()).filter(|&row| self.rows[row][column].is_negative());
            let room =
                |&row: &usize| (&self.rows[row][0] / &-&self.rows[row][column], self.basic[row]);
            let row = limits.min_by_key(room).expect("the objective is bounded");
            self.pivot(row, column, std::slice::from_mut(&mut goal))?;
        }
        Ok(goal.swap_remove(0))
    }

    /// An unknown's value at this corner.
    pub(crate) fn value(&self, unknown: usize) -> Number {
        let row = self.basic.iter().position(|&variable| variable == unknown);
        row.map_or(Number::ZERO, |row| self.rows[row][0].clone())
    }

    /// The position in the row of the first variable that raises it.
    fn raises(&self, row: &Row) -> Option<usize> {
        let raising = (1..row.len()).filter(|&column| row[column] > Number::ZERO);
        raising.min_by_key(|column| self.columns[column - 1])
    }

    fn pivot(&mut self, row: usize, column: usize, extra: &mut [Row]) -> Result<(), Stopped> {
        let mut solved = std::mem::take(&mut self.rows[row]);
        let factor = -&std::mem::replace(&mut solved[column], Number::from(-1));
        solved.iter_mut().for_each(|weight| *weight = &*weight / &factor);
        for other in self.rows.iter_mut().chain(extra) {
            if other.get(column).is_some_and(|weight| !weight.is_zero()) {
                self.budget.poll()?;
                let weight = std::mem::take(&mut other[column]);
                add(other, &weight, &solved);
            }
        }
        self.rows[row] = solved;
        std::mem::swap(&mut self.basic[row], &mut self.columns[column - 1]);
        Ok(())
    }
}

fn add(sum: &mut Row, factor: &Number, row: &Row) {
    if !factor.is_zero() {
        let terms = sum.iter_mut().zip(row).filter(|(_, weight)| !weight.is_zero());
        terms.for_each(|(sum, weight)| *sum += &(factor * weight));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In two unknowns the best corner is where two of the lines cross.
    #[test]
    fn agrees_with_trying_every_corner() {
        let budget = Budget::standard();
        let mut empty = 0;
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut line = || Row::from_iter((0..3).map(|_| Number::from(rng.i64(-3..=3))));
            let square = [[1, -1, 0], [1, 0, -1], [0, 1, 0], [0, 0, 1]];
            let mut rows = Vec::from(square.map(|row| Row::from(row.map(Number::from))));
            rows.extend([line(), line(), line()]);
            let at = |row: &Row, [x, y]: &[Number; 2]| &(&row[0] + &(&row[1] * x)) + &(&row[2] * y);
            let crossing = |a: &Row, b: &Row| {
                let minor = |i: usize, j: usize| &(&a[i] * &b[j]) - &(&a[j] * &b[i]);
                let scale = Some(minor(1, 2)).filter(|scale| !scale.is_zero())?;
                Some([&minor(2, 0) / &scale, &minor(0, 1) / &scale])
            };
            let corners = rows.iter().flat_map(|a| rows.iter().filter_map(|b| crossing(a, b)));
            let corners: Vec<_> =
                corners.filter(|point| rows.iter().all(|r| !at(r, point).is_negative())).collect();

            let mut simplex = Simplex::new(2, rows.clone(), &budget).unwrap();
            empty += usize::from(simplex.is_none());
            for goal in [line(), line()] {
                let found = simplex.as_mut().map(|simplex| simplex.maximise(&goal).unwrap());
                assert_eq!(found, corners.iter().map(|point| at(&goal, point)).max(), "{seed}");
                let reached = simplex.as_ref().map(|s| at(&goal, &[s.value(0), s.value(1)]));
                assert_eq!(found, reached, "{seed}");
            }
        }
        assert!((50..250).contains(&empty), "{empty}");
    }
}
