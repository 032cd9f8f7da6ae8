% Shifts as flows through graphs, under linear rules. Every set below is a range of indices.

array[int] of int: low;
array[int] of int: high;
array[int] of var int: value = [let { var low[v]..high[v]: amount } in amount | v in index_set(low)];

% The cost is a constant plus a multiple of `excess`. The prices are the reduced costs of the LP relaxation, so that
% no term is negative, and each better solution closes more arcs.
array[int] of int: price;
int: cap;
array[int] of int: priced = [v | v in index_set(price) where price[v] != 0];
array[int] of var int: distance = [if price[v] > 0 then value[v] - low[v] else high[v] - value[v] endif | v in priced];
var 0..cap: excess = sum(k in index_set(priced))(abs(price[priced[k]]) * distance[k]);

% A duty is the shifts of one employee, or of identical ones, that start on one day.
array[int, int] of int: arcs;           % the rows of every duty's graph
array[int] of int: arc_flow;            % the variable of each row
array[int] of set of int: duty_arcs;
array[int] of int: duty_count;          % the variable for the number of shifts

function array[int, int] of int: graph_of(int: d) = cpshift_table([arcs[a, c] | a in duty_arcs[d], c in 1..7]);

constraint forall(d in index_set(duty_arcs))(
  cpshift_flow([value[arc_flow[a]] | a in duty_arcs[d]], value[duty_count[d]], graph_of(d))
);

% Links, resources, automata over days, and all else that a graph does not hold: a weighted sum lies within bounds.
array[int] of int: term_variable;
array[int] of int: term_weight;
array[int] of set of int: rule_terms;
array[int] of opt int: rule_low;
array[int] of opt int: rule_high;

function var int: weighted(int: r) = sum(t in rule_terms[r])(term_weight[t] * value[term_variable[t]]);

constraint forall(r in index_set(rule_terms))(
  if absent(rule_high[r]) then weighted(r) >= deopt(rule_low[r])
  elseif absent(rule_low[r]) then weighted(r) <= deopt(rule_high[r])
  elseif deopt(rule_low[r]) = deopt(rule_high[r]) then weighted(r) = deopt(rule_low[r])
  else weighted(r) >= deopt(rule_low[r]) /\ weighted(r) <= deopt(rule_high[r])
  endif
);

% Failures steer the search, which starts by shunning the dearest choices.
array[int] of var int: choices =
  sort_by(distance, [-abs(price[v]) | v in priced]) ++ [value[v] | v in reverse(arc_flow)];
ann: search = seq_search([int_search(choices, dom_w_deg, indomain_min), int_search(value, input_order, indomain_min)]);
