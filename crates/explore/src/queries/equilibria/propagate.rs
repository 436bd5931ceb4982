//! What follows from taking some banks of a component to default, and others not to.

use seqclear_model::{BankId, Bounds, Number, Term, Terms};

use super::case::{Case, Dead, alive, narrow, shortfall};
use super::solver::Solver;
use crate::algebra::{Polynomial, Polytope, Sign};
use crate::bounds::shrink;
use crate::tuning::Tuning;

/// For a large network, the product of the rounds of shrinking with its size.
const CASE_WORK: usize = 500_000;

pub(super) fn rounds(size: usize, tuning: &Tuning) -> usize {
    (CASE_WORK / size.max(1)).max(4).min(tuning.case_rounds)
}

/// Each fate has up to two pieces, within which the conditions are convex.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece {
    /// A solvent bank passes its first test, and one in default pays by its equation.
    Usual,
    /// A solvent bank passes only its second test, and one in default leaves all to its seniors.
    Other,
}

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) bank: BankId,
    /// Whether it is taken to default. One that is taken to be solvent has the bounds say so.
    pub(super) defaults: bool,
    /// None until its fate is decided, and then for as long as it may be in either.
    piece: Option<Piece>,
    /// Whether the case has its equation and conditions.
    imposed: bool,
}

impl Member {
    fn has_a_fate(&self, bounds: &Bounds) -> bool {
        self.defaults || bounds.low[self.bank.index()].is_one()
    }
}

#[derive(Clone)]
pub(super) struct Branch {
    pub(super) case: Case,
    /// The component's banks, in order, without those whose exact rate has been verified.
    pub(super) members: Vec<Member>,
}

impl Branch {
    pub(super) fn new(case: Case, component: &[BankId]) -> Self {
        let member = |&bank| Member { bank, defaults: false, piece: None, imposed: false };
        Self { case, members: component.iter().map(member).collect() }
    }

    pub(super) fn member(&self, bank: BankId) -> Option<&Member> {
        Some(&self.members[self.members.binary_search_by_key(&bank, |m| m.bank).ok()?])
    }

    fn is_undecided(&self, bank: BankId) -> bool {
        self.member(bank).is_some_and(|member| member.piece.is_none())
    }

    /// With the bank solvent, and with it in default. If that is decided, with it in each piece.
    pub(super) fn split(mut self, bank: BankId) -> [Self; 2] {
        let at = self.members.binary_search_by_key(&bank, |m| m.bank).expect("it is a member");
        let mut other = self.clone();
        if self.members[at].has_a_fate(&self.case.bounds) {
            other.members[at].piece = Some(Piece::Other);
            self.members[at].piece = Some(Piece::Usual);
        } else {
            other.case.bounds.low[bank.index()] = Number::ONE;
            self.members[at].defaults = true;
        }
        [other, self]
    }

    /// Changes whenever a rate is fixed or verified, or a default is proven.
    fn progress(&self) -> [usize; 3] {
        let count = |test: &dyn Fn(&&Member) -> bool| self.members.iter().filter(test).count();
        let fixed = count(&|member| self.case.bounds.is_point(member.bank));
        [self.members.len(), fixed, count(&|member| member.defaults)]
    }
}

/// What a branch needs next.
pub(super) enum Next {
    Decide(BankId),
    /// The case has the equation of every member in default.
    Solve,
    /// It is too large for algebra, and would be linear if these banks' rates were fixed.
    Enclose(Vec<BankId>),
}

impl Solver<'_> {
    pub(super) fn propagate(&self, branch: &mut Branch) -> Result<Next, Dead> {
        loop {
            self.budget.poll()?;
            let before = branch.progress();
            let waiting = self.clear(branch)?;
            self.verify(branch)?;
            self.contract(branch)?;
            if branch.progress() != before {
                continue;
            } else if let Some(next) = waiting.map(Next::Decide).or_else(|| self.too_large(branch))
            {
                return Ok(next);
            }
            self.impose(branch, false);
            branch.case.simplify(self)?;
            if branch.progress() == before {
                break;
            }
        }
        // Deciding the bank with the fewest undecided inputs soonest gives equations that bite.
        let is_open = |bank: &&BankId| branch.is_undecided(**bank);
        let open = branch.members.iter().map(|member| &member.bank).filter(is_open);
        let next =
            open.min_by_key(|bank| self.formulas[bank].inputs.iter().filter(is_open).count());
        if next.is_some() && branch.case.changed {
            alive(!Polytope::new(&branch.case.conditions, self.budget).is_empty()?)?;
        }
        Ok(next.copied().map_or(Next::Solve, Next::Decide))
    }

    /// None unless many rates are unknown, and some of them multiply others.
    fn too_large(&self, branch: &Branch) -> Option<Next> {
        let bounds = &branch.case.bounds;
        let banks = branch.members.iter().map(|member| member.bank);
        let unknown = banks.filter(|&bank| !bounds.is_point(bank));
        (unknown.clone().count() > self.budget.tuning.graph.algebra_banks).then_some(())?;
        let mut references = Vec::new();
        for bank in unknown {
            let Terms { incoming, liabilities, .. } = self.system.terms(&self.state, bank);
            let at_risk = |term: &Term| term.debtor.is_some_and(|debtor| !bounds.is_point(debtor));
            let products = incoming.into_iter().filter(at_risk).chain(liabilities);
            references
                .extend(products.filter_map(|t| t.reference).filter(|&r| !bounds.is_point(r)));
        }
        references.sort_unstable();
        references.dedup();
        let undecided = Vec::from_iter(references.iter().filter(|&&r| branch.is_undecided(r)));
        match undecided.first() {
            Some(&&first) if undecided.len() <= self.budget.tuning.few_references => {
                Some(Next::Decide(first))
            }
            _ => (!references.is_empty()).then_some(Next::Enclose(references)),
        }
    }

    /// Solves a component of one bank, if its inputs are fixed or it pays out all that it gets
    /// whatever the free rates are. This saves a long chain a case for each link.
    pub(super) fn follow(&self, case: &mut Case, component: &[BankId]) -> Result<bool, Dead> {
        let [bank] = component else { return Ok(false) };
        self.budget.poll()?;
        let formula = &self.formulas[bank];
        if self.evaluate(*bank, &mut case.bounds)? {
            return Ok(true);
        }
        let owed = case.express(&formula.liabilities).as_constant();
        let Some(owed) = owed.filter(|owed| formula.is_costless() && !owed.is_zero()) else {
            return Ok(false);
        };
        let rate = case.express(&formula.paid).scaled(&(&Number::ONE / &owed));
        let [lowest, highest] = rate.range(&self.unit);
        if !rate.is_linear() || highest > Number::ONE || formula.has_seniors && lowest.is_negative()
        {
            return Ok(false);
        }
        rate.coefficients().try_for_each(|number| self.admit(*bank, number))?;
        let range = rate.range(&case.bounds);
        narrow(&mut case.bounds, *bank, range)?;
        if rate.as_constant().is_none() {
            case.values.insert(*bank, rate);
        }
        Ok(true)
    }

    /// Fixes the bank's rate at its target, if all its inputs are fixed. Returns whether they are.
    pub(super) fn evaluate(&self, bank: BankId, bounds: &mut Bounds) -> Result<bool, Dead> {
        let inputs = &self.formulas[&bank].inputs;
        if !inputs.iter().all(|&input| bounds.is_point(input)) {
            return Ok(false);
        }
        self.budget.poll()?;
        // The model adds up long fractions faster than the formula does.
        let mut state = self.scratch.borrow_mut();
        inputs.iter().for_each(|&input| state.set_rate(input, bounds.low[input.index()].clone()));
        let target = self.system.targets(&state, &[bank])?.remove(0);
        self.admit(bank, &target)?;
        narrow(bounds, bank, [target.clone(), target])?;
        Ok(true)
    }

    fn verify(&self, branch: &mut Branch) -> Result<(), Dead> {
        let bounds = &mut branch.case.bounds;
        for member in std::mem::take(&mut branch.members) {
            let verified = self.evaluate(member.bank, bounds)?;
            alive(!(member.defaults && bounds.low[member.bank.index()].is_one()))?;
            branch.members.extend((!verified).then_some(member));
        }
        Ok(())
    }

    /// Draws the members' intervals in, and notes the defaults that this proves.
    pub(super) fn contract(&self, branch: &mut Branch) -> Result<(), Dead> {
        let Branch { case: Case { bounds, .. }, members } = branch;
        // The bounds on a target cannot tell that its bank is taken to default.
        for bank in members.iter().filter(|member| member.defaults).map(|member| member.bank) {
            let formula = &self.formulas[&bank];
            let ([_, paid], [owed, _]) =
                (formula.paid.range(bounds), formula.liabilities.range(bounds));
            if paid <= Number::ZERO || paid < owed {
                let most = if paid <= Number::ZERO { Number::ZERO } else { &paid / &owed };
                narrow(bounds, bank, [Number::ZERO, most])?;
            }
        }
        let banks: Vec<BankId> = members.iter().map(|member| member.bank).collect();
        let rounds = rounds(
            banks.iter().map(|bank| self.formulas[bank].inputs.len()).sum(),
            &self.budget.tuning,
        );
        alive(shrink(&self.system, &self.state, bounds, None, &banks, rounds)?)?;
        for member in members {
            member.defaults |= !bounds.high[member.bank.index()].is_one();
            alive(!(member.defaults && bounds.low[member.bank.index()].is_one()))?;
            if member.piece.is_none() && member.has_a_fate(bounds) {
                member.piece = self.only_piece(member, bounds);
            }
        }
        Ok(())
    }

    /// None if the bounds allow both.
    fn only_piece(&self, member: &Member, bounds: &Bounds) -> Option<Piece> {
        let formula = &self.formulas[&member.bank];
        let [low, high] = match (member.defaults, &formula.surpluses[..]) {
            (true, _) if formula.has_seniors => formula.paid.range(bounds),
            (false, [first, _]) => first.range(bounds),
            _ => return Some(Piece::Usual),
        };
        if high.is_negative() {
            Some(Piece::Other)
        } else {
            (!low.is_negative()).then_some(Piece::Usual)
        }
    }

    /// Gives the case the decided members' equations and conditions. Those that the bounds already
    /// meet cannot prune, and wait until `all` are wanted.
    pub(super) fn impose(&self, branch: &mut Branch, all: bool) {
        let case = &mut branch.case;
        for member in &mut branch.members {
            let Some(piece) = member.piece.filter(|_| !member.imposed) else { continue };
            let (formula, rate) = (&self.formulas[&member.bank], Polynomial::variable(member.bank));
            if !member.defaults {
                let surplus = &formula.surpluses[usize::from(piece == Piece::Other)];
                if all || surplus.range(&case.bounds)[0].is_negative() {
                    case.require(surplus, Sign::NotNegative, self);
                    member.imposed = true;
                }
                continue;
            }
            member.imposed = true;
            if piece == Piece::Other {
                case.equate(&rate);
                case.require(&formula.deficit(), Sign::NotNegative, self);
            } else {
                case.equate(&formula.excess(&rate));
            }
            if piece == Piece::Usual && formula.is_costless() {
                // Given the equation these say the same as insolvency, and they are linear.
                case.require(&formula.liabilities, Sign::Positive, self);
                case.require(&shortfall(&rate), Sign::Inside, self);
            } else {
                for surplus in &formula.surpluses {
                    case.require(&surplus.scaled(&Number::from(-1)), Sign::Positive, self);
                }
            }
        }
    }
}
