//! The constants of the methods.

use std::time::Duration;

// ---- The schedule of searches

/// From this many states on, a proof is tried even though all fractions are short.
pub(crate) const PROOF_STATES: u64 = 1000;
/// Fractions this long show that the proofs do not contain a convergence.
pub(crate) const ESCAPED_BITS: usize = 64;

// ---- The symbolic search. A unit of work is one node that an operation expands

/// The estimate of those paths ends after this many edges that were the only choice.
pub(crate) const FORCED_EDGES: usize = 2;
/// The most rates and frozen swaps that may change.
pub(crate) const MOST_SLOTS: usize = 4096;
/// The most values of one of them.
pub(crate) const MOST_VALUES: usize = 256;
/// The longest of them.
pub(crate) const LONGEST_RATE: usize = 1024;
/// How many orderings are followed for the rates that learning starts from.
pub(crate) const RATE_SAMPLES: u64 = 4;
/// The closure of the rates is given up at this many for one bank.
pub(crate) const CLOSED_RATES: usize = 32;
/// The same at a rate this long.
pub(crate) const CLOSED_BITS: usize = 32;
/// The same after this many combinations of rates.
pub(crate) const CLOSURE_TRIES: u64 = 200_000;
/// A table is listed if it takes more combinations: where a target needs a clearing, and where not.
pub(crate) const TABLE_TRIES: [u64; 2] = [1000, 100_000];
/// The most rows of such a table.
pub(crate) const MOST_LISTED: usize = 100_000;
/// The work of trying one combination.
pub(crate) const TRY_WORK: u64 = 5;
/// The work of beginning again with more rates.
pub(crate) const LEARNING_WORK: u64 = 1000;
/// The search for an order keeps at most the square of the number of slots over this.
pub(crate) const BEAM_DIVISOR: u64 = 32;
/// So many of its steps are a unit. It may take as many steps as the attempt has units.
pub(crate) const ORDER_STEPS: u64 = 50;
/// By this factor the nodes at a cut are taken to grow with each unit of its width.
pub(crate) const WIDTH_GROWTH: f64 = 1.125;
/// With a hundred slots or more, one result is remembered for each so much work.
pub(crate) const WORK_PER_RESULT: u64 = 14;
/// Up to this many.
pub(crate) const MOST_RESULTS: u64 = 1 << 23;
/// The nodes at which the garbage is first collected.
pub(crate) const FIRST_COLLECTION: usize = 1 << 23;
/// The work between two polls of the budget.
pub(crate) const WORK_PER_POLL: u64 = 4096;
/// The work for a shorter way to a sampled loop.
pub(crate) const SHORTENING_WORK: u64 = 100_000;
/// Without the reachable states, a way is sought to each of at most this many equilibria.
pub(crate) const DIRECT_ENDSTATES: u64 = 1000;

// ---- Bounds and samples, before a search

/// A sample that need not end is given up after this many sweeps over the banks.
pub(crate) const SAMPLE_SWEEPS: usize = 100;
/// The same at a rate this long.
pub(crate) const SAMPLE_BITS: usize = 4096;
/// The most rounds in which the envelope is shrunk to enclose the endstates.
pub(crate) const ENCLOSING_ROUNDS: usize = 4000;
/// For a large network, the product of those rounds with its size.
pub(crate) const ENCLOSING_WORK: usize = 2_000_000;

// ---- The reduced graph. A change here changes its edges, and needs the next `reduced::VERSION`

/// The most banks that are tried as a persistent set by themselves.
pub(crate) const LONE_CANDIDATES: usize = 32;
/// The most banks that a larger set is grown from.
pub(crate) const SET_SEEDS: usize = 4;
/// A set that outgrows this is given up for all the visible banks of its part.
pub(crate) const LARGEST_SET: usize = 8;
/// A walk ends at about one state in this many, so that walks that meet store the same states.
pub(crate) const WALK_STRIDE: u64 = 256;
/// An edge from a cut ends at one that is this many times as rare.
pub(crate) const STRIDE_GROWTH: u64 = 4;
/// Up to one state in this many.
pub(crate) const LONGEST_STRIDE: u64 = 1 << 15;
/// No edge has more visible steps, which bounds its memory.
pub(crate) const LONGEST_WALK: usize = 1 << 18;
/// An interval of a held envelope that has grown this often goes to the edge of the envelope.
pub(crate) const HELD_GROWTHS: u8 = 3;
/// So does one whose end is this long. It is fixed, as no limit may change an edge.
pub(crate) const HELD_BITS: usize = 16_384;
/// How many forced edges are followed in the hope that the core falls apart.
pub(crate) const SPLIT_LOOKAHEAD: usize = 4;
/// An end of the envelope overshoots its target after this many moves. Also the rounds that undo
/// it.
pub(crate) const EXACT_WIDENINGS: u8 = 8;
/// After this many more, it goes straight to 0 or 1.
pub(crate) const OVERSHOOTS: u8 = 5;
/// Longer ends of the envelope are rounded outward.
pub(crate) const ENVELOPE_BITS: usize = 32;
/// They become multiples of one over this.
pub(crate) const ENVELOPE_GRID: i64 = 1 << 20;
/// A rate this long hints at convergence, and its state is worth a proof.
pub(crate) const CONVERGING_BITS: usize = 16;

// ---- The memo of forced steps, which changes no edge

/// The size of one thread's memo. A table that fills it starts afresh.
pub(crate) const MEMO_BYTES: usize = 16 << 20;
/// The most tables in it. Widening gives the states of one chain a few envelopes in turn.
pub(crate) const MEMO_TABLES: usize = 8;
/// The credit for a step from the memo. Any other earns 1, so a useless memo adds one part in this.
pub(crate) const STEP_CREDIT: i64 = 16;
/// What remembering a step costs in steps, besides the targets that it works out.
pub(crate) const REMEMBERING_STEPS: i64 = 3;
/// The banks that a visit, a new table and a remembered step can pass over in the time of a step.
pub(crate) const BANKS_A_STEP: [i64; 3] = [32, 4, 512];
/// The least credit with which the memo is asked, and the most that it can save up.
pub(crate) const MEMO_CREDIT: [i64; 2] = [1 << 11, 1 << 21];
/// The most guards of one position. One that seldom holds makes room for another.
pub(crate) const MOST_GUARDS: usize = 64;
/// Longer rates seldom come back, and get no code.
pub(crate) const CODED_BITS: usize = 32;
/// The work of noting between two polls of the budget, in inputs of targets.
pub(crate) const NOTING_POLL_WORK: usize = 1 << 14;
/// The steps of a walk between two polls of the budget.
pub(crate) const WALK_POLL_STEPS: usize = 64;

// ---- Proofs of convergence. They cut off states of that graph, so the same holds

/// Algebra is not tried on more moving banks.
pub(crate) const ALGEBRA_BANKS: usize = 40;
/// The work for a proof from the initial state, in products of machine words.
pub(crate) const FIRST_EFFORT: usize = 4_000_000;
/// The same from any other state.
pub(crate) const LATER_EFFORT: usize = 40_000;
/// The rounds of shrinking for each default set that a proof tries.
pub(crate) const CANDIDATE_ROUNDS: usize = 8;
/// Longer ends of intervals that close in on a limit are rounded outward.
pub(crate) const SHRINKING_BITS: usize = 50;
/// They become multiples of one over this.
pub(crate) const SHRINKING_GRID: i64 = 1_000_000_000_000_000;
/// A bank with more rates is taken to have infinitely many.
pub(crate) const FEW_RATES: usize = 8;
/// The most choices of rates for the inputs of one bank.
pub(crate) const RATE_COMBINATIONS: usize = 64;
/// How many earlier rates are traced to show that one is never announced.
pub(crate) const TRACED_RATES: usize = 100;
/// The rounds of the search for weights under which the targets contract.
pub(crate) const WEIGHT_ROUNDS: usize = 200;
/// How many orders of elimination are tried, as one can lead to 0 = 0 where another does not.
pub(crate) const ELIMINATION_ORDERS: u64 = 6;

// ---- Witnesses of an infinite ordering

/// How many of the newest states are tried as the start of an endless run.
pub(crate) const ENDLESS_TRIES: usize = 8;
/// From how many unfair loops a fair one is looked for.
pub(crate) const FAIR_ATTEMPTS: usize = 4;
/// With how many random lists of the banks.
pub(crate) const FAIR_SHUFFLES: u64 = 8;
/// For how many rounds through each list.
pub(crate) const FAIR_ROUNDS: usize = 256;
/// With how many lists of all banks a loop is sought before a symbolic search for one.
pub(crate) const LOOP_SHUFFLES: u64 = 40;
/// With this many times more, that leave some banks out, until there is a loop at all.
pub(crate) const LOOP_SEEKINGS: u64 = 10;
/// With this many times more, to make it fair.
pub(crate) const LOOP_MENDINGS: u64 = 100;
/// The mending starts afresh after this many lists that were no better.
pub(crate) const STALE_MENDINGS: usize = 40;

// ---- Endstates of a product of parts

/// With more endstates than 2 to this power, their distribution is not worked out.
pub(crate) const DISTRIBUTION_BITS: u64 = 512;
/// The most combinations of tied parts that a stopped search lists without ranking them.
pub(crate) const MOST_UNRANKED: usize = 1000;
/// The most combinations of endstates for which the tail's defaults are remembered.
pub(crate) const FACTOR_TABLE: usize = 4096;
/// How many combinations are tried for the lowest and highest rates in the tail.
pub(crate) const TAIL_COMBINATIONS: usize = 1024;
/// The rounds of shrinking for the bound on the endstates that can follow a state.
pub(crate) const PRUNING_ROUNDS: usize = 4;

// ---- The rounds of the engine. These decide the order of the states, and so the witnesses

/// The most words of successors that one round can produce, at first.
pub(crate) const ROUND_WORDS: usize = 1 << 22;
/// A round grows by that with each so many states, as more lookups at once miss the cache less.
pub(crate) const STATES_PER_GROWTH: u64 = 1 << 19;
/// Up to this factor.
pub(crate) const MOST_ROUND_GROWTH: u64 = 6;
/// Rounds grow only in a space with at least this grain, as only cheap states wait on memory.
pub(crate) const CHEAP_GRAIN: usize = 16;
/// A round of fewer states is inserted one state at a time.
pub(crate) const BULK_ROUND: usize = 256;

// ---- Speed and memory alone

/// Into how many shares a round is cut for each thread, to even out their load.
pub(crate) const SHARES_PER_THREAD: usize = 4;
/// About how many successors of a state are looked up, for the size of buffers.
pub(crate) const USUAL_EDGES: usize = 4;
/// With a compact store, a round goes in slices of this many states, to keep its buffers small.
pub(crate) const SLICE_STATES: usize = 32_768;
/// A slice may also be one of this many parts of the store, as larger ones miss the cache less.
pub(crate) const SLICES_OF_STORE: usize = 256;
/// The states of a slice of a round that may reach the limit on states.
pub(crate) const LAST_SLICES: usize = 4096;
const _: () = assert!(SLICE_STATES >= BULK_ROUND && LAST_SLICES >= BULK_ROUND);
/// Groups of banks share a lookup while its key has at most this many bits.
pub(crate) const BLOCK_BITS: u32 = 12;
/// A group is offered to this many of the newest blocks, so that forming them takes linear time.
pub(crate) const OPEN_BLOCKS: usize = 64;
/// The size of one thread's caches of targets.
pub(crate) const CACHE_WORDS: usize = 2 << 20;
/// The size of the cache of costly targets that all threads share.
pub(crate) const SHARED_TARGET_BYTES: usize = 16 << 20;
/// Past this many inputs all banks form one group, as under a clearing rule each reads all
/// upstream.
pub(crate) const MOST_INPUTS: usize = 4_000_000;
/// How many targets a simulation remembers, beyond a few for each bank.
pub(crate) const KNOWN_TARGETS: usize = 1 << 16;
/// How many bits its distinct rates may take together, counting two words more for each.
pub(crate) const SIMULATED_BITS: i64 = 1 << 23;
/// How far its exact arithmetic may run ahead of a plain run's, in operations on short fractions.
pub(crate) const SIMULATION_CREDIT: i64 = 1 << 20;
/// A search that ends sooner is not worth a save: there may be thousands of them.
pub(crate) const BRIEF_SEARCH: Duration = Duration::from_millis(20);
/// How many states are read from a checkpoint at a time.
pub(crate) const LOADED_STATES: usize = 4096;
/// The most states of a path that one message carries.
pub(crate) const PATH_STRETCH: usize = 256;
/// A step of a cluster's search for a loop expands up to this many times the space's grain.
pub(crate) const TRIMMING_GRAINS: usize = 128;
/// It also ends once it has this many words to send.
pub(crate) const TRIMMING_WORDS: usize = 1 << 19;

// ---- Limits

/// Reading the resident size is a system call, so it is done this often at most.
pub(crate) const MEMORY_INTERVAL: Duration = Duration::from_millis(2);
/// How long a stopped search may go on drawing conclusions from the states that it has.
pub(crate) const GRACE: Duration = Duration::from_millis(750);
/// It then has half as long as it ran to write out what it found, within these bounds.
pub(crate) const KEEPING: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(10)];
/// With more banks and contracts than this, one pass over a network takes a noticeable time.
pub(crate) const LARGE_NETWORK: usize = 50_000;
/// The report on such a network takes a second to write. So all grace ends this long after the
/// timeout or an interrupt.
pub(crate) const OVERTIME: Duration = Duration::from_millis(300);
/// A pass over such a network polls after this many banks.
pub(crate) const BANKS_PER_POLL: usize = 4096;
/// The bytes that a partial report may take beyond its limit.
pub(crate) const GRACE_MEMORY: u64 = 24 << 20;
/// How long after the leader's deadline a server ends a round. The leader decides when time is up.
pub(crate) const SERVER_DELAY: Duration = Duration::from_secs(1);

// ---- Branching on fates. Work is in about nanoseconds, counted and not timed

/// How many nodes are expanded side by side. It decides which are visited, so ignores the threads.
pub(crate) const NODE_BATCH: usize = 4;
/// Once a node has cost this much, it is split by the best claim so far.
pub(crate) const PROBING_WORK: u64 = 200_000_000;
/// The same after this many claims in a row that told no more.
pub(crate) const FRUITLESS_CLAIMS: usize = 30;
/// How many leaves are looked for once the bound is stuck, as hints for witnesses.
pub(crate) const HINT_LEAVES: usize = 32;
/// Readers are looked at again if an interval has lost more than this share of its width.
pub(crate) const NOTABLE_SHARE: f64 = 0.02;
/// The same, as an amount.
pub(crate) const NOTABLE_AMOUNT: f64 = 1e-7;
/// The tolerance of the lowest rates before a default, which only have to show who can default.
pub(crate) const ROUGH_TOLERANCE: f64 = 1e-4;
/// Each move of a lower bound on a rate overshoots this much more than its last, so that it ends.
pub(crate) const OVERSHOOT_GROWTH: f64 = 1.02;
/// Among more banks than this it takes debtors first, as a chain would need a pass for each link.
pub(crate) const UNSORTED_BANKS: usize = 2000;
/// Its first moves are exact, which is all that a network without cycles needs.
pub(crate) const EXACT_MOVES: usize = 2;
/// The most times that an upper bound is lowered.
pub(crate) const MOST_MOVES: usize = 2000;
/// The most banks whose order of defaults is tracked. The table grows with the square.
pub(crate) const ORDERED_BANKS: usize = 2048;
/// The most banks for clause learning, in which each core costs a pass over them all.
pub(crate) const CLAUSE_BANKS: usize = 10_000;
/// How often the weights are improved before a proof of contraction is given up.
pub(crate) const CONTRACTION_ROUNDS: usize = 200;

// ---- Witnesses by local search

/// A climber starts afresh after this many orderings without progress, and two more for each move.
pub(crate) const STALE_ORDERINGS: usize = 100;
/// How many shifts lead away from the best ranking for a fresh start.
pub(crate) const KICKS: usize = 4;
/// A default set whose proof has failed this often is taken for no outcome.
pub(crate) const FAILED_PROOFS: u8 = 2;
/// How many orderings one climb proves for a new fate or default set alone.
pub(crate) const SIDE_FINDS: usize = 4;
/// A move that costs one more is kept with a chance that falls from the first to the second.
pub(crate) const ANNEALING_CHANCES: [f64; 2] = [0.4, 0.04];
/// The factor by which it falls, before it starts again.
pub(crate) const COOLING: f64 = 0.99;
/// A move is taken back after this many reactions for each bank, as they may go round in a loop.
pub(crate) const REACTIONS: usize = 4;
/// A smaller correction is put off while priorities choose, or they would choose little else.
pub(crate) const SKETCH_COARSE: f64 = 1e-5;
/// Rates that move less have converged.
pub(crate) const SKETCH_FINE: f64 = 1e-8;
/// A shortfall below this share of a bank's contracts is taken for a rounding error.
pub(crate) const SKETCH_NOISE: f64 = 1e-12;
/// For each bank at risk, how many steps are chosen before all banks take turns.
pub(crate) const CHOSEN_STEPS: usize = 20;
/// In a very large network choosing takes too long, so the turns begin after this much work.
pub(crate) const CHOOSING_WORK: u64 = 100_000_000;
/// An ordering that still moves after this many rounds of turns is taken to have no outcome.
pub(crate) const SKETCH_ROUNDS: usize = 300;
/// The work of a sketch between two polls of the budget.
pub(crate) const POLL_WORK: u64 = 1_000_000;
/// How many rounds of turns may follow the steps that a sketch suggested.
pub(crate) const WITNESS_ROUNDS: usize = 200;
/// The longest fraction with which ties are broken.
pub(crate) const TIE_BITS: usize = 1024;
/// What an exact step costs beside one on intervals.
pub(crate) const EXACT_COST: u64 = 200;
/// How often the box around a limit is grown before its proof is given up.
pub(crate) const BOX_GROWTHS: usize = 60;
/// An end of it that has moved goes this much further, past any rounding error.
pub(crate) const BOX_MARGIN: f64 = 1e-13;
/// Before the speed of convergence is known, it jumps ahead by this share of its first gains.
pub(crate) const FIRST_BOX_JUMP: f64 = 0.125;
/// No jump is more than this many times the last gains.
pub(crate) const LONGEST_BOX_JUMP: f64 = 1e9;
/// How often it is drawn in again, to enclose the limit.
pub(crate) const BOX_NARROWINGS: usize = 500;
/// Exact arithmetic is cheap on fractions up to this long.
pub(crate) const SHORT_BITS: usize = 256;

// ---- Orderings that need not come to rest

/// A random ordering is cut off after this many steps. Its second half shows who defaults.
pub(crate) const RANDOM_STEPS: usize = 2000;
/// In a large network, after this many for each bank at risk.
pub(crate) const RANDOM_STEPS_EACH: usize = 60;
/// At about so many of its late states, what is unpaid is added up for the average.
pub(crate) const UNPAID_LOOKS: u32 = 64;
/// The most rounds of turns before a state has to repeat, or to lie in a box that they keep to.
pub(crate) const TURN_ROUNDS: usize = 1024;
/// Such a box is sought once the rates are back within this of where they were.
pub(crate) const NEAR_RETURN: f64 = 1e-6;
/// It is also sought after this many rounds without a default or recovery, in case they are slow.
pub(crate) const SLOW_ROUNDS: usize = 16;
/// Where plain intervals fail, the numbers of rounds whose slopes are taken together.
pub(crate) const SLOPE_STRIDES: [usize; 3] = [1, 4, 12];
/// The work after which one proof of that kind is given up.
pub(crate) const TURN_PROOF_WORK: u64 = 100_000_000;
/// The work for the figures of a loop's states. With more of them, several are taken together.
pub(crate) const LOOP_FIGURES_WORK: u64 = 5_000_000;
/// A simulation looks for turns to end with after this many steps, or this many for each bank.
pub(crate) const RESTLESS_STEPS: [u64; 2] = [5000, 100];
/// While its rates are exact, the work that may go into that for each of its steps.
pub(crate) const RESTLESS_WORK: u64 = 20;
/// How many orders of turns it tries at a time once they are not.
pub(crate) const SIMULATED_CYCLES: usize = 8;

// ---- `outcomes`

/// Under a precision, no reduced search is tried with more banks at risk whose rates are fractions.
pub(crate) const ROUNDED_BANKS: usize = 24;
/// Nor is one where rates may converge and are long, if more banks than this depend on each other.
pub(crate) const TANGLED_BANKS: usize = 6;

// ---- `equilibria`

/// The rounds of shrinking for a case at a time.
pub(crate) const CASE_ROUNDS: usize = 64;
/// For a large network, the product of those rounds with its size.
pub(crate) const CASE_WORK: usize = 500_000;
/// A case that is too large for algebra is still split on this many references.
pub(crate) const FEW_REFERENCES: usize = 6;
/// Longer ends of a case's intervals are rounded outward.
pub(crate) const CASE_BITS: usize = 60;
/// They become multiples of one over this.
pub(crate) const CASE_GRID: i64 = 1 << 60;
/// The work for eliminating in a non-linear case, and again for finding roots.
pub(crate) const ROOTS_EFFORT: usize = 400_000;
/// How many boxes are tried in the hope of ruling such a case out.
pub(crate) const BOXES: usize = 128;
/// For a large network, their product with its size.
pub(crate) const BOX_WORK: usize = 20_000;
/// A box is left whole at a width of one over this.
pub(crate) const NARROW_BOX: i64 = 1 << 40;
/// How often the interval from 0 to 1 is halved around an irrational root.
pub(crate) const ROOT_HALVINGS: u32 = 48;
/// A constraint is given whole weights if this factor is enough.
pub(crate) const LARGEST_SCALE: u32 = 1000;

// ---- Shares of the time, among several answers. One that runs out leaves its answer incomplete

/// For one independent part of the network. The rest is for later parts, and what follows them.
pub(crate) const PART_SHARE: f64 = 0.7;
/// For any, early, late and adaptive timing, each of the time that is then left.
pub(crate) const TIMING_SHARES: [f64; 4] = [0.5, 0.4, 0.6, 0.9];
/// For the parts that have nothing to do with the bank.
pub(crate) const REST_SHARE: f64 = 0.3;
