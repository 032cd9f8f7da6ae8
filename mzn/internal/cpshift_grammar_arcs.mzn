% A grammar as an and/or graph.

include "cpshift_arcs.mzn";
include "cpshift_chart.mzn";

% The graph of the words over `domains`. Everything is indexed from 1. A body is the symbols `body[p, 1..size[p]]`.
% In binary form, the start symbol is 1, the tails of long bodies follow the other symbols, and the last is the empty
% word. Production p becomes the rules (p, k) that each split the k-th symbol off its body.
function array[int, int] of int: cpshift_grammar_arcs(array[int] of set of int: domains, int: start,
                                                      array[int] of int: head, array[int, int] of int: body,
                                                      array[int] of int: size, array[int] of set of int: lengths,
                                                      array[int] of set of int: starts, array[int] of int: cost) =
  let {
    int: n = length(domains);
    set of int: heads = array2set(head);
    array[int] of int: name =
      [start] ++ [s | s in (heads union {body[p, k] | p in index_set(head), k in 1..size[p]}) diff {start}];
    array[int] of int: production = [p | p in index_set(head), k in 1..max(size[p] - 1, 1)];
    array[int] of int: part = [k | p in index_set(head), k in 1..max(size[p] - 1, 1)];
    set of int: rules = index_set(part);
    array[int] of int: tail = [length(name) + count(q in 1..r)(part[q] > 1) | r in rules];
    int: empty = max(tail) + 1;
    array[int, int] of int: code = array2d(index_set(head), 1..max(size) + 2, [
      if k <= size[p] then cpshift_place(name, body[p, k]) else empty endif
    | p in index_set(head), k in 1..max(size) + 2]);
  } in cpshift_binary_arcs(
    array2d(0..n, 1..empty, [
      if s = empty then {i}
      elseif i < n /\ s <= length(name) /\ name[min(s, length(name))] in domains[min(i + 1, n)] diff heads then {i + 1}
      else {} endif
    | i in 0..n, s in 1..empty]),
    name,
    [if part[r] = 1 then cpshift_place(name, head[production[r]]) else tail[r] endif | r in rules],
    [code[production[r], part[r]] | r in rules],
    [if part[r] + 1 < size[production[r]] then tail[r + 1] else code[production[r], part[r] + 1] endif | r in rules],
    [if part[r] = 1 then cost[production[r]] else 0 endif | r in rules],
    array2d(0..n, rules, [
      if part[r] > 1 then i..n
      elseif i in starts[production[r]] then cpshift_shifted(lengths[production[r]] intersect 0..n - i, i)
      else {} endif
    | i in 0..n, r in rules]));

function int: cpshift_place(array[int] of int: values, int: value) =
  min(k in index_set(values) where values[k] = value)(k);

function set of int: cpshift_shifted(set of int: values, int: by) =
  if card(values) > 0 /\ card(values) = max(values) - min(values) + 1 then min(values) + by..max(values) + by
  else {value + by | value in values} endif;

% A node is a symbol over a span that is not empty; an empty one is left out, and charged its least cost. So that the
% graph has no cycle, a symbol that can derive itself has a copy for each step round such cycles that a shortest
% derivation may need.
function array[int, int] of int: cpshift_binary_arcs(array[int, int] of set of int: terminal, array[int] of int: name,
                                                     array[int] of int: head, array[int] of int: left,
                                                     array[int] of int: right, array[int] of int: cost,
                                                     array[int, int] of set of int: reach) =
  let {
    set of int: cuts = index_set_1of2(terminal);
    set of int: symbols = index_set_2of2(terminal);
    int: n = max(cuts);
    int: width = max(symbols);
    array[int] of set of int: by_head = cpshift_index(head, symbols);
    array[int, int] of set of int: chart =
      array2d(cuts, symbols, cpshift_derivable(terminal, by_head, left, right, reach, 0, n, []));
    array[int, int] of set of int: wanted =
      array2d(cuts, symbols, cpshift_wanted(chart, head, left, right, reach, 0, n, []));
    set of int: nullable = {s | i in cuts, s in symbols where i in chart[i, s]};
    array[int] of int: only_empty = [if s = width then 0 else cpshift_never endif | s in symbols];
    array[int, int] of int: blank = array2d(cuts, symbols, [
      c | i in cuts, c in if nullable = {width} then only_empty
                          else cpshift_empty_costs(by_head, left, right, cost, reach, i, 0, [], only_empty) endif]);
    array[int] of int: lone_left = [r | r in index_set(head) where right[r] in nullable];
    array[int] of int: lone_right = [r | r in index_set(head) where left[r] in nullable];
    set of int: cyclic = cpshift_on_cycles([head[r] | r in lone_left ++ lone_right],
                                           [left[r] | r in lone_left] ++ [right[r] | r in lone_right], {}, symbols);
  } in cpshift_table(
    if n = 0 /\ 0 in chart[0, 1] then [1, 0, 0, blank[0, 1], 0, 0, 0] else
      [cell | i in 0..n - 1, s in index_set(name) where card(terminal[i, s] intersect wanted[i, s]) > 0,
              cell in [cpshift_node(s, i, i + 1, 0, n, width), 0, 0, 0, name[s], i, 1]] ++
      [cell | i in 0..n - 1, r in index_set(head),
              goal in [wanted[i, head[r]] intersect reach[i, r] diff {i}] where card(goal) > 0,
              m in wanted[i, left[r]], j in chart[m, right[r]] intersect goal,
              step in [bool2int(head[r] in cyclic /\ (m = j /\ left[r] in cyclic \/ m = i /\ right[r] in cyclic))],
              copy in 0..if head[r] in cyclic then card(cyclic) - 1 - step else 0 endif,
              cell in [
                cpshift_node(head[r], i, j, copy, n, width),
                cpshift_node(left[r], i, m, step * (copy + 1), n, width),
                cpshift_node(right[r], m, j, step * (copy + 1), n, width),
                cost[r] + if m = i then blank[m, left[r]] elseif m = j then blank[m, right[r]] else 0 endif,
                0, 0, 0,
              ]]
    endif);

% The number of a copy of symbol s over the cuts i to j: 0 if that is empty, and 1 for the root.
function int: cpshift_node(int: s, int: i, int: j, int: copy, int: n, int: width) =
  if i = j then 0 else ((copy * width + s - 1) * n + i) * n + n - j + 1 endif;
