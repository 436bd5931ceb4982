//! The settings that a checkpoint and a cluster depend on.

super::draw::settings! {
    /// The settings that decide the states and the edges of a search. A checkpoint stores those, and
    /// the processes of a cluster have to agree on them, so both always use the defaults. Changing a
    /// default needs the next `reduced::VERSION`.
    pub struct GraphTuning;

    // ---- The full graph

    /// Whether a step is left out if the search takes it and the last one in the other order.
    has_sleep_sets: bool = true;
    /// Past this many inputs all banks form one group, as under a clearing rule each reads all upstream.
    most_inputs: usize = 4_000_000, 0..=30;

    // ---- The reduced graph

    /// Whether the network is split into independent parts.
    has_parts: bool = true;
    /// How many forced edges are followed in the hope that the core falls apart.
    split_lookahead: usize = 4, 0..=8;
    /// Whether only the steps of a persistent set are taken, and not all of a part's.
    has_persistent_sets: bool = true;
    /// The most banks that are tried as a persistent set by themselves.
    lone_candidates: usize = 32, 0..=3;
    /// The most banks that a larger set is grown from.
    set_seeds: usize = 4, 0..=8;
    /// A set that outgrows this is given up for all the visible banks of its part.
    largest_set: usize = 8, 2..=4;
    /// A walk ends at about one state in 2 to this power, so that walks that meet store the same states.
    stride_bits: u32 = 8, 0..=4;
    /// No edge has more visible steps, which bounds its memory.
    longest_walk: usize = 1 << 18, 1..=32;
    /// An interval of a held envelope that has grown this often goes to the edge of the envelope.
    held_growths: u8 = 3, 0..=6;
    /// An end of the envelope overshoots its target after this many moves. Also the rounds that undo it.
    exact_widenings: u8 = 8, 0..=4;
    /// Longer ends of the envelope are rounded outward.
    envelope_bits: usize = 32, 1..=16;

    // ---- Proofs of convergence, which cut off states of that graph

    /// Whether it is proven that no endstate can follow a state.
    has_convergence_proofs: bool = true;
    /// Whether a loss that goes round a cycle for ever is such a proof, ahead of any algebra.
    has_cascade_proofs: bool = true;
    /// A rate this long hints at convergence, and its state is worth a proof.
    converging_bits: usize = 16, 0..=16;
    /// Algebra is not tried on more moving banks, here or for equilibria.
    algebra_banks: usize = 40, 0..=8;
    /// The work for a proof from the initial state, in products of machine words. Any other state
    /// has a hundredth.
    proof_effort: usize = 4_000_000, 0..=1_000_000;
    /// The rounds of shrinking for each default set that a proof tries.
    candidate_rounds: usize = 8, 1..=8;
    /// A bank with more rates is taken to have infinitely many.
    few_rates: usize = 8, 1..=4;
    /// How many earlier rates are traced to show that one is never announced.
    traced_rates: usize = 100, 0..=8;
}
