"""What the LP of the implicit model tells the search."""

from dataclasses import dataclass

from cpshift.graph.symbols import Floats


@dataclass(frozen=True, eq=False)
class Relaxation:
    bound: float  # valid, whatever the accuracy of the LP
    prices: Floats  # [activity, period]: the worth of one more at work, before the activity's rate
    heads: Floats  # [team, day]: the number of shifts in the LP's solution
    # By (team's place, day), for each arc of `duty_graph(instance, team, day)`: its reduced cost. Any roster that
    # uses the arc costs at least `bound` plus this.
    slack: dict[tuple[int, int], Floats]
    flow: dict[tuple[int, int], Floats]  # the same keys and arcs: the LP's solution, summed over teams of like graphs
