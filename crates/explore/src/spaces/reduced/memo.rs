//! Forced steps that a thread has worked out before, so that a long walk need not do so again.
//!
//! A long run passes through the same few *positions* again and again: these banks are visible,
//! with these targets, and that one steps next. Which position follows depends on a few more banks,
//! and is remembered under a [`Guard`] on those. While guards hold, a walk goes from position to
//! position without any arithmetic. It takes the very steps that it would have worked out.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use seqclear_model::{BankId, Bounds, Number, System};

use super::Context;
use super::course::Course;
use super::reads::{Cell, FAILED, Guard, Reads};
use super::walk::Walker;
use super::walk_state::WalkState;
use crate::algebra::Side;
use crate::support::Stopped;

/// A walk asks the memo only after this many steps, as each visit costs a pass over the core.
const MEMO_AFTER: usize = 32;
/// The size of one thread's memo. A full one starts afresh.
const MEMO_BYTES: usize = 16 << 20;
/// The most guards of one position. The one that has held least often makes room.
const MOST_GUARDS: usize = 64;
/// The credit for a remembered step. Any other earns 1, so a useless memo adds one part in this.
const STEP_CREDIT: i64 = 16;
/// What remembering a step costs in steps, besides the targets that it works out.
const REMEMBERING_STEPS: i64 = 3;
/// The least credit with which the memo is asked, and the most that it can save up.
const MEMO_CREDIT: [i64; 2] = [1 << 11, 1 << 20];

/// One thread's remembered steps. They never affect an edge.
#[derive(Default)]
pub(crate) struct Memo {
    table: Option<Box<Table>>,
    /// Work that it has saved and not yet spent. Without any, walks go on by themselves.
    credit: i64,
    /// The steps that were taken from it.
    #[cfg(test)]
    pub(super) hits: usize,
    /// Whether it is asked at every step, whatever that costs.
    #[cfg(test)]
    pub(super) is_eager: bool,
}

/// What is remembered under one context. Without freezing, the envelope decides the context.
struct Table {
    envelope: Bounds,
    /// None while the walker notes its reads.
    reads: Option<Box<Reads>>,
    /// By the bank that steps next, and the visible banks with their targets.
    positions: IndexMap<(BankId, Vec<(BankId, Number)>), Position, FxBuildHasher>,
    bytes: usize,
    /// The steps that it has seen.
    clock: u64,
    /// The banks whose readers have not been retargeted since their step.
    stepped: Vec<BankId>,
}

struct Position {
    bank: BankId,
    target: Number,
    /// That of the bank after its step.
    cell: Cell,
    /// Roughly by how often they were taken.
    sequels: Vec<Sequel>,
}

/// What follows the step of a position, if the state after it passes the guard.
struct Sequel {
    guard: Guard,
    /// The banks that join or leave [`WalkState::failed`].
    flipped: Box<[BankId]>,
    position: usize,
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
    pub(super) fn is_worth_asking(&mut self, now: &WalkState) -> bool {
        #[cfg(test)]
        if self.is_eager {
            self.credit = MEMO_CREDIT[1];
            return true;
        }
        let is_long = now.steps.len() >= MEMO_AFTER;
        self.credit += i64::from(is_long);
        is_long && self.credit >= MEMO_CREDIT[0]
    }

    /// Takes the step of `first` and the forced ones after it, for as long as that pays, which may
    /// be none. Returns the bank that steps next, unless the edge has ended.
    pub(super) fn follow(
        &mut self,
        walker: &mut Walker,
        now: &mut WalkState,
        first: BankId,
        course: &mut Course,
    ) -> Result<Option<BankId>, Stopped> {
        let context = walker.context;
        let core = context.core.len() as i64;
        // A stop drops the table, which may then be half written.
        let known = self.table.take().filter(|table| table.envelope == context.envelope);
        self.credit -= if known.is_some() { core } else { core * STEP_CREDIT / 4 };
        let mut table = known.unwrap_or_else(|| Box::new(Table::new(context)));
        let mut next = first;
        let mut position = table.enter(walker, now, first)?;
        while let Some(mut at) = position {
            let stepped = loop {
                let bank = table.step(walker, now, at);
                if course.ends(walker, now)? {
                    table.catch_up(walker, now)?;
                    self.table = Some(table);
                    return Ok(None);
                }
                let Some(known) = table.sequel(at) else { break bank };
                (at, self.credit) = (known, MEMO_CREDIT[1].min(self.credit + STEP_CREDIT));
                #[cfg(test)]
                (self.hits += 1);
            };
            table.catch_up(walker, now)?;
            let Some((bank, guard, work)) = table.choose(walker, now, stepped)? else {
                self.table = Some(table);
                return Ok(None);
            };
            (next, position) = (bank, table.position(walker, now, bank)?);
            position.inspect(|&to| table.remember(now, at, guard, to));
            self.credit -= (REMEMBERING_STEPS + work as i64) * STEP_CREDIT;
            if table.bytes > MEMO_BYTES {
                break;
            } else if self.credit < 0 {
                self.table = Some(table);
                return Ok(Some(next));
            }
        }
        // The table is full, or has no code for a rate. A new one has to be earned.
        self.credit = self.credit.min(0);
        Ok(Some(next))
    }
}

impl Table {
    fn new(context: &Context) -> Self {
        Self {
            envelope: context.envelope.clone(),
            reads: Some(Box::new(Reads::new(context))),
            positions: IndexMap::default(),
            bytes: 0,
            clock: 0,
            stepped: Vec::new(),
        }
    }

    /// Brings the cells into line with a walk, and gives its position.
    fn enter(
        &mut self,
        walker: &mut Walker,
        now: &WalkState,
        next: BankId,
    ) -> Result<Option<usize>, Stopped> {
        let reads = self.reads.as_mut().expect(AT_HOME);
        for (at, &bank) in walker.context.core.iter().enumerate() {
            if at % 256 == 255 {
                walker.budget.poll()?;
            }
            let Some(cell) = reads.cell(walker, bank, now.state.rate(bank))? else {
                return Ok(None);
            };
            reads.cells[bank.index()] = cell;
        }
        now.failed.iter().for_each(|bank| reads.cells[bank.index()] |= FAILED);
        self.position(walker, now, next)
    }

    /// The number of the walk's position, unless a target there has no code.
    fn position(
        &mut self,
        walker: &mut Walker,
        now: &WalkState,
        bank: BankId,
    ) -> Result<Option<usize>, Stopped> {
        let (reads, mut visible) = (self.reads.as_mut().expect(AT_HOME), Vec::new());
        let target = now.targets[bank.index()].clone();
        let Some(cell) = reads.cell(walker, bank, &target)? else { return Ok(None) };
        for &bank in &now.visible {
            let target = &now.targets[bank.index()];
            if reads.cell(walker, bank, target)?.is_none() {
                return Ok(None);
            }
            visible.push((bank, target.clone()));
        }
        let bytes = 4 * size_of::<Position>() + visible.capacity() * size_of::<(BankId, Number)>();
        let entry = self.positions.entry((bank, visible));
        let at = entry.index();
        entry.or_insert_with(|| {
            self.bytes += bytes;
            Position { bank, target, cell, sequels: Vec::new() }
        });
        Ok(Some(at))
    }

    /// Takes the step of a position, and leaves the rest of the walk to [`Self::catch_up`].
    #[inline]
    fn step(&mut self, walker: &Walker, now: &mut WalkState, at: usize) -> BankId {
        let Position { bank, ref target, cell, .. } = self.positions[at];
        let reads = self.reads.as_mut().expect(AT_HOME);
        walker.move_to(now, bank, target.clone());
        reads.cells[bank.index()] = reads.cells[bank.index()] & FAILED | cell;
        self.clock += 1;
        reads.stepped_at[bank.index()] = self.clock;
        self.stepped.push(bank);
        bank
    }

    /// The position after the step of this one, if it is known.
    #[inline]
    fn sequel(&mut self, at: usize) -> Option<usize> {
        let cells = &mut self.reads.as_mut().expect(AT_HOME).cells;
        let sequels = &mut self.positions[at].sequels;
        let found = sequels.iter_mut().position(|sequel| sequel.guard.holds(cells))?;
        let Sequel { ref flipped, position, .. } = sequels[found];
        flipped.iter().for_each(|bank| cells[bank.index()] ^= FAILED);
        if found > 0 {
            sequels.swap(found, found - 1);
        }
        Some(position)
    }

    /// Works out the targets, the visible banks and the failed ones after the steps so far.
    fn catch_up(&mut self, walker: &mut Walker, now: &mut WalkState) -> Result<(), Stopped> {
        let (cells, context) = (&self.reads.as_ref().expect(AT_HOME).cells, walker.context);
        let mut has_stepped = vec![false; cells.len()];
        self.stepped.retain(|bank| !std::mem::replace(&mut has_stepped[bank.index()], true));
        let mut stale = self.stepped.clone();
        stale.extend(self.stepped.drain(..).flat_map(|bank| context.core_readers(bank)));
        stale.sort_unstable();
        stale.dedup();
        now.failed.clear();
        now.failed.extend(context.core.iter().filter(|bank| cells[bank.index()] & FAILED != 0));
        walker.retarget(now, &stale)
    }

    /// The forced step after that of `stepped`, with a guard under which the position is the same
    /// as now, and the work of finding that guard.
    fn choose(
        &mut self,
        walker: &mut Walker,
        now: &mut WalkState,
        stepped: BankId,
    ) -> Result<Option<(BankId, Guard, usize)>, Stopped> {
        walker.reads = self.reads.take();
        let forced = walker.note_retargeting(now, stepped).and_then(|()| walker.forced(now));
        self.reads = walker.reads.take();
        let reads = self.reads.as_mut().expect(AT_HOME);
        now.visible.iter().for_each(|&bank| reads.note(bank, FAILED));
        let (guard, work) = reads.guard();
        Ok(forced?.map(|bank| (bank, guard, work)))
    }

    fn remember(&mut self, now: &WalkState, from: usize, guard: Guard, position: usize) {
        let cells = &mut self.reads.as_mut().expect(AT_HOME).cells;
        let has_flipped = |it: &BankId| (cells[it.index()] & FAILED != 0) != now.failed.contains(it);
        let flipped: Box<[BankId]> = now.visible.iter().copied().filter(has_flipped).collect();
        flipped.iter().for_each(|bank| cells[bank.index()] ^= FAILED);
        self.bytes += 2 * size_of::<Sequel>() + guard.bytes() + size_of_val(&*flipped);
        let sequels = &mut self.positions[from].sequels;
        sequels.truncate(MOST_GUARDS - 1);
        sequels.push(Sequel { guard, flipped, position });
    }
}

const AT_HOME: &str = "the walker has given the reads back";

impl Walker<'_> {
    /// Notes what has decided the visible banks and their targets after the step of this one.
    fn note_retargeting(&mut self, now: &WalkState, stepped: BankId) -> Result<(), Stopped> {
        let readers = self.context.core_readers(stepped);
        let is_visible = |bank: &&BankId| now.visible.binary_search(bank).is_ok();
        // What is needed anyway comes first, as it may be enough for the invisible ones.
        readers.iter().chain(&now.visible).for_each(|&bank| self.note_class(bank));
        readers.iter().filter(is_visible).for_each(|&bank| self.note_target(bank));
        for &bank in readers.iter().filter(|bank| !is_visible(bank)) {
            for side in Side::BOTH {
                self.note_within(now, bank, side, now.state.rate(bank))?;
            }
        }
        Ok(())
    }
}
