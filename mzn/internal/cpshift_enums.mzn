% Enums as integers. MiniZinc 2.6 has no enum2int, and later releases warn where an argument is coerced without it.

function int: cpshift_int($$E: value) = value;
function var int: cpshift_int(var $$E: value) = value;
function set of int: cpshift_set(set of $$E: values) = values;
function array[int] of int: cpshift_plain(array[int] of $$E: values) = values;
function array[int] of var int: cpshift_plain(array[int] of var $$E: values) = values;

% These index their result from 1.
function array[int] of int: cpshift_ints(array[int] of $$E: values) = array1d(values);
function array[int] of var int: cpshift_ints(array[int] of var $$E: values) = array1d(values);
