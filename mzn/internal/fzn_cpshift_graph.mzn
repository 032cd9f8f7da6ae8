% One word of an and/or graph. Unit propagation on the flow removes every symbol that no word supports.

include "cpshift_whole.mzn";
include "fzn_cpshift_flow.mzn";

predicate fzn_cpshift_cost_graph(array[int] of var int: x, array[int, int] of int: graph, var int: cost,
                                 var bool: active) =
  if length(x) = 0 \/ not cpshift_solver_keeps_whole(true) then cpshift_spelt_by_flow(x, graph, cost, active)
  elseif mzn_in_root_context(active) then cpshift_whole_graph(x, array1d(graph), active, cost)
  else cpshift_spelt_by_flow(x, graph, cost, active)
  endif;

% If `active`, one unit of flow spells x, and `cost` is that of its arcs. If not, nothing flows.
predicate cpshift_spelt_by_flow(array[int] of var int: x, array[int, int] of int: graph, var int: cost,
                                var bool: active) =
  let {
    set of int: symbols = cpshift_symbols(graph);
    array[int, int] of set of int: writers = cpshift_writers(graph, length(x), cpshift_hull([s | s in symbols]));
    array[1..length(graph) div 7] of var 0..1: flow;
  } in
  fzn_cpshift_flow(flow, active, graph) /\
  cost = cpshift_flow_cost(flow, graph) /\
  forall(i in index_set(x))(
    let { set of int: possible = {s | s in symbols where card(writers[i, s]) > 0} } in
    (active -> cpshift_within(x[i], possible)) /\
    forall(s in possible)(sum(a in writers[i, s])(flow[a]) = bool2int(active /\ x[i] = s))
  );

predicate fzn_cpshift_graph_if(array[int] of var int: x, array[int, int] of int: graph, var bool: active) =
  let { var int: cost } in fzn_cpshift_cost_graph(x, graph, cost, active);

predicate fzn_cpshift_graph(array[int] of var int: x, array[int, int] of int: graph) =
  fzn_cpshift_graph_if(x, graph, true);

% The flow proves that `holds` implies a word. For the converse, `derives` is closed upward from the runs in x.
predicate fzn_cpshift_graph_reif(array[int] of var int: x, array[int, int] of int: graph, var bool: holds) =
  let {
    int: arcs = length(graph) div 7;
    array[int] of int: node =
      cpshift_column(graph, cpshift_head) ++ cpshift_column(graph, cpshift_left) ++
      cpshift_column(graph, cpshift_right);
    array[int] of set of int: groups = cpshift_groups(node);
    array[index_set(groups)] of var bool: derives;
    array[int] of var bool: at =
      [derives[g] | g in sort_by([g | g in index_set(groups), e in groups[g]], [e | ends in groups, e in ends])];
  } in
  fzn_cpshift_graph_if(x, graph, holds) /\
  forall(e in index_set(node) where node[e] = 0)(at[e]) /\
  forall(a in 1..arcs where node[a] = 1)(at[a] -> holds) /\
  forall(a in 1..arcs)(
    clause([at[a]], [at[arcs + a], at[2 * arcs + a]] ++ [x[i] = graph[a, cpshift_symbol] | i in cpshift_span(graph, a)])
  );
