//! Every setting, with its purpose, its default and the range that tests draw from.

use super::GraphTuning;

super::draw::settings! {
    /// The switches and thresholds of the methods.
    pub struct Tuning;

    // ---- The driver's methods, each with a switch

    /// Whether a network in which no swap matters is cleared without a search.
    has_debts_only: bool = true;
    /// Whether exact intervals bound the endstates, and rule out conditions.
    has_intervals: bool = true;
    /// Whether a few exact orderings are followed.
    has_samples: bool = true;
    /// Whether every state is visited, unless that was asked for.
    has_full_search: bool = true;
    /// Whether the reduced search runs.
    has_reduced_search: bool = true;
    /// Whether the symbolic search runs, unless it was asked for.
    has_symbolic_search: bool = true;
    /// Whether bounds and witnesses close in on the counts.
    has_closing: bool = true;
    /// Whether each bank's fate is looked into.
    has_fates: bool = true;
    /// Whether orderings that never come to rest are sought, and bounded.
    has_long_run: bool = true;

    // ---- When they are due. Work is in about nanoseconds, counted and not timed

    /// The work of the full search of a small network, which is that of 100,000 states.
    small_search: u64 = 10_000_000, 100..=20_000;
    /// Up to this many banks and contracts, that search is made even for an optional fact.
    small_network: usize = 2000, 0..=30;
    /// The work of a state of the reduced search.
    state_work: u64 = 20_000, 1..=20_000;
    /// Bounding the endstates of this many banks and contracts costs as much as such a state.
    pass_contracts: usize = 40, 1..=40;
    /// That search tries a proof at this many states, and at four times as many.
    first_pause: u64 = 20, 1..=20;
    /// Its first turn ends after this many such tries.
    first_tries: u32 = 4, 1..=2;
    /// The work of expanding a node of a decision diagram.
    node_work: u64 = 80, 1..=80;
    /// How many nodes the usual attempt of the symbolic search may expand.
    symbolic_nodes: u64 = 5_000_000, 20..=100_000;
    /// How many paths the reduced graph must seem to have for an attempt to go ahead of it.
    many_paths: u64 = 200, 1..=4;
    /// From this many states that it seems to have, the attempts come sooner still.
    many_states: u64 = 20_480, 1..=4;
    /// A first round of bounds and witnesses may evaluate every bank this often.
    first_round: u64 = 64, 1..=64;
    /// Once a bound is stuck, climbers give up after this many orderings without a better witness.
    climbing_patience: u64 = 50_000, 0..=500;
    /// The work of a method that has a fixed amount, such as that for all banks' fates.
    fixed_work: u64 = 400_000_000, 0..=1_000_000;
    /// The most work for bounds that an answer can do without.
    optional_work: u64 = 2_000_000_000, 0..=1_000_000;
    /// The most exact orderings that are sampled.
    samples: u64 = 16, 1..=16;
    /// The polls of the budget that the first may make, and again all the others.
    sample_polls: u64 = 200_000, 0..=1000;
    /// The states that may be looked at, with repeats, for the outcomes of smaller loops.
    loop_looks: usize = 50_000_000, 0..=100;
    /// Past this product of the defaults and their largest cycle, a clearing vector may be enclosed.
    most_solved: usize = 30_000, 0..=10;
    /// The states at which a full search makes its store compact.
    compact_states: u64 = 500, 1..=4;

    // ---- The memo of forced steps, which changes no edge

    /// Whether a walk takes forced steps from the memo.
    has_memo: bool = true;
    /// A walk asks the memo only after this many steps, as each visit costs a pass over the banks.
    memo_after: usize = 32, 0..=2;
    /// The credit that each step without the memo earns it. One from the memo earns 16.
    memo_allowance: i64 = 1, 100..=10_000;
    /// The least credit with which the memo is asked.
    memo_credit: i64 = 1 << 11, 0..=2;
    /// The most guards of one position. One that seldom holds makes room for another.
    memo_guards: usize = 64, 1..=4;

    // ---- The reduced search

    /// The settings that decide its graph.
    graph: GraphTuning = GraphTuning::default();
    /// From this many states on, a proof is tried even though all fractions are short.
    proof_states: u64 = 1000, 0..=100;
    /// Fractions this long show that the proofs do not contain a convergence.
    escaped_bits: usize = 64, 4..=64;
    /// How many of the newest states are tried as the start of an endless run.
    endless_tries: usize = 8, 0..=8;
    /// The rounds of shrinking for the bound on the endstates that can follow a state.
    pruning_rounds: usize = 4, 0..=16;
    /// The most combinations of endstates for which the shared tail's defaults are remembered.
    factor_table: usize = 4096, 0..=16;
    /// How many combinations are tried for the lowest and highest rates in that tail.
    tail_combinations: usize = 1024, 1..=8;

    // ---- Speed and memory alone

    /// Whether targets are worked out in machine integers where a bank's amounts allow.
    has_whole_targets: bool = true;
    /// Whether a full search may keep its states in a compact store.
    has_compact_store: bool = true;
    /// Whether the threads of a full search share the targets that were costly to work out.
    has_shared_targets: bool = true;
    /// The size of each cache: a thread's targets, those that are shared, and a thread's memo.
    cache_bytes: usize = 16 << 20, 0..=1 << 16;
    /// Groups of banks share a lookup while its key has at most this many bits.
    block_bits: u32 = 12, 0..=16;
    /// The longest rate that is likely to come back, and so gets a code in a memo or a closure.
    recurring_bits: usize = 32, 0..=8;

    // ---- The rounds of the engine. These decide the order of the states, and so the witnesses

    /// The most words of successors that one round can produce, at first.
    round_words: usize = 1 << 22, 1..=1000;
    /// A round grows by that with each so many states, as more lookups at once miss the cache less.
    states_per_growth: u64 = 1 << 19, 1..=100;
    /// A round of fewer states is inserted one state at a time.
    bulk_round: usize = 256, 1..=16;
    /// With a compact store, a round goes in slices of this many states, to keep its buffers small.
    slice_states: usize = 32_768, 1..=16;

    // ---- The symbolic search. A unit of work is one node that an operation expands

    /// The closure of the rates is given up at this many for one bank. They are then learnt.
    closed_rates: usize = 32, 1..=8;
    /// The same after this many combinations of rates.
    closure_tries: u64 = 200_000, 1..=1000;
    /// How many orderings are followed for the rates that learning starts from.
    rate_samples: u64 = 4, 0..=4;
    /// A table is listed if it takes more combinations, or a hundredth of them under a clearing.
    table_tries: u64 = 100_000, 10..=1000;
    /// The nodes at which the garbage is first collected.
    first_collection: usize = 1 << 23, 1..=1000;
    /// The most results of operations that are remembered.
    most_results: u64 = 1 << 23, 1024..=4096;
    /// The work between two polls of the budget.
    work_per_poll: u64 = 4096, 1..=256;
    /// The work for a shorter way to a sampled loop.
    shortening_work: u64 = 100_000, 0..=10_000;
    /// After this much work, no more endstates are listed than the answer needs.
    listing_work: u64 = 2_000_000, 0..=100;
    /// Without the reachable states, a way is sought to each of at most this many equilibria.
    direct_endstates: u64 = 1000, 0..=4;
    /// Whether states that differ only in frozen values that cannot matter are one.
    has_merging: bool = true;
    /// Boolean banks that read each other in a group of this many go to it before the reduced search.
    tangled_banks: usize = 12, 2..=6;
    /// The work for a fair loop, besides three times that for the reachable states.
    fairness_work: u64 = 400_000, 0..=10_000;

    // ---- Bounds. Work is in about nanoseconds, counted and not timed

    /// The most rounds in which the envelope is shrunk to enclose the endstates.
    enclosing_rounds: usize = 4000, 0..=100;
    /// How often the weights are improved before a proof of contraction is given up.
    contraction_rounds: usize = 200, 0..=8;
    /// Whether a bank's contracts are netted by the rate that they read.
    has_netting: bool = true;
    /// The most banks whose order of defaults is tracked. The table grows with the square.
    ordered_banks: usize = 2048, 0..=6;
    /// Among more banks than this debtors go first, as a chain would need a pass for each link.
    unsorted_banks: usize = 2000, 0..=6;
    /// How many banks usually make the core, whose lists of defaults are all looked at.
    core_banks: usize = 12, 0..=4;
    /// The most triangles of banks whose order of defaults gets clauses from the start.
    order_triangles: usize = 200_000, 0..=10;
    /// The most work for a shorter reason why intervals rule out a model.
    shortening_reasons: u64 = 20_000_000, 0..=10_000;

    // ---- Witnesses by local search

    /// Whether the equilibria of a Boolean network are searched for hints.
    has_annealing: bool = true;
    /// A climber starts afresh after this many orderings without progress, and two more for each move.
    stale_orderings: usize = 100, 0..=10;
    /// For each bank at risk, how many steps of a sketch are chosen before all banks take turns.
    chosen_steps: usize = 20, 0..=4;
    /// A sketch that still moves after this many rounds of turns is taken to have no outcome.
    sketch_rounds: usize = 300, 1..=64;
    /// Whether a witness is followed on intervals, before it is followed exactly.
    has_interval_witnesses: bool = true;
    /// How many rounds of turns may follow the steps that a sketch suggested.
    witness_rounds: usize = 200, 0..=16;
    /// The longest fraction with which ties are broken, and turns are followed.
    tie_bits: usize = 1024, 1..=64;
    /// How often the box around a limit or a loop is drawn in.
    box_narrowings: usize = 500, 0..=16;

    // ---- Orderings that need not come to rest

    /// The most rounds of turns before a state has to repeat, or to lie in a box that they keep to.
    turn_rounds: usize = 1024, 1..=64;
    /// Such a box is sought after this many rounds without a default or recovery.
    slow_rounds: usize = 16, 1..=16;
    /// Whether the slopes of whole rounds are tried where plain intervals fail.
    has_slopes: bool = true;
    /// The work after which one proof of that kind is given up.
    turn_proof_work: u64 = 100_000_000, 0..=1_000_000;
    /// The work for the figures of a loop's states. With more of them, several are taken together.
    loop_figures_work: u64 = 5_000_000, 1..=1000;
    /// From how many unfair loops of a reduced search a fair one is looked for.
    fair_attempts: usize = 4, 0..=4;
    /// For how many rounds through each list of the banks.
    fair_rounds: usize = 256, 1..=16;
    /// With how many lists of all banks a loop is sought before a symbolic search for one.
    loop_shuffles: u64 = 40, 0..=4;

    // ---- `simulate`

    /// Whether targets are kept as running totals, where they are linear in the rates.
    has_ledger: bool = true;
    /// How many bits the ledger's distinct rates may take together, counting two words more for each.
    ledger_bits: i64 = 1 << 23, 0..=2000;
    /// How far its exact arithmetic may run ahead of a plain run's, in operations on short fractions.
    ledger_credit: i64 = 1 << 20, 0..=100;
    /// A simulation looks for turns to end with after this many steps.
    restless_steps: u64 = 5000, 1..=50;
    /// In a large network, after this many for each bank at risk.
    restless_steps_each: u64 = 100, 0..=4;

    // ---- `equilibria`

    /// Whether a cycle of debts is solved by the model's clearing, and not as equations.
    has_clearing: bool = true;
    /// The rounds of shrinking for a case at a time.
    case_rounds: usize = 64, 1..=16;
    /// A case that is too large for algebra is still split on this many references.
    few_references: usize = 6, 0..=3;
    /// The work for eliminating in a non-linear case, and again for finding roots.
    roots_effort: usize = 400_000, 0..=10_000;
    /// How many boxes are tried in the hope of ruling such a case out.
    boxes: usize = 128, 0..=16;
    /// From this many banks on, a part with few rates is solved by decision diagrams.
    diagram_banks: usize = 8, 1..=4;
}
