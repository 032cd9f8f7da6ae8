/***
  @groupdef cpshift.grammar Context-free grammars

  `productions` has a row per production: its head, then its body, padded with <>. Bodies may have any length, 0 and
  1 too. A symbol that heads no production is a terminal, so one enum can name both kinds. Pass a table of
  enums through cpshift_productions, or a current MiniZinc warns that it coerces them.

  Production p may only span a number of positions in lengths[p], after a number of positions in starts[p]: 0 is the
  beginning of the word, whatever its index set. Write 0..infinity for no restriction. These are the enriched
  grammars of Quimper and Rousseau.
*/

include "cpshift_graph.mzn";
include "internal/cpshift_productions.mzn";

/** @group cpshift.grammar
  \a start derives \a x. May be reified and negated.
*/
predicate cpshift_grammar(array[int] of var $$X: x, $$S: start, array[int, int] of opt int: productions) =
  let {
    set of int: rows = index_set_1of2(productions);
    array[rows] of set of int: free = array1d(rows, [0..length(x) | p in rows]);
  } in cpshift_grammar(x, start, productions, free, free);

/** @group cpshift.grammar
  \a start derives \a x within the restrictions. May be reified and negated.
*/
predicate cpshift_grammar(array[int] of var $$X: x, $$S: start, array[int, int] of opt int: productions,
                          array[int] of set of int: lengths, array[int] of set of int: starts) =
  fzn_cpshift_graph(cpshift_ints(x),
                    cpshift_parse(cpshift_ints(x), cpshift_int(start), productions, lengths, starts));

/** @group cpshift.grammar
  If \a active, \a start derives \a x within the restrictions.
*/
predicate cpshift_grammar_if(array[int] of var $$X: x, $$S: start, array[int, int] of opt int: productions,
                             array[int] of set of int: lengths, array[int] of set of int: starts, var bool: active) =
  fzn_cpshift_graph_if(cpshift_ints(x),
                       cpshift_parse(cpshift_ints(x), cpshift_int(start), productions, lengths, starts), active);

/** @group cpshift.grammar
  \a start derives \a x, and \a cost is the sum of \a production_cost over one such derivation, plus
  \a symbol_cost[i, \a x[i]] for each position i. Minimizing finds the cheapest derivation. A symbol that derives
  nothing does so at its least cost.
*/
predicate cpshift_cost_grammar(array[int] of var $$X: x, $$S: start, array[int, int] of opt int: productions,
                               array[int] of set of int: lengths, array[int] of set of int: starts,
                               array[int] of int: production_cost, array[int, int] of int: symbol_cost, var int: cost) =
  cpshift_cost_grammar_if(x, start, productions, lengths, starts, production_cost, symbol_cost, cost, true);

/** @group cpshift.grammar
  If \a active, cpshift_cost_grammar holds. If not, \a x is free and \a cost is 0.
*/
predicate cpshift_cost_grammar_if(array[int] of var $$X: x, $$S: start, array[int, int] of opt int: productions,
                                  array[int] of set of int: lengths, array[int] of set of int: starts,
                                  array[int] of int: production_cost, array[int, int] of int: symbol_cost,
                                  var int: cost, var bool: active) =
  let {
    array[int, int] of int: graph =
      cpshift_parse(cpshift_ints(x), cpshift_int(start), productions, lengths, starts, production_cost);
  } in
  if cpshift_check_symbol_cost("cpshift_cost_grammar", symbol_cost, index_set(x), cpshift_symbols(graph))
  then fzn_cpshift_cost_graph(cpshift_ints(x), cpshift_priced(graph, symbol_cost), cost, active)
  endif;

/** @group cpshift.grammar
  The graph of the words of length \a n, for cpshift_implicit, or to parse once for many cpshift_graph constraints.
*/
function array[int, int] of int: cpshift_grammar_graph(
    int: n, $$S: start, array[int, int] of opt int: productions, array[int] of set of int: lengths,
    array[int] of set of int: starts, array[int] of int: production_cost) =
  assert(n >= 0, "cpshift_grammar_graph: n must not be negative",
    cpshift_production_arcs([cpshift_named(productions) | i in 1..n], cpshift_int(start), productions, lengths,
                            starts, production_cost));

/** @group cpshift.grammar
  A table of productions with its symbols as integers.
*/
function array[int, int] of opt int: cpshift_productions(array[int, int] of opt $$S: table) = table;
