/***
  @groupdef cpshift.regular Automata

  An automaton is a start state, a set of accepting states and a list of transitions: transition t leads from the
  state from[t] to the state to[t] on symbol[t]. It may be nondeterministic and may repeat a transition. States,
  symbols and index sets are any integers or enums.
*/

include "internal/cpshift_checks.mzn";
include "internal/fzn_cpshift_regular.mzn";

/** @group cpshift.regular
  The automaton accepts \a x. May be reified and negated.
*/
predicate cpshift_regular(array[int] of var int: x, int: start, set of int: accepting, array[int] of int: from,
                          array[int] of int: symbol, array[int] of int: to) =
  if cpshift_check_transitions("cpshift_regular", from, symbol, to)
  then fzn_cpshift_regular(array1d(x), start, accepting, array1d(from), array1d(symbol), array1d(to))
  endif;

/** @group cpshift.regular
  If \a active, the automaton accepts \a x.
*/
predicate cpshift_regular_if(array[int] of var int: x, int: start, set of int: accepting, array[int] of int: from,
                             array[int] of int: symbol, array[int] of int: to, var bool: active) =
  if cpshift_check_transitions("cpshift_regular", from, symbol, to)
  then fzn_cpshift_regular_if(array1d(x), start, accepting, array1d(from), array1d(symbol), array1d(to), active)
  endif;

/** @group cpshift.regular
  Some run on \a x returns to the state that it began in, so \a x can repeat for ever, as a rotating roster does.
*/
predicate cpshift_cyclic_regular(array[int] of var int: x, array[int] of int: from, array[int] of int: symbol,
                                 array[int] of int: to) =
  cpshift_cyclic_regular_if(x, from, symbol, to, true);

/** @group cpshift.regular
  If \a active, cpshift_cyclic_regular holds.
*/
predicate cpshift_cyclic_regular_if(array[int] of var int: x, array[int] of int: from, array[int] of int: symbol,
                                    array[int] of int: to, var bool: active) =
  if cpshift_check_transitions("cpshift_cyclic_regular", from, symbol, to)
  then fzn_cpshift_cyclic_regular(array1d(x), array1d(from), array1d(symbol), array1d(to), active)
  endif;

/** @group cpshift.regular
  The graph of the accepted words of length \a n, for cpshift_implicit.
*/
function array[int, int] of int: cpshift_automaton_graph(int: n, int: start, set of int: accepting,
                                                         array[int] of int: from, array[int] of int: symbol,
                                                         array[int] of int: to, array[int] of int: transition_cost) =
  let {
    string: who = "cpshift_automaton_graph";
    constraint assert(n >= 0, who ++ ": n must not be negative");
    constraint cpshift_check_transitions(who, from, symbol, to);
    constraint cpshift_check_index(who, "transition_cost", index_set(transition_cost), index_set(from),
                                   "the transitions");
  } in cpshift_automaton_arcs([array2set(symbol) | i in 1..n], start, accepting, array1d(from), array1d(symbol),
                              array1d(to), array1d(transition_cost));
