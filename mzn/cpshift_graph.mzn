/***
  @groupdef cpshift.graph Words of an and/or graph

  A graph is a language unrolled over n positions. Get one from cpshift_automaton_graph, from
  cpshift_grammar_graph or, for a large grammar, ready pruned from Python's cpshift.to_minizinc.

  It is a table with a row per arc: head, left, right, cost, symbol, start, length. An arc derives the node `head`
  from the nodes `left` and `right` (0 for none), and writes `length` times `symbol` after the first `start`
  positions. Node 1 is the root. Each derivation from the root writes every position once.
*/

include "internal/cpshift_checks.mzn";
include "internal/fzn_cpshift_graph.mzn";

/** @group cpshift.graph
  \a x is a word of \a graph. May be reified and negated.
*/
predicate cpshift_graph(array[int] of var $$X: x, array[int, int] of int: graph) =
  if cpshift_check_graph("cpshift_graph", graph, length(x)) then fzn_cpshift_graph(cpshift_ints(x), graph) endif;

/** @group cpshift.graph
  If \a active, \a x is a word of \a graph.
*/
predicate cpshift_graph_if(array[int] of var $$X: x, array[int, int] of int: graph, var bool: active) =
  if cpshift_check_graph("cpshift_graph", graph, length(x))
  then fzn_cpshift_graph_if(cpshift_ints(x), graph, active)
  endif;

/** @group cpshift.graph
  \a x is a word of \a graph, and \a cost is the sum over the arcs of one of its derivations, plus
  \a symbol_cost[i, \a x[i]] for each position i.
*/
predicate cpshift_cost_graph(array[int] of var $$X: x, array[int, int] of int: graph,
                             array[int, int] of int: symbol_cost, var int: cost) =
  cpshift_cost_graph_if(x, graph, symbol_cost, cost, true);

/** @group cpshift.graph
  If \a active, cpshift_cost_graph holds. If not, \a x is free and \a cost is 0.
*/
predicate cpshift_cost_graph_if(array[int] of var $$X: x, array[int, int] of int: graph,
                                array[int, int] of int: symbol_cost, var int: cost, var bool: active) =
  if cpshift_check_graph("cpshift_cost_graph", graph, length(x)) /\
     cpshift_check_symbol_cost("cpshift_cost_graph", symbol_cost, index_set(x), cpshift_symbols(graph))
  then fzn_cpshift_cost_graph(cpshift_ints(x), cpshift_priced(graph, symbol_cost), cost, active)
  endif;

/** @group cpshift.graph
  \a graph, with \a symbol_cost[position, symbol] added to the arcs that write the symbol there.
*/
function array[int, int] of int: cpshift_priced(
    array[int, int] of int: graph, array[int, int] of int: symbol_cost) =
  cpshift_table([
    graph[a, c] + if c != cpshift_cost then 0 else
      sum(i in cpshift_span(graph, a))(symbol_cost[min(index_set_1of2(symbol_cost)) + i - 1, graph[a, cpshift_symbol]])
    endif
  | a in index_set_1of2(graph), c in 1..7]);
