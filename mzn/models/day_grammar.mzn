% A multi-activity day, with a grammar for each employee.
%
%     minizinc --solver gecode day_grammar.mzn day_grammar.dzn

include "parts/shop_grammar.mzn";
include "parts/shop_rows.mzn";

constraint forall(e in Employee)(
  cpshift_cost_grammar(x[e, ..], start, table, lengths, starts, production_cost, pay, paid[e])
);
constraint symmetry_breaking_constraint(forall(e in 2..staff)(paid[e - 1] >= paid[e]));

solve :: int_search(by_period, input_order, indomain_max) minimize cost;
