//! The forced steps that are known under one context.
//!
//! A long run passes through the same few *positions* again and again: these banks are visible,
//! with these targets, and that one steps next. Which position follows depends on a few more banks,
//! and is remembered under a [`Guard`] on those. While guards hold, a walk goes from position to
//! position without any arithmetic. It takes the very steps that it would have worked out.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use seqclear_model::{BankId, Bounds, Number};

use super::Context;
use super::reads::{Cell, FAILED, Guard, Reads};
use super::walk::Walker;
use super::walk_state::WalkState;
use crate::algebra::Side;
use crate::support::Stopped;

/// About what a table takes for each bank, and for each position with its spare room.
const BANK_BYTES: usize = 400;
const POSITION_BYTES: usize = 400;
const AT_HOME: &str = "the walker has given the reads back";

/// What is remembered under one context. Without freezing, the envelope decides the context.
pub(super) struct Table {
    pub(super) envelope: Bounds,
    /// None while the walker notes its reads.
    reads: Option<Box<Reads>>,
    positions: IndexMap<Key, Position, FxBuildHasher>,
    pub(super) bytes: usize,
    /// The steps that it has seen, by which [`Reads::stepped_at`] is told.
    clock: u64,
    /// The banks whose readers have not been retargeted since their step.
    stepped: Vec<BankId>,
}

/// The bank that steps next, and the visible banks with their targets.
type Key = (BankId, Vec<(BankId, Number)>);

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

impl Sequel {
    fn bytes(&self) -> usize {
        2 * size_of::<Self>() + self.guard.bytes() + size_of_val(&*self.flipped)
    }
}

impl Table {
    pub(super) fn new(context: &Context) -> Self {
        Self {
            envelope: context.envelope.clone(),
            reads: Some(Box::new(Reads::new(context))),
            positions: IndexMap::default(),
            bytes: context.envelope.low.len() * BANK_BYTES,
            clock: 0,
            stepped: Vec::new(),
        }
    }

    /// Brings the cells into line with a walk, and gives its position.
    pub(super) fn enter(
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
    pub(super) fn position(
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
        let bytes = POSITION_BYTES + visible.capacity() * size_of::<(BankId, Number)>();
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
    pub(super) fn step(&mut self, walker: &Walker, now: &mut WalkState, at: usize) -> BankId {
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
    pub(super) fn sequel(&mut self, at: usize) -> Option<usize> {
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

    /// Works out the intervals, the targets, and the visible and failed banks after the steps so far.
    pub(super) fn catch_up(
        &mut self,
        walker: &mut Walker,
        now: &mut WalkState,
    ) -> Result<(), Stopped> {
        let (cells, context) = (&self.reads.as_ref().expect(AT_HOME).cells, walker.context);
        let mut has_stepped = vec![false; cells.len()];
        self.stepped.retain(|bank| !std::mem::replace(&mut has_stepped[bank.index()], true));
        self.stepped.iter().for_each(|&bank| now.restore(bank));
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
    pub(super) fn choose(
        &mut self,
        walker: &mut Walker,
        now: &mut WalkState,
        stepped: BankId,
    ) -> Result<(Option<BankId>, Guard, usize), Stopped> {
        walker.reads = self.reads.take();
        let forced = walker.note_retargeting(now, stepped).and_then(|()| walker.forced(now));
        self.reads = walker.reads.take();
        let reads = self.reads.as_mut().expect(AT_HOME);
        now.visible.iter().for_each(|&bank| reads.note(bank, FAILED));
        let (guard, work) = reads.guard();
        Ok((forced?, guard, work))
    }

    /// After [`Self::choose`], so that the cells still have the failed banks from before it.
    pub(super) fn remember(
        &mut self,
        now: &WalkState,
        from: usize,
        guard: Guard,
        position: usize,
        most_guards: usize,
    ) {
        let cells = &mut self.reads.as_mut().expect(AT_HOME).cells;
        let has_flipped =
            |it: &BankId| (cells[it.index()] & FAILED != 0) != now.failed.contains(it);
        let flipped: Box<[BankId]> = now.visible.iter().copied().filter(has_flipped).collect();
        flipped.iter().for_each(|bank| cells[bank.index()] ^= FAILED);
        let sequel = Sequel { guard, flipped, position };
        self.bytes += sequel.bytes();
        let sequels = &mut self.positions[from].sequels;
        if sequels.len() == most_guards {
            self.bytes -= sequels.pop().map_or(0, |sequel| sequel.bytes());
        }
        sequels.push(sequel);
    }
}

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
