//! Explores every order in which the banks of a financial network can announce defaults.
//!
//! A network is read by [`formats`], built with [`model`] or taken from [`gadgets`]. [`explore`]
//! analyses it, and [`report`] renders the result. Here each of two banks is rescued by the other's
//! default, so whichever announces first is the one that defaults:
//!
//! ```
//! use seqclear::explore::{Options, Verdict, explore};
//! use seqclear::formats::parse_network;
//! use seqclear::model::Model;
//! use seqclear::report::explore::Detail;
//! use seqclear::report::{self, Scenario};
//!
//! let text = r#"(
//!     banks: [(name: "source", assets: "inf"), (name: "u"), (name: "v"), (name: "sink")],
//!     debts: [(debtor: "u", creditor: "sink"), (debtor: "v", creditor: "sink")],
//!     swaps: [
//!         (debtor: "source", creditor: "u", reference: "v"),
//!         (debtor: "source", creditor: "v", reference: "u"),
//!     ],
//! )"#;
//! let scenario = Scenario::new(parse_network(text, None, "example")?, Model::reversible());
//!
//! let found = explore(&scenario.network, &scenario.model, &Options::default());
//! assert_eq!(found.stabilizes, Verdict::Always);
//! assert_eq!(found.endstates.len(), 2);
//!
//! let mut page = Vec::new();
//! report::explore::text(&mut page, &scenario, &found, Detail::Screen)?;
//! let page = String::from_utf8(page)?;
//! assert!(page.starts_with("1 of 4 banks defaults, and the order decides which."));
//! print!("{page}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The crates below also export what only the program needs. This list is what users can rely on.

/// Networks of debts and swaps, the update rules, and single steps in exact numbers.
pub mod model {
    #[doc(inline)]
    pub use seqclear_model::{
        Assets, BalanceSheet, Bank, BankId, BankImpact, Baseline, Comparison, Condition, Debt,
        DefaultCosts, Expectation, Impact, Interrupted, Loss, Model, ModelError, Network,
        NetworkBuilder, NetworkError, Number, OutsideSwap, ParseNumberError, Reference,
        ReferenceId, ReplayError, Rule, Run, Stabilizes, State, Stress, Swap, System,
    };
}

/// One function for each question about a network, with its options and its answer.
pub mod explore {
    #[doc(inline)]
    pub use seqclear_explore::{
        explore, optimize, outcomes, race, reach, simulate, simulate_with, strategy, sweep,
    };

    // What a question takes.
    #[doc(inline)]
    pub use seqclear_explore::{
        Engine, Goal, InputError, Limits, Monitor, Options, OutcomeOptions, Pick, Progress,
        RaceError, RaceOptions, Reduce, Scheduler, Search, Shock, SimulationOptions, SweepError,
        SweepOptions, resident_size,
    };

    // Its answer.
    #[doc(inline)]
    pub use seqclear_explore::{
        Exploration, Optimum, Outcomes, Race, Reach, Simulation, Strategy, Sweep,
    };

    // The parts of answers.
    #[doc(inline)]
    pub use seqclear_explore::{
        Accounts, Announcement, Arrival, AtRest, BankGroup, BankOutcomes, BankOutlook, Basis,
        Causes, Cycle, DefaultRates, Defaults, EnclosedDefaults, EnclosedSheet, EnclosedState,
        Endless, Endstate, Extreme, Fate, Guarantee, Harm, Loop, Observed, OtherOutcomes, Outcome,
        OutcomeExtreme, OutcomeKind, Outlook, Parting, Prospect, Ranges, Rate, ReachMethod, Repeat,
        Split, Spread, StateGraph, StateNode, StopReason, Summary, SweepRow, Timing, Verdict, Way,
        Witness,
    };

    /// The clearing vectors of a network, and which of them an ordering can reach.
    pub mod equilibria {
        #[doc(inline)]
        pub use seqclear_explore::equilibria::{
            Check, Constraint, Continuum, Equilibria, Equilibrium, Mismatch, Ranges, Reach,
            Relation, Unsolved, check, find,
        };
    }
}

/// Network files, spreadsheets and conditions.
pub mod formats {
    #[doc(inline)]
    pub use seqclear_formats::{
        Blanks, Column, DecimalMark, Encoding, Format, Import, ImportOptions, Interbank, Layout,
        LossOptions, Losses, Negative, NetworkFile, ReadError, Rows, Scenarios, SeniorLiabilities,
        Table, import, parse_condition, parse_network, read_losses, read_network,
    };
}

/// The paper's networks, seeded random ones, and the gadgets to build your own.
pub mod gadgets {
    #[doc(inline)]
    pub use seqclear_gadgets::{
        Bit, Branching, Circuit, Condition, ConditionGadget, Figure, GadgetError, Goal,
        MachineState, StateGadget, TuringMachine, add_swaps, best_time, branching, chain,
        core_periphery, counter, counter_with_reset_weight, dealers, exact_steps, maxsat,
        quadratic, turing,
    };
}

/// The program's reports: a module for each question, with a function for each format.
///
/// A report may panic on an answer that was found for another network than its scenario's.
pub mod report {
    #[doc(inline)]
    pub use seqclear_report::{Scenario, Setup};

    /// A picture of a network.
    pub mod draw {
        #[doc(inline)]
        pub use seqclear_report::draw::{Ends, dot, svg};
    }

    /// Equilibria, and the test of given rates.
    pub mod equilibria {
        #[doc(inline)]
        pub use seqclear_report::equilibria::{check_json, check_text, json, text};
    }

    /// An exploration.
    pub mod explore {
        #[doc(inline)]
        pub use seqclear_report::explore::{Detail, html, json, text};
    }

    /// An optimum.
    pub mod optimize {
        #[doc(inline)]
        pub use seqclear_report::optimize::{json, text};
    }

    /// The outcomes of all fair orderings.
    pub mod outcomes {
        #[doc(inline)]
        pub use seqclear_report::outcomes::{csv, dot, html, json, svg, text};
    }

    /// A race.
    pub mod race {
        #[doc(inline)]
        pub use seqclear_report::race::{json, text};
    }

    /// Whether a condition can hold.
    pub mod reach {
        #[doc(inline)]
        pub use seqclear_report::reach::{json, text};
    }

    /// A simulation, written while it runs.
    pub mod simulate {
        #[doc(inline)]
        pub use seqclear_report::simulate::Report;
    }

    /// A bank's strategy.
    pub mod strategy {
        #[doc(inline)]
        pub use seqclear_report::strategy::{json, text};
    }

    /// A sweep over shocks.
    pub mod sweep {
        #[doc(inline)]
        pub use seqclear_report::sweep::{csv, html, json, text};
    }
}

/// Runs the examples of the manual's page.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/reference/rust.md")]
struct ManualPage;
