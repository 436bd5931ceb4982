"""The types of the results, and of their parts. Only the analyses make them.

Each key of a command's `--json` report is an attribute, with `from_` for `from`. Rates and amounts
are Fractions, counts are ints, and lists are tuples.
"""

from seqclear.results._conditions import Announcement, Check, CheckedFile, Expectation, Race, Reach
from seqclear.results._endstates import (
    BankBounds,
    Bounds,
    Exploration,
    Extreme,
    Optimum,
    OtherOutcomes,
)
from seqclear.results._equilibria import (
    Constraint,
    Continuum,
    Equilibria,
    Equilibrium,
    Mismatch,
    RateCheck,
    Unsolved,
)
from seqclear.results._orderings import Position, RateChange, Repeat, Replay, Simulation, Step
from seqclear.results._outcomes import (
    AtRest,
    BankOutcomes,
    BankTimes,
    CountTimes,
    Observed,
    OutcomeAccounts,
    OutcomeExtreme,
    Outcomes,
    Ranges,
    SetTimes,
    Spread,
    Tally,
    Unpaid,
)
from seqclear.results._parts import Accounts, Change, Endless, Loop, Outcome, State, Through
from seqclear.results._record import Record
from seqclear.results._result import Result, Terms
from seqclear.results._strategy import Payoff, Prospect, Strategy
from seqclear.results._sweep import Harm, RangesAtRest, Scenario, Sweep

__all__ = [
    "Accounts",
    "Announcement",
    "AtRest",
    "BankBounds",
    "BankOutcomes",
    "BankTimes",
    "Bounds",
    "Change",
    "Check",
    "CheckedFile",
    "Constraint",
    "Continuum",
    "CountTimes",
    "Endless",
    "Equilibria",
    "Equilibrium",
    "Expectation",
    "Exploration",
    "Extreme",
    "Harm",
    "Loop",
    "Mismatch",
    "Observed",
    "Optimum",
    "OtherOutcomes",
    "Outcome",
    "OutcomeAccounts",
    "OutcomeExtreme",
    "Outcomes",
    "Payoff",
    "Position",
    "Prospect",
    "Race",
    "Ranges",
    "RangesAtRest",
    "RateChange",
    "RateCheck",
    "Reach",
    "Record",
    "Repeat",
    "Replay",
    "Result",
    "Scenario",
    "SetTimes",
    "Simulation",
    "Spread",
    "State",
    "Step",
    "Strategy",
    "Sweep",
    "Tally",
    "Terms",
    "Through",
    "Unpaid",
    "Unsolved",
]
