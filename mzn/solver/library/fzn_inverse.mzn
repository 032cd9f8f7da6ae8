include "cpshift_whole_globals.mzn";

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
  cpshift_whole_inverse(array1d(f), cpshift_first_index(index_set(f)),
                        array1d(invf), cpshift_first_index(index_set(invf)));
