% The checks that the forms of cpshift_cost_regular share. These take integers: MiniZinc 2.6 spends a tenth of a second
% on each generic predicate of so many arguments that a model reaches.

include "cpshift_checks.mzn";
include "fzn_cpshift_cost_regular.mzn";

predicate cpshift_costed(array[int] of var int: x, int: start, set of int: accepting, array[int] of int: from,
                         array[int] of int: symbol, array[int] of int: to, array[int] of int: transition_cost,
                         array[int, int] of int: symbol_cost, var int: cost, var bool: active) =
  cpshift_costed(x, start, accepting, from, symbol, to,
                 array2d(1..1, index_set(transition_cost), array1d(transition_cost)),
                 array3d(1..1, index_set_1of2(symbol_cost), index_set_2of2(symbol_cost), array1d(symbol_cost)),
                 [cost], active);

predicate cpshift_costed(array[int] of var int: x, int: start, set of int: accepting, array[int] of int: from,
                         array[int] of int: symbol, array[int] of int: to, array[int, int] of int: transition_cost,
                         array[int, int, int] of int: symbol_cost, array[int] of var int: total, var bool: active) =
  let { string: who = "cpshift_cost_regular" } in
  if cpshift_check_transitions(who, index_set(from), index_set(symbol), index_set(to)) /\
     cpshift_check_index(who, "transition_cost", index_set_1of2(transition_cost), index_set(total), "the resources") /\
     cpshift_check_index(who, "transition_cost", index_set_2of2(transition_cost), index_set(from), "the transitions") /\
     cpshift_check_index(who, "symbol_cost", index_set_1of3(symbol_cost), index_set(total), "the resources") /\
     cpshift_check_index(who, "symbol_cost", index_set_2of3(symbol_cost), index_set(x), "the positions of x") /\
     (length(x) = 0 \/ cpshift_check_symbols(who, "symbol_cost", index_set_3of3(symbol_cost), array2set(symbol)))
  then
    fzn_cpshift_cost_regular(
      array1d(x), start, accepting, array1d(from), array1d(symbol), array1d(to),
      array2d(1..length(total), 1..length(from), array1d(transition_cost)),
      array3d(1..length(total), 1..length(x), index_set_3of3(symbol_cost), array1d(symbol_cost)), array1d(total),
      active)
  endif;
