% The decomposition of an and/or graph into a flow.

include "cpshift_arcs.mzn";

% k units leave the root. At every other node, as many leave by its arcs as come from the arcs above it.
predicate fzn_cpshift_flow(array[int] of var int: flow, var int: k, array[int, int] of int: graph) =
  let {
    int: arcs = length(flow);
    array[int] of var int: units = flow ++ flow ++ flow ++ [k];
    array[int] of int: node =
      cpshift_column(graph, cpshift_head) ++ cpshift_column(graph, cpshift_left) ++
      cpshift_column(graph, cpshift_right) ++ [1];
  } in
  forall(ends in cpshift_groups(node) where node[min(ends)] > 0)(
    sum(e in ends where e <= arcs)(units[e]) = sum(e in ends where e > arcs)(units[e])
  );

function var int: cpshift_flow_cost(array[int] of var int: flow, array[int, int] of int: graph) =
  sum(a in index_set(flow) where graph[a, cpshift_cost] != 0)(graph[a, cpshift_cost] * flow[a]);
