/***
  @groupdef cpshift.grammar Context-free grammars

  `productions` has a row per production: its head, then its body, padded with <>. Bodies may have any length, 0 and
  1 too. A symbol that heads no production is a terminal, so one enum can name both kinds.

  Production p may only span a number of positions in lengths[p], after a number of positions in starts[p]: 0 is the
  beginning of the word, whatever its index set. Write 0..infinity for no restriction. These are the enriched
  grammars of Quimper and Rousseau.
*/

include "cpshift_graph.mzn";
include "internal/cpshift_grammar_arcs.mzn";

/** @group cpshift.grammar
  \a start derives \a x. May be reified and negated.
*/
predicate cpshift_grammar(array[int] of var int: x, int: start, array[int, int] of opt int: productions) =
  let {
    set of int: rows = index_set_1of2(productions);
    array[rows] of set of int: free = array1d(rows, [0..length(x) | p in rows]);
  } in cpshift_grammar(x, start, productions, free, free);

/** @group cpshift.grammar
  \a start derives \a x within the restrictions. May be reified and negated.
*/
predicate cpshift_grammar(array[int] of var int: x, int: start, array[int, int] of opt int: productions,
                          array[int] of set of int: lengths, array[int] of set of int: starts) =
  fzn_cpshift_graph(array1d(x), cpshift_grammar_graph(cpshift_terminals(x, productions), start, productions, lengths,
                                                      starts, arrayXd(lengths, [0 | allowed in lengths])));

/** @group cpshift.grammar
  If \a active, \a start derives \a x within the restrictions.
*/
predicate cpshift_grammar_if(array[int] of var int: x, int: start, array[int, int] of opt int: productions,
                             array[int] of set of int: lengths, array[int] of set of int: starts, var bool: active) =
  fzn_cpshift_graph_if(array1d(x), cpshift_grammar_graph(cpshift_terminals(x, productions), start, productions, lengths,
                                                         starts, arrayXd(lengths, [0 | allowed in lengths])), active);

/** @group cpshift.grammar
  \a start derives \a x, and \a cost is the sum of \a production_cost over one such derivation, plus
  \a symbol_cost[i, \a x[i]] for each position i. Minimizing finds the cheapest derivation. A symbol that derives
  nothing does so at its least cost.
*/
predicate cpshift_cost_grammar(array[int] of var int: x, int: start, array[int, int] of opt int: productions,
                               array[int] of set of int: lengths, array[int] of set of int: starts,
                               array[int] of int: production_cost, array[int, int] of int: symbol_cost, var int: cost) =
  cpshift_cost_grammar_if(x, start, productions, lengths, starts, production_cost, symbol_cost, cost, true);

/** @group cpshift.grammar
  If \a active, cpshift_cost_grammar holds. If not, \a x is free and \a cost is 0.
*/
predicate cpshift_cost_grammar_if(array[int] of var int: x, int: start, array[int, int] of opt int: productions,
                                  array[int] of set of int: lengths, array[int] of set of int: starts,
                                  array[int] of int: production_cost, array[int, int] of int: symbol_cost,
                                  var int: cost, var bool: active) =
  let {
    array[int, int] of int: graph =
      cpshift_grammar_graph(cpshift_terminals(x, productions), start, productions, lengths, starts, production_cost);
  } in
  if cpshift_check_symbol_cost("cpshift_cost_grammar", symbol_cost, index_set(x), cpshift_symbols(graph))
  then fzn_cpshift_cost_graph(array1d(x), cpshift_priced(graph, symbol_cost), cost, active)
  endif;

/** @group cpshift.grammar
  The graph of the words of length \a n, for cpshift_implicit, or to parse once for many cpshift_graph constraints.
*/
function array[int, int] of int: cpshift_grammar_graph(int: n, int: start, array[int, int] of opt int: productions,
                                                       array[int] of set of int: lengths,
                                                       array[int] of set of int: starts,
                                                       array[int] of int: production_cost) =
  assert(n >= 0, "cpshift_grammar_graph: n must not be negative",
    cpshift_grammar_graph([cpshift_named(productions) | i in 1..n], start, productions, lengths, starts,
                          production_cost));

/** @group cpshift.grammar
  The graph of the words that take their symbol at each position from \a domains.
*/
function array[int, int] of int: cpshift_grammar_graph(array[int] of set of int: domains, int: start,
                                                       array[int, int] of opt int: productions,
                                                       array[int] of set of int: lengths,
                                                       array[int] of set of int: starts,
                                                       array[int] of int: production_cost) =
  let {
    string: who = "cpshift_grammar";
    set of int: rows = index_set_1of2(productions);
    set of int: columns = index_set_2of2(productions);
    constraint assert(length(productions) > 0, who ++ ": productions is empty");
    constraint forall(p in rows)(assert(occurs(productions[p, min(columns)]), who ++ ": production \(p) has no head"));
    constraint cpshift_check_index(who, "lengths", index_set(lengths), rows, "the productions");
    constraint cpshift_check_index(who, "starts", index_set(starts), rows, "the productions");
    constraint cpshift_check_index(who, "production_cost", index_set(production_cost), rows, "the productions");
    array[int] of int: head = [deopt(productions[p, min(columns)]) | p in rows];
    constraint assert(start in array2set(head), who ++ ": start heads no production");
    array[int] of set of int: filled = [{c | c in columns where c > min(columns) /\ occurs(productions[p, c])} | p in rows];
    array[int, int] of int: body = array2d(index_set(head), 1..card(columns), [
      s | p in rows, given in [filled[p - min(rows) + 1]],
          s in [deopt(productions[p, c]) | c in given] ++ [0 | c in columns diff given]]);
  } in cpshift_grammar_arcs(array1d(domains), start, head, body, [card(given) | given in filled], array1d(lengths),
                            array1d(starts), array1d(production_cost));

function set of int: cpshift_named(array[int, int] of opt int: productions) =
  {deopt(s) | s in productions where occurs(s)};

function array[int] of set of int: cpshift_terminals(array[int] of var int: x, array[int, int] of opt int: productions) =
  let { set of int: symbols = cpshift_named(productions) } in [cpshift_domain(letter, symbols) | letter in x];
