/***
  @groupdef cpshift.cost_regular Automata with costs

  Automata are given as in cpshift_regular.mzn. Taking transition t at position i costs
  transition_cost[t] + symbol_cost[i, symbol[t]]. Costs may be negative. If a word has several runs, the cost is
  that of any one of them, so minimizing finds the cheapest.
*/

include "internal/cpshift_costed.mzn";

/** @group cpshift.cost_regular
  The automaton accepts \a x by a run that costs \a cost.
*/
predicate cpshift_cost_regular(array[int] of var $$X: x, $$Q: start, set of $$Q: accepting, array[int] of $$Q: from,
                               array[int] of $$S: symbol, array[int] of $$Q: to, array[int] of int: transition_cost,
                               array[int, int] of int: symbol_cost, var int: cost) =
  cpshift_costed(cpshift_plain(x), cpshift_int(start), cpshift_set(accepting), cpshift_plain(from),
                 cpshift_plain(symbol), cpshift_plain(to), transition_cost, symbol_cost, cost, true);

/** @group cpshift.cost_regular
  If \a active, cpshift_cost_regular holds. If not, \a x is free and \a cost is 0.
*/
predicate cpshift_cost_regular_if(array[int] of var $$X: x, $$Q: start, set of $$Q: accepting, array[int] of $$Q: from,
                                  array[int] of $$S: symbol, array[int] of $$Q: to, array[int] of int: transition_cost,
                                  array[int, int] of int: symbol_cost, var int: cost, var bool: active) =
  cpshift_costed(cpshift_plain(x), cpshift_int(start), cpshift_set(accepting), cpshift_plain(from),
                 cpshift_plain(symbol), cpshift_plain(to), transition_cost, symbol_cost, cost, active);

/** @group cpshift.cost_regular
  Several resources on one run: it uses \a total[r] of resource r, by \a transition_cost[r, t] and
  \a symbol_cost[r, i, s]. Bound a resource through the domain of its total.
*/
predicate cpshift_cost_regular(array[int] of var $$X: x, $$Q: start, set of $$Q: accepting, array[int] of $$Q: from,
                               array[int] of $$S: symbol, array[int] of $$Q: to,
                               array[int, int] of int: transition_cost, array[int, int, int] of int: symbol_cost,
                               array[int] of var int: total) =
  cpshift_costed(cpshift_plain(x), cpshift_int(start), cpshift_set(accepting), cpshift_plain(from),
                 cpshift_plain(symbol), cpshift_plain(to), transition_cost, symbol_cost, total, true);

/** @group cpshift.cost_regular
  If \a active, cpshift_cost_regular holds. If not, \a x is free and every \a total is 0.
*/
predicate cpshift_cost_regular_if(array[int] of var $$X: x, $$Q: start, set of $$Q: accepting, array[int] of $$Q: from,
                                  array[int] of $$S: symbol, array[int] of $$Q: to,
                                  array[int, int] of int: transition_cost, array[int, int, int] of int: symbol_cost,
                                  array[int] of var int: total, var bool: active) =
  cpshift_costed(cpshift_plain(x), cpshift_int(start), cpshift_set(accepting), cpshift_plain(from),
                 cpshift_plain(symbol), cpshift_plain(to), transition_cost, symbol_cost, total, active);
