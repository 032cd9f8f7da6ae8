/***
  @groupdef cpshift.cost_regular Automata with costs

  Automata are given as in cpshift_regular.mzn. Taking transition t at position i costs
  transition_cost[t] + symbol_cost[i, symbol[t]]. Costs may be negative. If a word has several runs, the cost is
  that of any one of them, so minimizing finds the cheapest.
*/

include "internal/cpshift_checks.mzn";
include "internal/fzn_cpshift_cost_regular.mzn";

/** @group cpshift.cost_regular
  The automaton accepts \a x by a run that costs \a cost.
*/
predicate cpshift_cost_regular(array[int] of var $$X: x, $$Q: start, set of $$Q: accepting, array[int] of $$Q: from,
                               array[int] of $$S: symbol, array[int] of $$Q: to, array[int] of int: transition_cost,
                               array[int, int] of int: symbol_cost, var int: cost) =
  cpshift_cost_regular_if(x, start, accepting, from, symbol, to, transition_cost, symbol_cost, cost, true);

/** @group cpshift.cost_regular
  If \a active, cpshift_cost_regular holds. If not, \a x is free and \a cost is 0.
*/
predicate cpshift_cost_regular_if(array[int] of var $$X: x, $$Q: start, set of $$Q: accepting, array[int] of $$Q: from,
                                  array[int] of $$S: symbol, array[int] of $$Q: to, array[int] of int: transition_cost,
                                  array[int, int] of int: symbol_cost, var int: cost, var bool: active) =
  cpshift_cost_regular_if(
    x, start, accepting, from, symbol, to,
    array2d(1..1, index_set(transition_cost), array1d(transition_cost)),
    array3d(1..1, index_set_1of2(symbol_cost), index_set_2of2(symbol_cost), array1d(symbol_cost)),
    [cost], active);

/** @group cpshift.cost_regular
  Several resources on one run: it uses \a total[r] of resource r, by \a transition_cost[r, t] and
  \a symbol_cost[r, i, s]. Bound a resource through the domain of its total.
*/
predicate cpshift_cost_regular(array[int] of var $$X: x, $$Q: start, set of $$Q: accepting, array[int] of $$Q: from,
                               array[int] of $$S: symbol, array[int] of $$Q: to,
                               array[int, int] of int: transition_cost, array[int, int, int] of int: symbol_cost,
                               array[int] of var int: total) =
  cpshift_cost_regular_if(x, start, accepting, from, symbol, to, transition_cost, symbol_cost, total, true);

/** @group cpshift.cost_regular
  If \a active, cpshift_cost_regular holds. If not, \a x is free and every \a total is 0.
*/
predicate cpshift_cost_regular_if(array[int] of var $$X: x, $$Q: start, set of $$Q: accepting, array[int] of $$Q: from,
                                  array[int] of $$S: symbol, array[int] of $$Q: to,
                                  array[int, int] of int: transition_cost, array[int, int, int] of int: symbol_cost,
                                  array[int] of var int: total, var bool: active) =
  let { string: who = "cpshift_cost_regular" } in
  if cpshift_check_transitions(who, index_set(from), index_set(symbol), index_set(to)) /\
     cpshift_check_index(who, "transition_cost", index_set_1of2(transition_cost), index_set(total), "the resources") /\
     cpshift_check_index(who, "transition_cost", index_set_2of2(transition_cost), index_set(from), "the transitions") /\
     cpshift_check_index(who, "symbol_cost", index_set_1of3(symbol_cost), index_set(total), "the resources") /\
     cpshift_check_index(who, "symbol_cost", index_set_2of3(symbol_cost), index_set(x), "the positions of x") /\
     (length(x) = 0 \/
      cpshift_check_symbols(who, "symbol_cost", index_set_3of3(symbol_cost), array2set(cpshift_ints(symbol))))
  then
    fzn_cpshift_cost_regular(
      cpshift_ints(x), cpshift_int(start), cpshift_set(accepting), cpshift_ints(from), cpshift_ints(symbol),
      cpshift_ints(to), cpshift_step_costs(cpshift_ints(symbol), transition_cost, symbol_cost), array1d(total), active)
  endif;
