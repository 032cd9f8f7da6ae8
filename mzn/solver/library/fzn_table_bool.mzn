include "cpshift_whole_globals.mzn";

predicate fzn_table_bool(array[int] of var bool: xs, array[int, int] of bool: tuples) =
  if length(xs) > 0
  then cpshift_whole_table([bool2int(b) | b in xs], [bool2int(b) | b in array1d(tuples)])
  endif;
