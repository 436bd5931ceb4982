//! The banks and contracts of the paper's small figures.

use seqclear_model::Network;

use super::figures::{INFINITE, Plan};
use super::maxsat::titled;
use crate::{Figure, GadgetError, Goal, chain, quadratic};

/// The paper's example clause, with a branching gadget for each variable.
fn clause(title: &str, goal: Goal) -> Result<Network, GadgetError> {
    titled(title, 4, &[vec![1, 3, -4]], goal)
}

pub(super) static FIGURES: &[Figure] = &[
    Figure {
        name: "fig01a-three-banks",
        plan: Plan::Listed {
            title: "Figure 1a: three banks",
            banks: "u v w",
            assets: &[("u", 2), ("v", 1)],
            debts: &[("u", "v", 2), ("u", "w", 2)],
            swaps: &[("w", "v", "u", 2)],
        },
    },
    Figure {
        name: "fig01b-fractional",
        plan: Plan::Listed {
            title: "Figure 1b: fractional rates",
            banks: "u v w",
            assets: &[("u", INFINITE), ("v", 1)],
            debts: &[("v", "w", 3), ("w", "u", 2)],
            swaps: &[("u", "v", "w", 1)],
        },
    },
    Figure {
        name: "fig02-two-bank-loop",
        plan: Plan::Listed {
            title: "Figure 2: an infinite loop",
            banks: "source u v",
            assets: &[("source", INFINITE)],
            debts: &[("u", "v", 1), ("v", "source", 1)],
            swaps: &[("source", "u", "v", 1)],
        },
    },
    Figure {
        name: "fig03-branching",
        plan: Plan::Listed {
            title: "Figure 3: the branching gadget",
            banks: "source u v sink",
            assets: &[("source", INFINITE)],
            debts: &[("u", "sink", 1), ("v", "sink", 1)],
            swaps: &[("source", "u", "v", 1), ("source", "v", "u", 1)],
        },
    },
    Figure {
        name: "fig04-unreachable",
        plan: Plan::Listed {
            title: "Figure 4: an equilibrium that no ordering reaches",
            banks: "source u v sink w",
            assets: &[("source", INFINITE)],
            debts: &[("u", "sink", 1)],
            swaps: &[("source", "u", "v", 1), ("v", "sink", "w", 1), ("w", "sink", "v", 1)],
        },
    },
    Figure {
        name: "fig05-stop-at-will",
        plan: Plan::Listed {
            title: "Figure 5: a loop that one bank can stop",
            banks: "source u v w sink",
            assets: &[("source", INFINITE)],
            debts: &[("u", "v", 1), ("v", "source", 1), ("w", "sink", 1)],
            swaps: &[("source", "u", "v", 1), ("source", "u", "w", 1)],
        },
    },
    Figure {
        name: "fig06-first-update-decides",
        plan: Plan::Listed {
            title: "Figure 6: the first update decides whether it ends",
            banks: "source w1 w2 sink u v",
            assets: &[("source", INFINITE)],
            debts: &[("w2", "sink", 1), ("w1", "u", 1), ("u", "v", 1), ("v", "sink", 1)],
            swaps: &[("source", "w1", "w2", 1), ("source", "w2", "w1", 1), ("source", "u", "v", 1)],
        },
    },
    Figure { name: "fig07-chain-10", plan: Plan::Built(|| chain(10)) },
    Figure {
        name: "fig08-clause-fewest",
        plan: Plan::Built(|| {
            clause("Figure 8: a clause that defaults unless satisfied", Goal::Fewest)
        }),
    },
    Figure {
        name: "fig09-clause-most",
        plan: Plan::Built(|| clause("Figure 9: a clause that defaults if satisfied", Goal::Most)),
    },
    Figure {
        name: "fig10-early-default",
        plan: Plan::Listed {
            title: "Figure 10: defaulting early pays",
            banks: "source v1 v2 w2 sink u1 u2 w1",
            assets: &[("source", INFINITE)],
            debts: &[("v1", "sink", 1), ("v2", "sink", 1)],
            swaps: &[
                ("source", "v1", "v2", 1),
                ("source", "v1", "w2", 1),
                ("source", "u1", "u2", 1),
                ("u1", "sink", "v2", 1),
                ("u1", "sink", "w1", 1),
                ("w1", "sink", "u1", 1),
                ("source", "v2", "v1", 1),
                ("source", "v2", "w1", 1),
                ("source", "u2", "u1", 1),
                ("u2", "sink", "v1", 1),
                ("u2", "sink", "w2", 1),
                ("w2", "sink", "u2", 1),
            ],
        },
    },
    Figure {
        name: "fig11-convergence",
        plan: Plan::Listed {
            title: "Figure 11: convergence without end",
            banks: "u v w sink",
            assets: &[],
            debts: &[("u", "v", 1), ("v", "w", 1), ("w", "u", 1), ("u", "sink", 1)],
            swaps: &[],
        },
    },
    Figure {
        name: "fig12-smart-convergence",
        plan: Plan::Listed {
            title: "Figure 12: convergence even under smart updates",
            banks: "v u sink",
            assets: &[("v", 2)],
            debts: &[("v", "u", 1), ("u", "sink", 2)],
            swaps: &[("v", "sink", "u", 4)],
        },
    },
    Figure { name: "fig13-quadratic-3", plan: Plan::Built(|| quadratic(3)) },
    Figure {
        name: "fig14-early-default-monotone",
        plan: Plan::Listed {
            title: "Figure 14: defaulting early pays in the monotone model",
            banks: "w source v1 v2 sink u1 u2",
            assets: &[("source", INFINITE), ("w", 3)],
            debts: &[("v1", "sink", 4), ("v2", "sink", 1), ("w", "v1", 3)],
            swaps: &[
                ("source", "v1", "v2", 1),
                ("source", "v2", "v1", 4),
                ("w", "sink", "u1", 6),
                ("source", "u1", "u2", 1),
                ("source", "u2", "u1", 1),
                ("u1", "sink", "v2", 1),
                ("u2", "sink", "v1", 1),
            ],
        },
    },
    Figure {
        name: "fig15-stable-bit",
        plan: Plan::Listed {
            title: "Figure 15: the stable bit",
            banks: "v1 v2 sink",
            assets: &[],
            debts: &[],
            swaps: &[("v1", "sink", "v2", 1), ("v2", "sink", "v1", 1)],
        },
    },
    // `z1` and `z2` stand for banks outside the gadget. A shock makes them default.
    Figure {
        name: "fig16-resettable-bit",
        plan: Plan::Listed {
            title: "Figure 16: the resettable bit",
            banks: "source v1 v2 sink z1 z2",
            assets: &[("source", INFINITE), ("z1", 1), ("z2", 1)],
            debts: &[("z1", "sink", 1), ("z2", "sink", 1)],
            swaps: &[
                ("v1", "sink", "v2", 1),
                ("v2", "sink", "v1", 1),
                ("source", "v1", "z1", 1),
                ("source", "v2", "z1", 1),
                ("v1", "sink", "z2", 1),
                ("v2", "sink", "z2", 1),
            ],
        },
    },
    Figure {
        name: "fig17-state",
        plan: Plan::Listed {
            title: "Figure 17: the state gadget",
            banks: "source u w v1 v2 sink z1 z2",
            assets: &[("source", INFINITE), ("z1", 1), ("z2", 1)],
            debts: &[("u", "sink", 1), ("w", "sink", 1), ("z1", "sink", 1), ("z2", "sink", 1)],
            swaps: &[
                ("source", "u", "z1", 1),
                ("u", "sink", "z2", 1),
                ("source", "w", "u", 2),
                ("v1", "sink", "w", 1),
                ("v1", "sink", "v2", 1),
                ("v2", "sink", "v1", 1),
            ],
        },
    },
];
