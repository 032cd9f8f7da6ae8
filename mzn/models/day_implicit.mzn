% A multi-activity day as the implicit model: one flow through the grammar stands for all the employees.
%
%     minizinc --solver gecode day_implicit.mzn day_implicit.dzn

include "parts/shop.mzn";
include "parts/shop_grammar.mzn";

array[int, int] of int: graph =
  cpshift_priced(cpshift_grammar_graph(periods, start, table, lengths, starts, production_cost), pay);
array[index_set_1of2(graph)] of var 0..staff: flow;
var 0..staff: employees;

constraint cpshift_implicit(cover, employees, graph, flow, wages);

solve :: seq_search([
  int_search([employees], input_order, indomain_max),
  int_search(deviation, input_order, indomain_min),
  int_search(flow, first_fail, indomain_min),
]) minimize cost;

output [show_day(cpshift_words(graph, fix(flow), periods), fix(cover), fix(cost))];
