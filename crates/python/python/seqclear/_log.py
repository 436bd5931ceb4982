"""What the command would write to standard error goes to the logger `seqclear`."""

import logging
from types import TracebackType

from seqclear import _native

_LOGGER = logging.getLogger("seqclear")


class Log:
    """Passes on the lines of the native work in its `with` block.

    One that `is_muted` drops the warnings, for work that repeats what has given them.
    """

    def __init__(self, *, is_muted: bool = False) -> None:
        self._is_muted = is_muted
        # A sweep would give the same warning for each scenario.
        self._warnings: set[str] = set()

    def flush(self) -> None:
        for level, line in _native.take_log(_LOGGER.getEffectiveLevel()):
            if level >= logging.WARNING and self._is_muted:
                continue
            if line not in self._warnings:
                _LOGGER.log(level, "%s", line)
            if level >= logging.WARNING:
                self._warnings.add(line)

    def __enter__(self) -> None:
        self.flush()

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.flush()
