% The search for a neighbourhood of a roster.

include "program.mzn";

array[int] of int: values :: output_only :: add_to_output = fix(value);

solve :: search :: restart_luby(100) minimize excess;
