% An automaton unrolled over the positions 1..n. Its transitions are numbered from 1.
% Recursion halves the positions, so that its depth stays small on long words. No recursive function has a
% let: MiniZinc 2.6 can give an inner call the values of an outer one.

include "cpshift_arrays.mzn";

% The `earlier` layers, then for each position up to `last` the transitions among `fit` there that can follow.
function array[int] of set of int: cpshift_reach(array[int] of set of int: fit, array[int] of int: from,
                                                 array[int] of int: to, array[int] of set of int: earlier, int: last) =
  if length(earlier) >= last then earlier
  elseif length(earlier) = last - 1 then
    earlier ++ [cpshift_leaving(fit[last], from, {to[t] | t in earlier[last - 1]})]
  else cpshift_reach(fit, from, to, cpshift_reach(fit, from, to, earlier, (length(earlier) + last) div 2), last)
  endif;

function set of int: cpshift_leaving(set of int: transitions, array[int] of int: from, set of int: states) =
  {t | t in transitions where from[t] in states};

function array[int] of set of int: cpshift_reach(array[int] of set of int: fit, array[int] of int: from,
                                                 array[int] of int: to, set of int: starts) =
  if length(fit) = 0 then fit
  else cpshift_reach(fit, from, to, [cpshift_leaving(fit[1], from, starts)], length(fit))
  endif;

% For each position, the transitions that lie on a run from `starts` to `ends` whose symbols are in `domains`.
function array[int] of set of int: cpshift_layers(array[int] of set of int: domains, set of int: starts,
                                                  set of int: ends, array[int] of int: from,
                                                  array[int] of int: symbol, array[int] of int: to) =
  let {
    int: n = length(domains);
    array[int] of set of int: fit = [{t | t in index_set(symbol) where symbol[t] in domain} | domain in domains];
    array[int] of set of int: reached = cpshift_reach(fit, from, to, starts);
    array[int] of set of int: live = cpshift_reach([reached[n + 1 - i] | i in 1..n], to, from, ends);
  } in [live[n + 1 - i] | i in 1..n];

% least[i, t] = cost[i, t] + the minimum of least[i + 1, u] over the transitions u that leave to[t]. These are its
% rows `first` to `last`, followed by the `later` ones.
function array[int] of int: cpshift_cost_to_go(array[int] of set of int: live, array[int] of set of int: leaving,
                                               array[int] of int: to, array[int, int] of int: cost, int: first,
                                               int: last, array[int] of int: later) =
  if first = last then
    [if not (t in live[first]) then 0
     elseif first = length(live) then cost[first, t]
     else cost[first, t] + min(u in leaving[to[t]] intersect live[first + 1])(later[u])
     endif | t in index_set(to)] ++ later
  else
    cpshift_cost_to_go(live, leaving, to, cost, first, (first + last) div 2,
                       cpshift_cost_to_go(live, leaving, to, cost, (first + last) div 2 + 1, last, later))
  endif;
