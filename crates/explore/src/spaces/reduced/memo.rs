//! Forced steps that a thread has worked out before, so that a long walk need not do so again.
//!
//! They are kept in a [`Table`] for each of the last few contexts. Remembering a step costs several
//! steps, and only pays if it comes back. So the memo lives on credit: it may spend what it has
//! saved, and a small share of the work that walks do without it.

use seqclear_model::{BankId, System};

use super::Context;
use super::course::Course;
use super::table::Table;
use super::walk::Walker;
use super::walk_state::WalkState;
use crate::support::Stopped;
use crate::tuning::Tuning;

/// The most tables. Widening gives the states of one chain a few envelopes in turn.
const MEMO_TABLES: usize = 8;
/// The credit for a step from the memo. Any other earns 1, so a useless memo adds one part in this.
const STEP_CREDIT: i64 = 16;
/// What remembering a step costs in steps, besides the targets that it works out.
const REMEMBERING_STEPS: i64 = 3;
/// The banks that a visit, a new table and a remembered step can pass over in the time of a step.
const BANKS_A_STEP: [i64; 3] = [32, 4, 512];
/// The most credit that it can save up.
const MOST_CREDIT: i64 = 1 << 21;

/// One thread's remembered steps. They never affect an edge.
#[derive(Default)]
pub(crate) struct Memo {
    /// The one that was used last comes last.
    tables: Vec<Table>,
    credit: i64,
    #[cfg(test)]
    pub(super) probe: super::tests::Probe,
}

/// Why a walk leaves a table.
enum Exit {
    EdgeEnded,
    /// Each of these has the bank that steps next.
    NoCredit(BankId),
    /// The table has no room for a step, or no code for a rate.
    Full(BankId),
}

impl Memo {
    /// Whether the core's targets depend on nothing but the rates of the banks that they read
    /// directly, which is all that a guard tests.
    pub(super) fn suits(system: &System, context: &Context) -> bool {
        let is_local = |&bank: &BankId| system.debtors(bank).all(|it| !system.can_default(it));
        !system.model().freezes()
            && (!system.model().properties().clears || context.core.iter().all(is_local))
    }

    /// Called before each step that a walk would work out by itself.
    #[inline]
    pub(super) fn is_worth_asking(&mut self, now: &WalkState, tuning: &Tuning) -> bool {
        #[cfg(test)]
        if let Some(credit) = self.probe.credit {
            self.credit = credit;
            return true;
        }
        let is_long = now.steps.len() >= tuning.memo_after;
        self.credit += i64::from(is_long) * tuning.memo_allowance;
        is_long && self.credit >= tuning.memo_credit
    }

    /// Takes the step of `first` and the forced ones after it for as long as that pays, which may
    /// be for none. Returns the bank that steps next, unless the edge has ended.
    pub(super) fn follow(
        &mut self,
        walker: &mut Walker,
        now: &mut WalkState,
        first: BankId,
        course: &mut Course,
    ) -> Result<Option<BankId>, Stopped> {
        let most_bytes = walker.budget.tuning.cache_bytes;
        let known = self.tables.iter().rposition(|it| it.envelope == walker.context.envelope);
        self.charge(now, BANKS_A_STEP[usize::from(known.is_none())]);
        // A stop drops the table, which may then be half written.
        let mut table =
            known.map_or_else(|| Table::new(walker.context), |at| self.tables.remove(at));
        let credit = self.credit;
        let exit = self.follow_in(&mut table, walker, now, first, course)?;
        if self.credit > credit {
            walker.budget.monitor.note("steps from the memo");
        }
        if let Exit::Full(next) = exit {
            // Another table has to be earned.
            self.credit = self.credit.min(0);
            return Ok(Some(next));
        }
        self.tables.push(table);
        while self.tables.len() > MEMO_TABLES
            || self.tables.iter().map(|table| table.bytes).sum::<usize>() > most_bytes
        {
            self.tables.remove(0);
        }
        Ok(if let Exit::NoCredit(next) = exit { Some(next) } else { None })
    }

    fn follow_in(
        &mut self,
        table: &mut Table,
        walker: &mut Walker,
        now: &mut WalkState,
        first: BankId,
        course: &mut Course,
    ) -> Result<Exit, Stopped> {
        let Tuning { cache_bytes: most_bytes, memo_guards, .. } = *walker.budget.tuning;
        let Some(mut at) = table.enter(walker, now, first)? else { return Ok(Exit::Full(first)) };
        loop {
            let stepped = table.step(walker, now, at);
            if course.ends(walker, now)? {
                return table.catch_up(walker, now).map(|()| Exit::EdgeEnded);
            }
            if let Some(known) = table.sequel(at) {
                (at, self.credit) = (known, MOST_CREDIT.min(self.credit + STEP_CREDIT));
                #[cfg(test)]
                (self.probe.hits += 1);
                continue;
            }
            table.catch_up(walker, now)?;
            let (next, guard, work) = table.choose(walker, now, stepped)?;
            self.credit -= (REMEMBERING_STEPS + work as i64) * STEP_CREDIT;
            self.charge(now, BANKS_A_STEP[2]);
            let Some(next) = next else { return Ok(Exit::EdgeEnded) };
            let to = table.position(walker, now, next)?.filter(|_| table.bytes <= most_bytes);
            let Some(to) = to else { return Ok(Exit::Full(next)) };
            table.remember(now, at, guard, to, memo_guards);
            if self.credit < 0 {
                return Ok(Exit::NoCredit(next));
            }
            at = to;
        }
    }

    /// Pays for a pass over the banks.
    fn charge(&mut self, now: &WalkState, banks_a_step: i64) {
        self.credit -= now.targets.len() as i64 * STEP_CREDIT / banks_a_step;
    }
}
