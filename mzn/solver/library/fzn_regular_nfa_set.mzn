include "cpshift_whole_globals.mzn";

predicate fzn_regular_nfa(array[int] of var int: xs, int: Q, set of int: S, array[int, int] of set of int: d, int: q0,
                          set of int: F) =
  cpshift_whole_nfa(array1d(xs), S, array1d(d), q0, F);
