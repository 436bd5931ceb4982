"""Explores every order in which the banks of a financial network can announce defaults.

Each command of `seqclear` that analyses a network is a function here, and its flags are keyword
arguments:

>>> import seqclear
>>> found = seqclear.explore(seqclear.generate.chain(banks=10), model="monotone")
>>> found.stabilizes, found.fewest.count, found.most.count
('always', 1, 6)
"""

from seqclear import _native, generate, results
from seqclear._analyses import (
    check,
    equilibria,
    explore,
    optimize,
    outcomes,
    race,
    reach,
    replay,
    simulate,
    strategy,
    sweep,
)
from seqclear._call import Progress, UnexpectedError
from seqclear._draw import draw
from seqclear._graphs import from_networkx
from seqclear._matrix import from_matrix
from seqclear._native import (
    Bit,
    Branching,
    Circuit,
    Condition,
    ConditionGadget,
    Error,
    MachineState,
    StateGadget,
)
from seqclear._network import Network, load, loads
from seqclear._rows import Bank, Debt, Reference, Swap
from seqclear._tables import from_tables

__version__: str = _native.VERSION

__all__ = [
    "Bank",
    "Bit",
    "Branching",
    "Circuit",
    "Condition",
    "ConditionGadget",
    "Debt",
    "Error",
    "MachineState",
    "Network",
    "Progress",
    "Reference",
    "StateGadget",
    "Swap",
    "UnexpectedError",
    "check",
    "draw",
    "equilibria",
    "explore",
    "from_matrix",
    "from_networkx",
    "from_tables",
    "generate",
    "load",
    "loads",
    "optimize",
    "outcomes",
    "race",
    "reach",
    "replay",
    "results",
    "simulate",
    "strategy",
    "sweep",
]
