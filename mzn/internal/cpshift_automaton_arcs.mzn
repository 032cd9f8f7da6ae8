% An automaton as an and/or graph.

include "cpshift_arcs.mzn";
include "cpshift_layers.mzn";

% Each state before each position is a node; before the first there is only the root.
function array[int, int] of int: cpshift_automaton_arcs(array[int] of set of int: domains, int: start,
                                                        set of int: accepting, array[int] of int: from,
                                                        array[int] of int: symbol, array[int] of int: to,
                                                        array[int] of int: cost) =
  let {
    int: n = length(domains);
    set of int: states = cpshift_hull(from ++ to ++ [start]);
    array[int] of set of int: live = cpshift_layers(domains, {start}, accepting, from, symbol, to);
  } in cpshift_table(
    if n = 0 /\ start in accepting then [1, 0, 0, 0, 0, 0, 0] else [
      cell | i in 1..n, t in live[i], cell in [
        if i = 1 then 1 else i * card(states) + from[t] - min(states) endif,
        if i = n then 0 else (i + 1) * card(states) + to[t] - min(states) endif,
        0, cost[t], symbol[t], i - 1, 1,
      ]
    ] endif);
