"""What the LP of the implicit model tells the search."""

from dataclasses import dataclass

from cpshift.graph.symbols import Floats


@dataclass(frozen=True, eq=False)
class Relaxation:
    bound: float  # valid, whatever the accuracy of the LP
    prices: Floats  # [activity, period]: the worth of one more at work, before the activity's rate
    cap_prices: Floats  # of one more unit under each cap
    shifts: float  # their number in the LP's solution
    # By (team's place, day), for each arc of `duty_graph(instance, team, day)`: its reduced cost. Any roster that
    # uses the arc costs at least `bound` plus this.
    slack: dict[tuple[int, int], Floats]
