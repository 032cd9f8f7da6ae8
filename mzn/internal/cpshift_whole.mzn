% The predicates that `minizinc --solver cpshift` takes whole, in place of their decompositions.
%
% A solver's library cannot replace a file that is included by its path. So that of cpshift overloads this test, with a
% narrower type for its argument.
test cpshift_solver_keeps_whole(opt bool: asked) = false;

% fzn_cpshift_cost_regular and fzn_cpshift_cost_graph, with their tables row by row.
predicate cpshift_whole_resources(array[int] of var int: x, int: start, set of int: accepting, array[int] of int: from,
                                  array[int] of int: symbol, array[int] of int: to, array[int] of int: by_transition,
                                  set of int: priced_symbols, array[int] of int: by_symbol,
                                  array[int] of var int: total);
predicate cpshift_whole_graph(array[int] of var int: x, array[int] of int: graph, var bool: active, var int: cost);
