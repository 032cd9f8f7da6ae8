% Parsing all words of length n at once, at compile time.
%
% The grammar is in binary form over the symbols 1..width: rule r derives head[r] from left[r] and right[r], and may
% span the cuts i to j if j is in reach[i, r]. A chart has a row per cut 0..n, whose entry for symbol s holds the
% cuts j such that s spans i to j. Unit, empty and left-recursive rules make a row depend on itself, so each grows
% until it settles.
%
% Recursion halves the rows, so that its depth stays small on long words. No recursive function has a let: MiniZinc 2.6
% can give an inner call the values of an outer one.

include "cpshift_arrays.mzn";

% Bottom up: the rows `first` to `last` of the spans that each symbol derives, followed by the `later` ones.
function array[int] of set of int: cpshift_derivable(
    array[int, int] of set of int: terminal, array[int] of set of int: by_head, array[int] of int: left,
    array[int] of int: right, array[int, int] of set of int: reach, int: first, int: last,
    array[int] of set of int: later) =
  if first = last then
    cpshift_derivable_row(by_head, left, right, reach, first, later, [], [terminal[first, s] | s in index_set(by_head)])
    ++ later
  else
    cpshift_derivable(terminal, by_head, left, right, reach, first, (first + last) div 2,
      cpshift_derivable(terminal, by_head, left, right, reach, (first + last) div 2 + 1, last, later))
  endif;

function array[int] of set of int: cpshift_derivable_row(
    array[int] of set of int: by_head, array[int] of int: left, array[int] of int: right,
    array[int, int] of set of int: reach, int: i, array[int] of set of int: later, array[int] of set of int: before,
    array[int] of set of int: known) =
  if cpshift_settled(before, known) then known else
    cpshift_derivable_row(by_head, left, right, reach, i, later, known, [
      known[s] union array_union(r in by_head[s] where card(reach[i, r]) > 0)(
        reach[i, r] intersect array_union(m in known[left[r]])(
          if m = i then known[right[r]] else later[(m - i - 1) * length(known) + right[r]] endif))
    | s in index_set(known)])
  endif;

test cpshift_settled(array[int] of set of int: before, array[int] of set of int: known) =
  length(before) > 0 /\ forall(s in index_set(before))(before[s] = known[s]);

% Top down: the `earlier` rows, then the rows `first` to `last`, of the spans in some whole derivation of symbol 1.
function array[int] of set of int: cpshift_wanted(
    array[int, int] of set of int: chart, array[int] of int: head, array[int] of int: left, array[int] of int: right,
    array[int, int] of set of int: reach, int: first, int: last, array[int] of set of int: earlier) =
  if first = last then
    earlier ++ cpshift_wanted_row(chart, head, left, right, reach, first, [],
                                  cpshift_asked(chart, head, left, right, reach, first, earlier))
  else
    cpshift_wanted(chart, head, left, right, reach, (first + last) div 2 + 1, last,
      cpshift_wanted(chart, head, left, right, reach, first, (first + last) div 2, earlier))
  endif;

% The spans from cut m that the earlier rows want as the right half of a rule; from cut 0, the whole word.
function array[int] of set of int: cpshift_asked(
    array[int, int] of set of int: chart, array[int] of int: head, array[int] of int: left, array[int] of int: right,
    array[int, int] of set of int: reach, int: m, array[int] of set of int: earlier) =
  let {
    set of int: symbols = index_set_2of2(chart);
    array[int] of set of int: by_right = cpshift_index(right, symbols);
  } in [
    chart[m, s] intersect if m = 0 /\ s = 1 then {max(index_set_1of2(chart))} else
      array_union(r in by_right[s] where card(chart[m, s]) > 0, i in 0..m - 1 where m in chart[i, left[r]])(
        earlier[i * card(symbols) + head[r]] intersect reach[i, r])
    endif
  | s in symbols];

function array[int] of set of int: cpshift_wanted_row(
    array[int, int] of set of int: chart, array[int] of int: head, array[int] of int: left, array[int] of int: right,
    array[int, int] of set of int: reach, int: i, array[int] of set of int: before, array[int] of set of int: known) =
  if cpshift_settled(before, known) then known else
    cpshift_wanted_row(chart, head, left, right, reach, i, known,
                       cpshift_halves(chart, head, left, right, reach, i, known))
  endif;

% The `known` spans from cut i, and the halves of them that begin there too.
function array[int] of set of int: cpshift_halves(
    array[int, int] of set of int: chart, array[int] of int: head, array[int] of int: left, array[int] of int: right,
    array[int, int] of set of int: reach, int: i, array[int] of set of int: known) =
  let {
    array[int] of set of int: goal = [known[head[r]] intersect reach[i, r] | r in index_set(head)];
    set of int: open = {r | r in index_set(head) where card(goal[r]) > 0};
  } in [
    known[s] union
    {m | r in open where left[r] = s, m in chart[i, s] where card(chart[m, right[r]] intersect goal[r]) > 0} union
    array_union(r in open where right[r] = s /\ i in chart[i, left[r]])(goal[r] intersect chart[i, s])
  | s in index_set(known)];

% The least cost at which each symbol derives the empty word at cut i, by rounds of relaxation from `known`.
function array[int] of int: cpshift_empty_costs(
    array[int] of set of int: by_head, array[int] of int: left, array[int] of int: right, array[int] of int: cost,
    array[int, int] of set of int: reach, int: i, int: rounds, array[int] of int: before, array[int] of int: known) =
  if length(before) > 0 /\ sum(s in index_set(before))(before[s] - known[s]) = 0 then known else
    assert(rounds <= length(known) + 1, "cpshift_grammar: a cycle of productions derives nothing at a negative cost",
      cpshift_empty_costs(by_head, left, right, cost, reach, i, rounds + 1, known, [
        min([known[s]] ++ [
          cost[r] + known[left[r]] + known[right[r]]
        | r in by_head[s] where i in reach[i, r] /\ max(known[left[r]], known[right[r]]) < cpshift_never])
      | s in index_set(known)]))
  endif;

% The nodes that lie on, or between, cycles of the edges from[e] -> to[e].
function set of int: cpshift_on_cycles(array[int] of int: from, array[int] of int: to, set of int: before,
                                       set of int: nodes) =
  if nodes = before then nodes else
    cpshift_on_cycles(from, to, nodes, {from[e] | e in index_set(from) where to[e] in nodes} intersect
                                       {to[e] | e in index_set(from) where from[e] in nodes} intersect nodes)
  endif;
