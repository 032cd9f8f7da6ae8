"""What the neighbourhoods of one search share."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from cpshift.compiler.earlier import Ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan
from cpshift.languages.automaton import Automaton
from cpshift.lns.best import Score
from cpshift.lns.loop import Neighbourhood
from cpshift.search.bounds.implicit import Relaxation
from cpshift.search.dp.engine import Engine

if TYPE_CHECKING:
    from cpshift.search.design.sketching import Sketcher


@dataclass(eq=False)
class Context:
    instance: Instance
    ties: Ties
    engine: Engine
    backend: str  # "cpsat" or "minizinc"
    solver: str  # MiniZinc's
    lap: Automaton | None = None  # of a rotation that CP-SAT can take as a circulation
    sketcher: "Sketcher | None" = None  # where the start was its design
    relaxation: Relaxation | None = None  # set when the LP ends, if it does
    relaxing: bool = False  # whether the LP is still to end
    has_master: bool = False  # whether all the moves of the master over whole tours have joined the search
    beside_master: list[tuple[Neighbourhood[Plan], float]] = field(default_factory=list)  # with the shares then
    dp_turns: int = 0
    type_rows: dict[tuple[int, ...], Any] = field(default_factory=dict)  # of that master, by the places of their teams

    def give_way(self) -> None:
        """Leave most of the time to the master over whole tours, which is exact for this problem."""
        self.has_master = True
        for neighbourhood, share in self.beside_master:
            neighbourhood.share = share

    def score(self, plan: Plan) -> Score:
        """The cost, changes included. The violation counts the units by which links are missed,
        and 1,000 for each illegal tour. The shifts themselves are taken to be legal."""
        return self.engine.score(plan)
