"""Sizes past which cpshift refuses, rather than run out of time or memory."""

from cpshift.errors import InputError

FILE_BYTES = 50_000_000
DAYS = 731
CELLS = 20_000_000  # periods times activities
STAFF = 10_000
ACTIVITIES = 1_000
HEADS = 1_000_000  # demand in one period
COST = 10**12
SHEET_CELLS = 5_000_000
RULES = 1_000_000  # quota days and spans of time in a problem
NESTING = 100
WORD_LENGTH = 20_000
STATES = 100_000
ARCS = 20_000_000


def refuse_above(limit: int, size: float, what: str) -> None:
    """Raise InputError if `size`, a number of `what`, is past the limit."""
    if size > limit:
        raise InputError(f"too many {what}: the limit is {limit:,}")
