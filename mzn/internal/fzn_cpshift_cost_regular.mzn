% Costs on a run of an automaton.

include "fzn_cpshift_regular.mzn";

% rest[i] is the cost of the run from position i on. The cheapest and the dearest way to finish after each
% transition bound it, so a bound on the total removes the transitions that cannot meet it.
predicate cpshift_run_cost(array[int] of var int: run, array[int] of set of int: live, array[int] of int: from,
                           array[int] of int: to, array[int, int] of int: cost, var int: total) =
  let {
    int: n = length(run);
    int: m = length(to);
    array[int] of set of int: leaving = cpshift_index(from, cpshift_hull(from ++ to));
    array[int] of int: least = cpshift_cost_to_go(live, leaving, to, cost, 1, n, []);
    array[int] of int: most = cpshift_cost_to_go(live, leaving, to, arrayXd(cost, [-c | c in cost]), 1, n, []);
    array[int] of var int: low = [cpshift_lookup(least, (i - 1) * m, m, run[i]) | i in 1..n];
    array[int] of var int: high = [-cpshift_lookup(most, (i - 1) * m, m, run[i]) | i in 1..n];
    array[int] of var int: rest = [let { var lb(low[i])..ub(high[i]): r } in r | i in 1..n] ++ [0];
  } in
  total = rest[1] /\
  forall(i in 1..n)(
    rest[i] = cpshift_lookup(array1d(cost), (i - 1) * m, m, run[i]) + rest[i + 1] /\
    low[i] <= rest[i] /\ rest[i] <= high[i]
  );

% The entry for a transition in the row of m values that follows `offset`; 0 for the idle transition.
function var int: cpshift_lookup(array[int] of int: values, int: offset, int: m, var int: transition) =
  array1d(0..m, [0] ++ values[offset + 1..offset + m])[transition];

% cost[r, i, t] is what transition t at position i adds to total[r]. All three count from 1.
predicate fzn_cpshift_cost_regular(array[int] of var int: x, int: start, set of int: accepting,
                                   array[int] of int: from, array[int] of int: symbol, array[int] of int: to,
                                   array[int, int, int] of int: cost, array[int] of var int: total, var bool: active) =
  let {
    array[int] of set of int: live = cpshift_layers(cpshift_domains(x, symbol), {start}, accepting, from, symbol, to);
  } in
  if length(x) = 0 \/ card(live[1]) = 0 then
    (active -> length(x) = 0 /\ start in accepting) /\ forall(amount in total)(amount = 0)
  else
    let { array[int] of var int: run = [let { var open: step } in step | open in cpshift_choices(live, active)] } in
    cpshift_run(run, x, from, symbol, to, active) /\
    forall(r in index_set(total))(cpshift_run_cost(run, live, from, to, cost[r, .., ..], total[r]))
  endif;
