"""What Rust's `#[must_use]` does, for calls that look as if they changed their object."""

import opcode
import sys

from seqclear._native import Error


def refuse_if_unused(kind: str, depth: int = 2) -> None:
    """Raises if the call that is in progress `depth` frames up is a statement by itself."""
    try:
        frame = sys._getframe(depth)
    except ValueError:
        return
    code = frame.f_code.co_code
    # Python has no word for this but the instruction that follows the call.
    names = (opcode.opname[code[at]] for at in range(frame.f_lasti, len(code), 2))
    rest = (name for name in names if name != "CACHE")
    # Python 3.11 makes a call in two instructions, and may be at either, or in their caches.
    if next(names) == "PRECALL":
        next(rest)
    if next(rest, None) == "POP_TOP":
        raise Error(
            f"a {kind} never changes, and this statement throws away the new one that it makes; "
            f"keep that, as in `{kind} = ...`"
        )
