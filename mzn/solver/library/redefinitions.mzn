% MiniZinc includes this file in every model that it flattens for cpshift.
%
% In this folder, parameters have the names that MiniZinc 2.10 gives them, since it matches reified forms by name.

% Half-reified linear constraints. Other comparisons stay reified in full, so that they share their literals.
predicate int_lin_eq_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate int_lin_le_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate int_lin_ne_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);

% This overrides the test in internal/cpshift_whole.mzn, by the narrower type of its argument.
test cpshift_solver_keeps_whole(bool: asked) = true;
