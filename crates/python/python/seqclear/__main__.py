"""The `seqclear` command, which is also `python -m seqclear`."""

import signal
import sys

from seqclear import _call, _native


def main() -> int:
    # Python's handler would only set a flag that nothing reads. The command installs its own.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["seqclear", *sys.argv[1:]], _call.SCRIPT)


if __name__ == "__main__":
    sys.exit(main())
