% A multi-activity day, with an automaton for each employee.
%
%     minizinc --solver gecode day_automaton.mzn day_automaton.dzn

include "parts/shop_automaton.mzn";

constraint symmetry_breaking_constraint(forall(e in 2..staff)(on_shift[e - 1] >= on_shift[e]));

solve :: int_search(by_period, input_order, indomain_max) minimize cost;
