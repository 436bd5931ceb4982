"""The types of the results, and of their parts. Only the analyses make them.

Each key of a command's `--json` report is an attribute, with `from_` for `from`. Rates and amounts
are Fractions, counts are ints, and lists are tuples.
"""

from seqclear.results._conditions import Announcement, Check, CheckedFile, Expectation, Race, Reach
from seqclear.results._endstates import BankBounds, Bounds, Exploration, Extreme, Optimum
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
    BankOutcomes,
    BankTimes,
    Observed,
    Outcome,
    OutcomeExtreme,
    Outcomes,
    Ranges,
    Scenario,
    SetTimes,
    Sweep,
    Unpaid,
)
from seqclear.results._parts import Change, Endless, Loop, State, Through
from seqclear.results._record import Record
from seqclear.results._result import Result
from seqclear.results._strategy import Payoff, Prospect, Strategy

__all__ = [
    "Announcement",
    "BankBounds",
    "BankOutcomes",
    "BankTimes",
    "Bounds",
    "Change",
    "Check",
    "CheckedFile",
    "Constraint",
    "Continuum",
    "Endless",
    "Equilibria",
    "Equilibrium",
    "Expectation",
    "Exploration",
    "Extreme",
    "Loop",
    "Mismatch",
    "Observed",
    "Optimum",
    "Outcome",
    "OutcomeExtreme",
    "Outcomes",
    "Payoff",
    "Position",
    "Prospect",
    "Race",
    "Ranges",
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
    "State",
    "Step",
    "Strategy",
    "Sweep",
    "Through",
    "Unpaid",
    "Unsolved",
]
