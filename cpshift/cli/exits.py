"""Exit statuses, and the remarks that go to standard error."""

import sys

from cpshift.io.printable import printable_lines

NO_ROSTER = 1
BAD_INPUT = 2


def notice(text: str) -> None:
    print(printable_lines(text), file=sys.stderr, flush=True)
