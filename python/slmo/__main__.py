"""The `slmo` command."""

import sys

from ._native import run


def main() -> int:
    return run(["slmo", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
