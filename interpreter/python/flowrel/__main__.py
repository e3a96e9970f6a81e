"""The `flowrel` command that pip installs. It hands over to the program, which the wheel holds."""

import os
import signal
import sys
from pathlib import Path
from typing import NoReturn


def main() -> NoReturn:
    program = Path(__file__).resolve().parent / "bin" / "flowrel"
    if not program.exists():
        sys.exit("this copy of the package holds no program; pip install gives one that does")
    # Python ignores these, and a program that it starts would go on ignoring them.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(program, ["flowrel", *sys.argv[1:]])


if __name__ == "__main__":
    main()
