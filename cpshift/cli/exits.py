"""Exit statuses, and the remarks that go to standard error."""

import sys

from cpshift.io.printable import printable

NO_ROSTER = 1
BAD_INPUT = 2


def notice(text: str) -> None:
    print(*map(printable, text.split("\n")), sep="\n", file=sys.stderr, flush=True)
