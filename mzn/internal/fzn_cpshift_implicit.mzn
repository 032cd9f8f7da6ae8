% k words of an and/or graph as one integer flow: the implicit model of Côté, Gendron and Rousseau.

include "fzn_cpshift_flow.mzn";

% If `active`, k units of flow write `cover`, whose rows start at 1. If not, nothing flows.
predicate fzn_cpshift_implicit(array[int, int] of var int: cover, var int: k, array[int, int] of int: graph,
                               array[int] of var int: flow, var int: cost, var bool: active) =
  let {
    set of int: counted = index_set_2of2(cover);
    set of int: symbols = cpshift_hull([s | s in cpshift_symbols(graph) union counted]);
    array[int, int] of set of int: writers = cpshift_writers(graph, card(index_set_1of2(cover)), symbols);
  } in
  forall(units in flow)(units >= 0) /\
  fzn_cpshift_flow(flow, k * active, graph) /\
  (active -> k >= 0) /\
  cost = cpshift_flow_cost(flow, graph) /\
  forall(i in index_set_1of2(cover), s in counted)(active -> cover[i, s] = sum(a in writers[i, s])(flow[a]));
