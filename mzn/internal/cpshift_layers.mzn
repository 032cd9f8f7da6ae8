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

% least[i + 1, q] = the minimum of least[i, from[t]] + cost[i, label[t]] over the transitions t in entering[q]. These
% are its rows from last + 1 down, of which the `earlier` ones begin with row `first`. States count from 1.
function array[int] of int: cpshift_least(array[int] of set of int: entering, array[int] of int: from,
                                          array[int] of int: label, array[int, int] of int: cost, int: first, int: last,
                                          array[int] of int: earlier) =
  if first > last then earlier
  elseif first = last then
    [if card(own) = 0 then cpshift_never else min(t in own)(earlier[from[t]] + cost[first, label[t]]) endif
    | own in entering] ++ earlier
  else
    cpshift_least(entering, from, label, cost, (first + last) div 2 + 1, last,
                  cpshift_least(entering, from, label, cost, first, (first + last) div 2, earlier))
  endif;

% For each position and label, the least cost of an accepting run that has the label there, or about cpshift_never.
% The result is declared var so that MiniZinc works it out once for all the words that share an automaton and costs.
function array[int] of var int: cpshift_through(int: start, set of int: accepting, array[int] of int: from,
                                                array[int] of int: label, array[int] of int: to,
                                                array[int, int] of int: cost) :: promise_total =
  let {
    int: n = card(index_set_1of2(cost));
    array[int] of int: names = from ++ to ++ [start];
    array[int] of int: state = cpshift_ranks(names);
    int: q = max(state);
    array[int] of int: name = [names[min(own)] | own in cpshift_groups(state)];
    array[int] of int: tail = [state[t] | t in index_set(from)];
    array[int] of int: head = [state[length(from) + t] | t in index_set(from)];
    array[int, int] of int: backwards = arrayXd(cost, [cost[n + 1 - i, s] | i in 1..n, s in index_set_2of2(cost)]);
    array[int, int] of int: before = array2d(1 - n..0, 1..q, cpshift_least(
      cpshift_index(head, 1..q), tail, label, cost, 1, n - 1, [cpshift_never * (k != start) | k in name]));
    array[int, int] of int: after = array2d(1..n, 1..q, cpshift_least(
      cpshift_index(tail, 1..q), head, label, backwards, 1, n - 1, [cpshift_never * not (k in accepting) | k in name]));
    array[int] of set of int: labelled = cpshift_groups(label);
  } in [cost[i, s] + min(t in labelled[s])(before[1 - i, tail[t]] + after[i, head[t]])
       | i in 1..n, s in index_set(labelled)];
