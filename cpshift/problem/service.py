"""Demand that is counted in contacts, and the service that they are to get."""

from dataclasses import dataclass

from cpshift.graph.symbols import Floats


@dataclass(frozen=True)
class Service:
    """`level` of the contacts are to be answered `within` so many seconds."""

    level: float
    within: float
    shrinkage: float = 0.0  # the share of the people rostered who are not there to answer
    max_occupancy: float | None = None  # the most work offered per person who is
    patience: float | None = None  # the mean seconds until a waiting contact hangs up. None: nobody does


@dataclass(frozen=True, eq=False)
class Traffic:
    """Each array has an entry per period."""

    contacts: Floats
    handle_time: Floats  # the mean, in seconds. It means nothing where there are no contacts
    period: float  # in seconds

    @property
    def load(self) -> Floats:
        """In erlangs: the people that the contacts would keep busy without a pause."""
        return self.contacts * self.handle_time / self.period
