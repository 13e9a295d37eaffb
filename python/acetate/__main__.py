"""The `acetate` command."""

import signal
import sys

from . import _native


def main() -> int:
    # The command clears up after Ctrl-C by itself.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["acetate", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
