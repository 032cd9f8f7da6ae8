include "cpshift_whole_globals.mzn";

predicate fzn_mdd_nondet(
    array[int] of var int: xs, int: N, array[int] of int: level, int: E, array[int] of int: from,
    array[int] of set of int: label, array[int] of int: to) =
  cpshift_whole_mdd(array1d(xs), from, label, to, [0 | edge in 1..E], 0);
