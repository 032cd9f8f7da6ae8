include "cpshift_whole_globals.mzn";

predicate fzn_table_int(array[int] of var int: xs, array[int, int] of int: tuples) =
  if length(xs) > 0 then cpshift_whole_table(array1d(xs), array1d(tuples)) endif;
