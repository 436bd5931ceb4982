//! Banks that only owe each other fixed amounts, solved by the model's clearing.
//!
//! If each pays all that it has, up to its liabilities, two clearing vectors can differ only on
//! banks that pay nobody else, and together hold just what their seniors take. Unless they hold
//! something, they then have the multiples of the greatest. A bank that is known to default pays in
//! that way out of what its default costs leave.

use seqclear_model::{Bank, BankId, Network, NetworkBuilder, Number};

use super::case::{Case, Dead, fixed, narrow};
use super::propagate::Branch;
use super::solver::Solver;
use crate::algebra::Polynomial;
use crate::support::{clearing, components};

impl Solver<'_> {
    /// Solves the cycles whose other inputs are fixed. Returns a bank with default costs, if only
    /// such banks' solvency stands in the way of another.
    pub(super) fn clear(&self, branch: &mut Branch) -> Result<Option<BankId>, Dead> {
        let bounds = &branch.case.bounds;
        let banks = branch.members.iter().map(|member| member.bank);
        let unknown: Vec<BankId> = banks.filter(|&bank| !bounds.is_point(bank)).collect();
        if unknown.len() < 2 || !self.budget.tuning.has_clearing {
            return Ok(None);
        }
        let inputs = |bank| self.sheet(&branch.case, bank).map(|sum| sum.variables()).concat();
        for cycle in components(unknown, inputs).into_iter().rev() {
            self.budget.poll()?;
            if let [alone] = cycle[..] {
                self.evaluate(alone, &mut branch.case.bounds)?;
            } else if let Some(network) = self.debts(&branch.case, &cycle) {
                self.budget.monitor.note("rates by clearing");
                let may_jump = |bank: &&BankId| {
                    !self.formulas[bank].is_costless()
                        && branch.member(**bank).is_some_and(|member| !member.defaults)
                };
                match cycle.iter().find(may_jump) {
                    Some(&bank) => return Ok(Some(bank)),
                    None => self.clear_cycle(&mut branch.case, &cycle, &network)?,
                }
            }
        }
        Ok(None)
    }

    /// What the bank pays in default, and what it owes.
    fn sheet(&self, case: &Case, bank: BankId) -> [Polynomial; 2] {
        let formula = &self.formulas[&bank];
        [&formula.paid, &formula.liabilities].map(|sum| sum.at(|input| fixed(&case.bounds, input)))
    }

    /// The cycle as a network of debts without default costs, if it is one.
    fn debts(&self, case: &Case, cycle: &[BankId]) -> Option<Network> {
        let (mut banks, mut debts, mut balance) = (Vec::new(), Vec::new(), Number::ZERO);
        for (creditor, &bank) in cycle.iter().enumerate() {
            let [paid, owed] = self.sheet(case, bank);
            let own = match paid.intercept() {
                held if held.is_negative() => {
                    Bank::new(creditor.to_string()).with_senior_liabilities(-&held)
                }
                held => Bank::new(creditor.to_string()).with_assets(held),
            };
            balance += &paid.intercept();
            banks.push(own.with_external_liabilities(owed.as_constant()?));
            paid.is_linear().then_some(())?;
            for (debtor, amount) in paid.slopes() {
                debts.push((cycle.binary_search(&debtor).ok()?, creditor, amount.clone()));
            }
        }
        debts.iter().for_each(|(debtor, _, amount)| banks[*debtor].external_liabilities -= amount);
        // Where the seniors take just what the others hold, the vectors are no multiples of one.
        let is_closed = banks.iter().all(|bank| bank.external_liabilities.is_zero());
        if is_closed && balance.is_zero() && banks.iter().any(Bank::has_own_terms) {
            return None;
        }
        let mut builder = NetworkBuilder::new();
        banks.into_iter().try_for_each(|bank| builder.bank(bank).map(drop)).ok()?;
        // The builder refuses the negative amount that a swap on one of these banks gives.
        for (debtor, creditor, amount) in debts {
            builder.debt(BankId::new(debtor), BankId::new(creditor), amount).ok()?;
        }
        builder.build().ok()
    }

    fn clear_cycle(&self, case: &mut Case, cycle: &[BankId], debts: &Network) -> Result<(), Dead> {
        let smart = self.budget.govern(&clearing(debts));
        let greatest = smart.targets(&smart.initial_state(), &Vec::from_iter(debts.bank_ids()))?;
        let closed = debts.banks().iter().all(|bank| *bank == Bank::new(&*bank.name));
        let full = cycle.iter().zip(&greatest).find(|(_, rate)| closed && rate.is_one());
        let full = full.map(|(&bank, _)| Polynomial::variable(bank));
        for (&bank, rate) in cycle.iter().zip(greatest) {
            self.admit(bank, &rate)?;
            let least = if full.is_some() { Number::ZERO } else { rate.clone() };
            if let Some(full) = &full {
                case.equate(&Polynomial::variable(bank).minus(&full.scaled(&rate)));
            }
            narrow(&mut case.bounds, bank, [least, rate])?;
        }
        Ok(())
    }
}
