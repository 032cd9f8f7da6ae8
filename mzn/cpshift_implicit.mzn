/***
  @groupdef cpshift.implicit k identical employees at once

  One integer flow stands for k words of a graph (see cpshift_graph.mzn). Its size does not depend on k, and it has
  no symmetry between the employees.
*/

include "cpshift_grammar.mzn";
include "cpshift_regular.mzn";
include "internal/fzn_cpshift_implicit.mzn";

/** @group cpshift.implicit
  There are \a k words of \a graph, of which \a cover[i, s] have the symbol s at position i, and whose arcs cost
  \a cost in all. Symbols without a column in \a cover are not counted. \a k needs an upper bound.
*/
predicate cpshift_implicit(array[int, int] of var int: cover, var int: k, array[int, int] of int: graph,
                           var int: cost) =
  cpshift_implicit_if(cover, k, graph, cost, true);

/** @group cpshift.implicit
  If \a active, cpshift_implicit holds. If not, \a cover and \a k are free and \a cost is 0.
*/
predicate cpshift_implicit_if(array[int, int] of var int: cover, var int: k, array[int, int] of int: graph,
                              var int: cost, var bool: active) =
  assert(has_bounds(k), "cpshift_implicit: k must have bounds",
    let { array[1..length(graph) div 7] of var 0..max(ub(k), 0): flow } in
    cpshift_implicit_if(cover, k, graph, flow, cost, active));

/** @group cpshift.implicit
  As cpshift_implicit, where \a flow[a] of the words take the arc in row a. Search on \a flow, or give it to
  cpshift_words.
*/
predicate cpshift_implicit(array[int, int] of var int: cover, var int: k, array[int, int] of int: graph,
                           array[int] of var int: flow, var int: cost) =
  cpshift_implicit_if(cover, k, graph, flow, cost, true);

/** @group cpshift.implicit
  If \a active, cpshift_implicit holds. If not, \a cover and \a k are free, and \a flow and \a cost are 0.
*/
predicate cpshift_implicit_if(array[int, int] of var int: cover, var int: k, array[int, int] of int: graph,
                              array[int] of var int: flow, var int: cost, var bool: active) =
  let { int: n = card(index_set_1of2(cover)) } in
  if cpshift_check_graph("cpshift_implicit", graph, n) /\
     cpshift_check_index("cpshift_implicit", "flow", index_set(flow), 1..length(graph) div 7, "the rows of graph")
  then fzn_cpshift_implicit(array2d(1..n, index_set_2of2(cover), array1d(cover)), k, graph, flow, cost, active)
  endif;

/** @group cpshift.implicit
  \a flow is that of \a k derivations from the root of \a graph, which need not write every position.
*/
predicate cpshift_flow(array[int] of var int: flow, var int: k, array[int, int] of int: graph) =
  if cpshift_check_table("cpshift_flow", graph) /\
     cpshift_check_index("cpshift_flow", "flow", index_set(flow), 1..length(graph) div 7, "the rows of graph")
  then forall(units in flow)(units >= 0) /\ fzn_cpshift_flow(flow, k, graph)
  endif;

/** @group cpshift.implicit
  The words that a fixed \a flow stands for, as a row each, over the positions 1..\a n. A position that is not
  written holds 0. For output items.
*/
function array[int, int] of int: cpshift_words(array[int, int] of int: graph, array[int] of int: flow, int: n) =
  let {
    array[int] of int: used = [a | a in index_set(flow), unit in 1..flow[a]];
    array[int] of int: head = [graph[a, cpshift_head] | a in used];
    array[int] of int: child = [graph[a, side] | a in used, side in [cpshift_left, cpshift_right]];
    % The j-th unit that enters a node leaves it by its j-th unit of flow.
    array[int] of int: below = [
      if child[e] = 0 then 0 else
        [u | u in index_set(used) where head[u] = child[e]][count(f in 1..e)(child[f] = child[e])]
      endif
    | e in index_set(child)];
    array[int] of int: roots = [u | u in index_set(used) where head[u] = 1];
  } in array2d(index_set(roots), 1..n, [
    symbol
  | root in roots, symbol in
      let { array[int] of int: arcs = [used[u] | u in cpshift_descend(below, root)] } in
      [sum(a in arcs where i in cpshift_span(graph, a))(graph[a, cpshift_symbol]) | i in 1..n]
  ]);

function array[int] of int: cpshift_descend(array[int] of int: below, int: unit) =
  if unit = 0 then []
  else [unit] ++ cpshift_descend(below, below[2 * unit - 1]) ++ cpshift_descend(below, below[2 * unit])
  endif;
