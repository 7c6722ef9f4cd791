"""The command `schemaglot`, also as `python -m schemaglot`."""

import signal
import sys

from . import _native


def main() -> None:
    # Python would only note a Ctrl-C, and act on it once the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.run_command(["schemaglot", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
