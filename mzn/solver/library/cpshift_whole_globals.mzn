% The solver's forms of the globals whose own arguments FlatZinc cannot hold. Tables come row by row, and an array whose
% index set matters comes with its first index.

predicate cpshift_whole_regular(array[int] of var int: x, set of int: symbols, array[int] of int: targets, int: start,
                                set of int: accepting);
predicate cpshift_whole_nfa(array[int] of var int: x, set of int: symbols, array[int] of set of int: targets,
                            int: start, set of int: accepting);
predicate cpshift_whole_cost_regular(array[int] of var int: x, set of int: symbols, array[int] of int: targets,
                                     int: start, set of int: accepting, array[int] of int: costs, var int: total);
predicate cpshift_whole_mdd(array[int] of var int: x, array[int] of int: from, array[int] of set of int: symbols,
                            array[int] of int: to, array[int] of int: costs, var int: total);
predicate cpshift_whole_table(array[int] of var int: x, array[int] of int: rows);
predicate cpshift_whole_circuit(array[int] of var int: x, int: first);
predicate cpshift_whole_inverse(array[int] of var int: f, int: first, array[int] of var int: g, int: first_of_g);

function int: cpshift_first_index(set of int: indices) = if card(indices) = 0 then 1 else min(indices) endif;
