include "cpshift_whole_globals.mzn";

predicate fzn_circuit(array[int] of var int: x) =
  cpshift_whole_circuit(array1d(x), cpshift_first_index(index_set(x)));
