//! The constants that decide which method runs when.

use std::time::Duration;

// ---- The schedule of searches

/// The states of the first trial. Up to here run lengths are worked out unasked, too.
pub(crate) const SMALL_TRIAL: u64 = 100_000;
/// The states of the trial beside a crowded reduced search, whose states cost hundreds of these.
pub(crate) const MEDIUM_TRIAL: u64 = 30_000_000;
/// Past this many banks and contracts, a trial has fewer states in proportion.
pub(crate) const TRIAL_SIZE: u64 = 200;
/// The longest rate in a trial. Longer ones hint at a space without end.
pub(crate) const TRIAL_BITS: usize = 256;
/// With more defaults, a network of debts is not worth a trial for its run lengths.
pub(crate) const FEW_DEFAULTS: usize = 8;
/// A reduced search pauses to try a proof at this many states, and at four times as many.
pub(crate) const FIRST_PAUSE: u64 = 20;
/// The pause at which a search whose paths keep meeting is crowded. It must be one of them.
pub(crate) const CROWDED: u64 = 20_480;
const _: () = assert!(
    (CROWDED / FIRST_PAUSE).is_power_of_two()
        && (CROWDED / FIRST_PAUSE).ilog2().is_multiple_of(2)
        && CROWDED.is_multiple_of(FIRST_PAUSE)
);
/// The pause after which a reduced search has earned the long symbolic attempt.
pub(crate) const LARGE_SEARCH: u64 = 4 * 4 * CROWDED;

// ---- The symbolic search. A unit of work is one node that an operation expands

/// The work of each attempt. The schedule makes the first two, and a user's request all.
pub(crate) const SYMBOLIC_WORK: [u64; 3] = [5_000_000, 200_000_000, u64::MAX];
/// The work of a glance, which costs little even beside a short reduced search.
pub(crate) const GLANCE_WORK: u64 = 250_000;
/// How many paths the reduced graph must seem to have for an attempt to go ahead of it.
pub(crate) const SYMBOLIC_PATHS: u64 = 200;
/// A glance also needs it to seem to have this many states, unless the network is favoured.
pub(crate) const GLANCE_STATES: u64 = 320;
/// With at most this many banks that can default, all at 0 or 1, each attempt comes a turn sooner.
pub(crate) const FAVOURED_BANKS: usize = 128;
/// Where the first attempt has the answer but not the reachable states, the work of counting them.
pub(crate) const COUNTING_WORK: u64 = 25_000_000;
/// With more bits than this in a state, that work would seldom suffice.
pub(crate) const COUNTED_BITS: usize = 56;
/// Under a lower limit on states, which counts nodes too, the schedule makes no attempt.
pub(crate) const SYMBOLIC_STATES: u64 = 1_000_000;

// ---- Conditions

/// The states of the reduced search before random orderings have their turn.
pub(crate) const SEEKING_START: u64 = 1000;
/// The polls of the budget that those orderings may make together, which is about their steps.
pub(crate) const SEEKING_POLLS: u64 = 20_000;
/// The states of each question of `race` at first: whether an endstate is still within reach.
pub(crate) const RACE_STATES: u64 = 500;
/// Those questions that stay open get this many times more, again and again.
pub(crate) const RACE_GROWTH: u64 = 8;
/// The states of each search in the first round of `check`, which is to find a failure soon.
pub(crate) const QUICK_CHECK: u64 = 2000;

// ---- Bounds and samples, before a search

/// The most orderings that are sampled.
pub(crate) const SAMPLES: u64 = 16;
/// Sampling ends after this many orderings in a row that give nothing new.
pub(crate) const FRUITLESS_SAMPLES: u64 = 4;
/// The polls of the budget that all samples after the first may make.
pub(crate) const SAMPLING_POLLS: u64 = 200_000;
/// Their product with the bits of the first sample's longest rate, as a poll costs more with those.
pub(crate) const SAMPLING_WORK: u64 = 500_000_000;
/// From this size on, bounds and samples are worked out side by side.
pub(crate) const TWO_THREAD_SIZE: usize = 2000;

// ---- The scout, which only adds to a report that stays incomplete

/// A search that is over sooner than this is not disturbed.
pub(crate) const SCOUT_DELAY: Duration = Duration::from_millis(250);
/// The longest that a scout takes.
pub(crate) const SCOUT_TIME: Duration = Duration::from_secs(3);
/// The same as a share of the timeout.
pub(crate) const SCOUT_SHARE: f64 = 0.6;
/// Its work, times the square of that of evaluating every bank: under 1 ms for a figure.
pub(crate) const SCOUT_WORK: u64 = 30;

// ---- Networks in which no swap matters

/// Past this product of the defaults and their largest cycle, exact rates take seconds to hours.
pub(crate) const MOST_SOLVED: usize = 1_000_000;
/// Up to this many defaults times the root of the network's size, an exact solve by itself is faster
/// than finding the defaults on intervals first.
pub(crate) const QUICK_SOLVE_DEFAULTS: usize = 2;

// ---- Witnesses of an infinite ordering

/// The polls of the budget that all of them may make, which is about their turns.
pub(crate) const LOOP_POLLS: u64 = 2_000_000;

// ---- Speed and memory alone

/// The states at which a full search makes its store compact: in a small trial, which often ends
/// soon and would have to change back, and otherwise.
pub(crate) const COMPACT_STATES: [u64; 2] = [10_000, 500];
/// The store becomes plain again for witnesses of more steps in all, as each step scans a shard.
pub(crate) const MOST_SCANS: usize = 20_000;

// ---- Limits

/// About how long it takes to copy a bank into a row of a sweep, and to write its name.
pub(crate) const LISTING_TIME: Duration = Duration::from_nanos(200);

// ---- Orderings that need not come to rest

/// Orders of turns are tried until this many have given no better witness: before a loop is known,
/// and after.
pub(crate) const TURNS_PATIENCE: [u64; 2] = [4000, 25_000];
/// The most work for all of them, likewise.
pub(crate) const TURNS_WORK: [u64; 2] = [1_000_000_000, 3_000_000_000];
/// The most work for branching on the fates of every ordering.
pub(crate) const LONG_RUN_BRANCHING: u64 = 400_000_000;

// ---- Closing in on the counts

/// The climbers for each goal.
pub(crate) const CLIMBERS: u64 = 4;
/// A first round's work is that of evaluating every bank this often. It doubles in each round.
pub(crate) const FIRST_ROUND: u64 = 64;
/// Up to this work, so that results reach the user soon.
pub(crate) const LONGEST_ROUND: u64 = 200_000_000;
/// A climber spends the work of evaluating every bank this often on a hint.
pub(crate) const HINT_WORK: u64 = 2000;
/// The work that a round of clause learning is given for each conflict.
pub(crate) const CONFLICT_WORK: u64 = 10_000;
/// Once the bound is stuck, climbers give up after this many orderings without a better witness.
pub(crate) const CLIMBING_PATIENCE: u64 = 50_000;
/// After a tenth of that they get this much less, and leave the rest to branching.
pub(crate) const SLOWDOWN: u64 = 2;
/// The work for all banks' fates together.
pub(crate) const FATES_WORK: u64 = 400_000_000;
/// How many fates are looked into side by side. It decides what is found, so ignores the threads.
pub(crate) const FATE_BATCH: usize = 4;
/// The work for the ranges of the banks' figures.
pub(crate) const RANGES_WORK: u64 = 50_000_000;
/// The most nodes whose figures are joined for them.
pub(crate) const RANGES_NODES: usize = 64;
/// A witness is enclosed once its exact replay has cost this many bits of changed targets.
pub(crate) const EXACT_WORK: usize = 20_000_000;

// ---- `outcomes`

/// Up to this many banks and contracts, a trial of the full search goes first.
pub(crate) const OUTCOME_TRIAL_SIZE: usize = 2000;
/// How many endstates a search lists, in which to look for default sets.
pub(crate) const OUTCOME_ENDSTATES: usize = 1000;
/// What a state of the reduced search costs, in the work of branching.
pub(crate) const STATE_WORK: u64 = 20_000;
/// After this much work on the counts the fates are looked into, in case a limit comes first.
pub(crate) const FATES_AFTER: u64 = 400_000_000;
/// The states of the first reduced search.
pub(crate) const FIRST_SEARCH: u64 = 1000;
/// The states of the last trial of the full search, for the outcomes of loops.
pub(crate) const LOOP_TRIAL: u64 = 3_000_000;
/// Neither that nor a large reduced search is made for loops once a rate has been longer than this.
pub(crate) const LOOP_TRIAL_BITS: usize = 8;
/// The states that may be looked at, with repeats, for the outcomes of smaller loops.
pub(crate) const FAIR_LOOPS_WORK: usize = 50_000_000;
/// With the counts of all orderings proven, those at rest get no more rounds after this much work.
pub(crate) const AT_REST_WORK: u64 = 2_000_000_000;
/// How many random orderings are followed by default.
pub(crate) const DEFAULT_SAMPLES: u64 = 200;
/// The most work for them: where every ordering is known to come to rest, and where not.
pub(crate) const SAMPLES_WORK: [u64; 2] = [15_000_000, 400_000_000];
/// So many have the larger of those in any case.
pub(crate) const FEW_SAMPLES: u64 = 16;
/// How many of them are followed side by side.
pub(crate) const SAMPLE_BATCH: u64 = 256;
/// How many orders of turns are tried for a witness of one's outcome.
pub(crate) const SAMPLE_CYCLES: usize = 20;
/// The work for such witnesses, besides those of the extremes and of the commonest outcome.
pub(crate) const SAMPLE_PROOFS_WORK: u64 = 50_000_000;

// ---- `optimize`

/// The first turn of the search of states, in polls of its budget.
pub(crate) const TURN_POLLS: u64 = 10_000;
/// More for each bank and contract.
pub(crate) const TURN_POLLS_BY_SIZE: u64 = 10;
/// The longest rate in such a turn, which keeps its polls about equally costly.
pub(crate) const TURN_BITS: usize = 1024;
/// Up to this many banks and contracts, a short search then asks whether every ordering ends.
pub(crate) const ENDING_SIZE: usize = 20_000;
/// The first turn of branching on fates.
pub(crate) const TURN_WORK: u64 = 100_000_000;
/// Each turn is this many times as long as the last.
pub(crate) const TURN_GROWTH: u64 = 3;
/// Where rates stay short and no clauses are learnt, branching on fates ends at a turn this long.
pub(crate) const LAST_TURN_WORK: u64 = 1_000_000_000;
/// Where they grow long, the turns shift towards branching on fates by this factor each.
pub(crate) const LONG_RATES_SHIFT: u64 = 20;

// ---- `equilibria`

/// Up to this many banks and contracts, a small search decides first what is reachable.
pub(crate) const REACH_SIZE: usize = 200;
/// The states of that search.
pub(crate) const REACH_STATES: u64 = 2000;
/// The longest rate in it.
pub(crate) const REACH_BITS: usize = 512;
/// How many endstates are looked at for one that is no equilibrium.
pub(crate) const LOOKED_AT: usize = 256;

// ---- `strategy`

/// How many orderings are sampled for each timing.
pub(crate) const TIMING_SAMPLES: u64 = 4;
/// One that need not end is given up after this many steps for each bank.
pub(crate) const TIMING_SAMPLE_STEPS: usize = 100;
/// The polls of the budget that they may make together.
pub(crate) const TIMING_SAMPLING_POLLS: u64 = 100_000;
/// A search pauses at this many states, and then each time that they have doubled.
pub(crate) const TIMING_PAUSE: u64 = 32;
/// While fractions grow, a bank on a cycle may take this many rates for each bank and contract.
pub(crate) const TIMING_RATES: usize = 12;
/// Once an ordering is known to be infinite, one rate each is enough past this many states each.
pub(crate) const TIMING_STATES: usize = 100;
/// Where the full search gave up so, a reduced one has this many states in which to find a proof.
pub(crate) const LAST_CHANCE: u64 = 1000;

// ---- Bank tables

/// The most endstates that are listed for exact figures, times the size of the network.
pub(crate) const TABLE_LISTING_WORK: usize = 20_000_000;
/// The same for the states that are visited to find the frozen swaps.
pub(crate) const TABLE_SEARCH_WORK: usize = 200_000_000;
/// The same for the endstates whose losses a report works out one by one.
pub(crate) const LOSSES_WORK: usize = 5_000_000;

// ---- Shares of the time, among several answers. One that runs out leaves its answer incomplete

/// The longest that is spent on turning a table's bounds into exact figures.
pub(crate) const TABLE_TIME: Duration = Duration::from_secs(10);
/// A search's share of that. The rest is for what it finds.
pub(crate) const TABLE_SHARE: f64 = 0.7;
/// For the search that decides which equilibria are reachable. The rest is for its endstates.
pub(crate) const REACH_SHARE: f64 = 0.9;
/// The most for that search where only unsolved cases are open, which no search makes up for.
pub(crate) const UNSOLVED_TIME: Duration = Duration::from_secs(5);
/// For the samples of one timing.
pub(crate) const TIMING_SAMPLING_SHARE: f64 = 0.1;
/// A scenario of a sweep may take one over this of the whole, if its share would be less.
pub(crate) const SCENARIO_SHARE: u32 = 20;
/// On its first try it has this part of an equal share, so that the hard ones get most of the time.
pub(crate) const FIRST_TRY_SHARE: f64 = 0.25;

// ---- Shared by the schedule and a method

/// The estimate of the reduced graph's paths ends after this many edges that were the only choice.
pub(crate) const FORCED_EDGES: usize = 2;
/// Exact arithmetic is cheap on fractions up to this long.
pub(crate) const SHORT_BITS: usize = 256;
/// A sample that need not end is given up after this many sweeps over the banks.
pub(crate) const SAMPLE_SWEEPS: usize = 100;
/// The same at a rate this long.
pub(crate) const SAMPLE_BITS: usize = 4096;
/// For one independent part of the network. The rest is for later parts, and what follows them.
pub(crate) const PART_SHARE: f64 = 0.7;
/// For any, early, late and adaptive timing, each of the time that is then left.
pub(crate) const TIMING_SHARES: [f64; 4] = [0.5, 0.4, 0.6, 0.9];
/// For the parts that have nothing to do with the bank.
pub(crate) const REST_SHARE: f64 = 0.3;
