include "cpshift_whole_globals.mzn";

predicate fzn_circuit(array[int] of var int: xs) =
  cpshift_whole_circuit(array1d(xs), cpshift_first_index(index_set(xs)));
