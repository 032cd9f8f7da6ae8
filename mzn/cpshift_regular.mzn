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
predicate cpshift_regular(array[int] of var $$X: x, $$Q: start, set of $$Q: accepting, array[int] of $$Q: from,
                          array[int] of $$S: symbol, array[int] of $$Q: to) =
  if cpshift_check_transitions("cpshift_regular", index_set(from), index_set(symbol), index_set(to))
  then fzn_cpshift_regular(cpshift_ints(x), cpshift_int(start), cpshift_set(accepting), cpshift_ints(from),
                           cpshift_ints(symbol), cpshift_ints(to))
  endif;

/** @group cpshift.regular
  If \a active, the automaton accepts \a x.
*/
predicate cpshift_regular_if(array[int] of var $$X: x, $$Q: start, set of $$Q: accepting, array[int] of $$Q: from,
                             array[int] of $$S: symbol, array[int] of $$Q: to, var bool: active) =
  if cpshift_check_transitions("cpshift_regular", index_set(from), index_set(symbol), index_set(to))
  then fzn_cpshift_regular_if(cpshift_ints(x), cpshift_int(start), cpshift_set(accepting), cpshift_ints(from),
                              cpshift_ints(symbol), cpshift_ints(to), active)
  endif;

/** @group cpshift.regular
  Some run on \a x returns to the state that it began in, so \a x can repeat for ever, as a rotating roster does.
*/
predicate cpshift_cyclic_regular(array[int] of var $$X: x, array[int] of $$Q: from, array[int] of $$S: symbol,
                                 array[int] of $$Q: to) =
  cpshift_cyclic_regular_if(x, from, symbol, to, true);

/** @group cpshift.regular
  If \a active, cpshift_cyclic_regular holds.
*/
predicate cpshift_cyclic_regular_if(array[int] of var $$X: x, array[int] of $$Q: from, array[int] of $$S: symbol,
                                    array[int] of $$Q: to, var bool: active) =
  if cpshift_check_transitions("cpshift_cyclic_regular", index_set(from), index_set(symbol), index_set(to))
  then fzn_cpshift_cyclic_regular(cpshift_ints(x), cpshift_ints(from), cpshift_ints(symbol), cpshift_ints(to), active)
  endif;

/** @group cpshift.regular
  The graph of the accepted words of length \a n, for cpshift_implicit.
*/
function array[int, int] of int: cpshift_automaton_graph(
    int: n, $$Q: start, set of $$Q: accepting, array[int] of $$Q: from, array[int] of $$S: symbol,
    array[int] of $$Q: to, array[int] of int: transition_cost) =
  let {
    string: who = "cpshift_automaton_graph";
    constraint assert(n >= 0, who ++ ": n must not be negative");
    constraint cpshift_check_transitions(who, index_set(from), index_set(symbol), index_set(to));
    constraint cpshift_check_index(who, "transition_cost", index_set(transition_cost), index_set(from),
                                   "the transitions");
  } in cpshift_automaton_arcs([array2set(cpshift_ints(symbol)) | i in 1..n], cpshift_int(start), cpshift_set(accepting),
                              cpshift_ints(from), cpshift_ints(symbol), cpshift_ints(to), array1d(transition_cost));
