"""Running a command inside this process."""

import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from seqclear import _native
from seqclear._log import Log

# How `processes=` and `--processes` start their workers. With `-m`, a `seqclear.py` in the working
# directory would run instead.
SCRIPT = (sys.executable or "python3", os.path.join(os.path.dirname(__file__), "__main__.py"))

Frame: TypeAlias = tuple[int, list[tuple[str, list[str | bytes | None]]]]


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a search has come. A `progress` callback gets one about ten times a second.

    The callback can raise `StopIteration` to end the search with a partial result.
    """

    done: int
    """How many of the `unit` are done."""
    unit: str
    """`states`, `steps` or `scenarios`."""
    seconds: float
    """The time since the call."""
    proven: tuple[int, int] | None
    """The number of defaults is proven to lie in this range."""
    seen: tuple[int, int] | None
    """The fewest and the most defaults that were found so far."""


Callback: TypeAlias = Callable[[Progress], object]


class UnexpectedError(AssertionError):
    """Another answer than that of `expect=` is proven, so the command would exit 1."""

    result: Any
    """The result that has that answer."""


def call(
    command: str,
    keywords: dict[str, Any],
    progress: Callback | None = None,
    log: Log | None = None,
) -> tuple[str, _native.Reply]:
    """Runs a command with plain keywords, and returns its report and what else it left."""
    log, began = log or Log(), time.monotonic()

    def tick(state: tuple[int, str, Any, Any] | None) -> bool:
        """Returns whether to stop."""
        nonlocal progress
        log.flush()
        if progress is None or state is None:
            return False
        done, unit, proven, seen = state
        seconds = time.monotonic() - began
        try:
            progress(Progress(done=done, unit=unit, seconds=seconds, proven=proven, seen=seen))
        except StopIteration:
            progress = None
            return True
        return False

    with log:
        return _native.call(command, keywords, SCRIPT, tick)
