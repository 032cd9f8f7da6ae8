"""What the neighbourhoods of one search share."""

from dataclasses import dataclass

from cpshift.compiler.earlier import Ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan
from cpshift.lns.best import Score
from cpshift.search.bounds.implicit import Relaxation
from cpshift.search.dp.engine import Engine


@dataclass(eq=False)
class Context:
    instance: Instance
    ties: Ties
    engine: Engine
    backend: str  # "cpsat" or "minizinc"
    solver: str  # MiniZinc's
    relaxation: Relaxation | None = None  # set when the LP ends, if it does
    relaxing: bool = False  # whether the LP is still to end
    dp_turns: int = 0

    def score(self, plan: Plan) -> Score:
        """The cost, changes included. The violation counts people missing from floors, periods over a cap,
        and 1,000 for each illegal tour. The shifts themselves are taken to be legal."""
        return self.engine.score(plan)
