% MiniZinc includes this file in every model that it flattens for cpshift.

% Half-reified linear constraints. Other comparisons stay reified in full, so that they share their literals.
predicate int_lin_eq_imp(array[int] of int: weights, array[int] of var int: x, int: total, var bool: condition);
predicate int_lin_le_imp(array[int] of int: weights, array[int] of var int: x, int: total, var bool: condition);
predicate int_lin_ne_imp(array[int] of int: weights, array[int] of var int: x, int: total, var bool: condition);

% This overrides the test in internal/cpshift_whole.mzn, by the narrower type of its argument.
test cpshift_solver_keeps_whole(bool: asked) = true;
