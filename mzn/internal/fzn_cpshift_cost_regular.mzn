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
    % The tables of each position start at the idle transition, 0.
    array[int] of var int: low = [array1d(0..m, [0] ++ least[(i - 1) * m + 1..i * m])[run[i]] | i in 1..n];
    array[int] of var int: high = [-array1d(0..m, [0] ++ most[(i - 1) * m + 1..i * m])[run[i]] | i in 1..n];
    array[int] of var int: rest = [let { var lb(low[i])..ub(high[i]): r } in r | i in 1..n] ++ [0];
  } in
  total = rest[1] /\
  forall(i in 1..n)(
    rest[i] = array1d(0..m, [0] ++ cost[i, ..])[run[i]] + rest[i + 1] /\ low[i] <= rest[i] /\ rest[i] <= high[i]
  );

% The `cost` that the decomposition takes, from the costs by transition and by position and symbol.
function array[int, int, int] of int: cpshift_step_costs(array[int] of int: symbol,
                                                         array[int, int] of int: by_transition,
                                                         array[int, int, int] of int: by_symbol) =
  let {
    set of int: resources = index_set_1of3(by_symbol);
    set of int: positions = index_set_2of3(by_symbol);
  } in array3d(1..card(resources), 1..card(positions), index_set(symbol), [
    by_transition[r, min(index_set_2of2(by_transition)) + t - 1] + by_symbol[r, i, symbol[t]]
  | r in resources, i in positions, t in index_set(symbol)]);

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
