//! The updatable banks, kept so that a scheduler finds the next one without a scan.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use seqclear_model::{BankId, Rng};

use super::Scheduler;

/// The banks that wait to announce.
#[derive(Clone)]
pub(super) struct Agenda {
    waiting: Vec<bool>,
    order: Order,
}

#[derive(Clone)]
enum Order {
    Queue(Queue),
    Urn(Urn),
    Priorities(Priorities),
}

impl Agenda {
    pub(super) fn new(scheduler: &Scheduler, banks: usize) -> Self {
        let order = match scheduler {
            Scheduler::FirstCome => Order::Queue(Queue::new(banks)),
            Scheduler::Random(seed) => Order::Urn(Urn::new(*seed, banks)),
            Scheduler::Priority(first) => Order::Priorities(Priorities::new(first, banks)),
        };
        Self { waiting: vec![false; banks], order }
    }

    /// Notes whether a bank is updatable. One that already waits keeps its place.
    #[inline]
    pub(super) fn set(&mut self, bank: BankId, updatable: bool) {
        let bank = bank.index();
        if std::mem::replace(&mut self.waiting[bank], updatable) == updatable {
            return;
        }
        match (&mut self.order, updatable) {
            (Order::Queue(queue), true) => queue.push(bank),
            (Order::Queue(queue), false) => queue.remove(bank),
            (Order::Urn(urn), true) => urn.push(bank),
            (Order::Urn(urn), false) => urn.remove(bank),
            (Order::Priorities(priorities), true) => priorities.push(bank),
            (Order::Priorities(_), false) => {}
        }
    }

    /// The bank whose turn it is. It waits until [`Self::set`] says otherwise.
    #[inline]
    pub(super) fn choose(&mut self) -> Option<BankId> {
        let bank = match &mut self.order {
            Order::Queue(queue) => queue.iter().next(),
            Order::Urn(urn) => urn.draw(),
            Order::Priorities(priorities) => priorities.first(&self.waiting),
        };
        bank.map(BankId::new)
    }

    /// The banks that wait, in the order of declaration.
    pub(super) fn banks(&self) -> Vec<BankId> {
        (0..self.waiting.len()).filter(|&bank| self.waiting[bank]).map(BankId::new).collect()
    }

    /// Whether it will choose as `earlier` did for ever, given that the state is the same.
    pub(super) fn goes_on_like(&self, earlier: &Self) -> bool {
        match (&self.order, &earlier.order) {
            (Order::Queue(now), Order::Queue(then)) => now.iter().eq(then.iter()),
            (Order::Urn(now), Order::Urn(then)) => now.rng == then.rng && now.banks == then.banks,
            (Order::Priorities(_), Order::Priorities(_)) => true,
            _ => false,
        }
    }
}

/// A ring of links through the waiting banks and one extra entry, so that any bank can leave.
#[derive(Clone)]
struct Queue {
    next: Vec<usize>,
    previous: Vec<usize>,
    end: usize,
}

impl Queue {
    fn new(banks: usize) -> Self {
        Self { next: vec![banks; banks + 1], previous: vec![banks; banks + 1], end: banks }
    }

    fn push(&mut self, bank: usize) {
        let last = std::mem::replace(&mut self.previous[self.end], bank);
        self.next[last] = bank;
        (self.previous[bank], self.next[bank]) = (last, self.end);
    }

    fn remove(&mut self, bank: usize) {
        let (before, after) = (self.previous[bank], self.next[bank]);
        (self.next[before], self.previous[after]) = (after, before);
    }

    fn iter(&self) -> impl Iterator<Item = usize> {
        let mut at = self.end;
        std::iter::from_fn(move || {
            at = self.next[at];
            (at != self.end).then_some(at)
        })
    }
}

#[derive(Clone)]
struct Urn {
    rng: Rng,
    banks: Vec<usize>,
    positions: Vec<usize>,
}

impl Urn {
    fn new(seed: u64, banks: usize) -> Self {
        Self { rng: Rng::with_seed(seed), banks: Vec::new(), positions: vec![0; banks] }
    }

    fn push(&mut self, bank: usize) {
        self.positions[bank] = self.banks.len();
        self.banks.push(bank);
    }

    fn remove(&mut self, bank: usize) {
        let position = self.positions[bank];
        self.banks.swap_remove(position);
        if let Some(&moved) = self.banks.get(position) {
            self.positions[moved] = position;
        }
    }

    /// A forced step leaves the generator alone, so a loop of such steps shows as a repeat.
    fn draw(&mut self) -> Option<usize> {
        match self.banks.len() {
            0 | 1 => self.banks.first().copied(),
            banks => Some(self.banks[self.rng.u64(..banks as u64) as usize]),
        }
    }
}

/// A heap of ranks. A bank that stops waiting is dropped only when it comes to the top.
#[derive(Clone)]
struct Priorities {
    ranks: Vec<usize>,
    heap: BinaryHeap<Reverse<(usize, usize)>>,
    in_heap: Vec<bool>,
}

impl Priorities {
    fn new(first: &[BankId], banks: usize) -> Self {
        let mut ranks = vec![first.len(); banks];
        for (rank, bank) in first.iter().enumerate().rev() {
            if let Some(own) = ranks.get_mut(bank.index()) {
                *own = rank;
            }
        }
        Self { ranks, heap: BinaryHeap::new(), in_heap: vec![false; banks] }
    }

    fn push(&mut self, bank: usize) {
        if !std::mem::replace(&mut self.in_heap[bank], true) {
            self.heap.push(Reverse((self.ranks[bank], bank)));
        }
    }

    fn first(&mut self, waiting: &[bool]) -> Option<usize> {
        loop {
            let &Reverse((_, bank)) = self.heap.peek()?;
            if waiting[bank] {
                return Some(bank);
            }
            self.heap.pop();
            self.in_heap[bank] = false;
        }
    }
}
