include "cpshift_whole_globals.mzn";

predicate fzn_cost_mdd(
    array[int] of var int: x, int: N, array[int] of int: level, int: E, array[int] of int: from,
    array[int] of set of int: label, array[int] of int: cost, array[int] of int: to, var int: totalcost) =
  cpshift_whole_mdd(array1d(x), from, label, to, cost, totalcost);
