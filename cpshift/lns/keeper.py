"""What the master's moves need of a search, whether on a user's model or on a problem file."""

from typing import Any, Protocol

from cpshift.lns.best import Search
from cpshift.lns.loop import Turn
from cpshift.pricing.linked import Linked, Roster


class Keeper(Protocol):
    linked: Linked  # a relaxation of the problem
    search: Search[Any]
    tangled: list[int]  # the rows that something relaxed may bind

    @property
    def step(self) -> float:
        """The least gain in cost that counts."""

    @property
    def roster(self) -> Roster:
        """The best solution's words."""

    def prove(self, bound: float) -> None: ...

    def offer(self, turn: Turn[Any], roster: Roster, base: Roster | None = None) -> bool:
        """Offer words, perhaps found by changing `base`. Returns False if the whole problem refuses them."""
