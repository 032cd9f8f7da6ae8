% A cyclic word as a connected circulation on a ring. With m transitions, arc (i - 1) * m + t is transition t at
% position i, and the arcs of the last position lead back to the first. Nodes count from 1, position by position.

include "cpshift_arrays.mzn";

% The tails of the arcs, and in a second row their heads. `state` has those of the transitions, which count from 1.
function array[int, int] of int: cpshift_ring(int: n, array[int] of int: state) =
  let { int: m = length(state) div 2; int: q = max(state) } in
  array2d(1..2, 1..n * m, [(i + side) mod n * q + state[side * m + t] | side in 0..1, i in 0..n - 1, t in 1..m]);

% As much flow enters each node as leaves it, and the arcs with the mark j carry total[j]. Arcs that agree in all three
% are summed first.
predicate cpshift_circulates(array[int] of var int: flow, array[int] of int: tail, array[int] of int: head,
                             array[int] of int: mark, array[int] of var int: total) =
  let {
    array[int] of set of int: alike = cpshift_groups(cpshift_ranks(cpshift_ranks(tail, head), mark));
    int: m = length(alike);
    array[int] of int: ends = [tail[min(own)] | own in alike] ++ [head[min(own)] | own in alike];
    array[int] of var int: merged = [
      if card(own) = 1 then flow[min(own)] else
        let { var 0..ub(total[mark[min(own)]]): units; constraint units = sum(a in own)(flow[a]) } in units
      endif
    | own in alike];
  } in
  forall(own in cpshift_groups(ends))(
    sum(a in own where a <= m)(merged[a]) = sum(a in own where a > m)(merged[a - m])) /\
  forall(marked in cpshift_groups([mark[min(own)] | own in alike]))(
    sum(a in marked)(merged[a]) = total[mark[min(alike[min(marked)])]]);

% The root is the first node in use, and depth[v] the fewest laps completed on the way from it to v, by arcs in use.
% Every cycle completes a lap, so the flow fixes each depth, and a part that the root does not reach is `far`.
predicate cpshift_connected(array[int] of var int: flow, array[int] of int: tail, array[int] of int: head, int: n,
                            int: laps) =
  let {
    set of int: nodes = 1..max(tail ++ head);
    int: starts = card(nodes) div n;
    int: far = max(min(starts, laps), 1);
    array[nodes] of set of int: entering = cpshift_index(head, nodes);
    array[nodes] of var 0..far: depth;
    array[nodes] of var bool: in_use = [exists(a in own)(flow[a] > 0) | own in entering];
  } in
  forall(v in nodes)(
    (in_use[v] -> depth[v] < far) /\
    depth[v] = min([max(depth[tail[a]] + (v <= starts), far * not (flow[a] > 0)) | a in entering[v]] ++
                   [far * (v > starts \/ not in_use[v] \/ exists(u in 1..v - 1 where v <= starts)(in_use[u]))])
  );

% The same for MIP solvers, which make nothing of minima: one root sends each lap a token, along arcs in use.
predicate cpshift_supplied(array[int] of var int: flow, array[int] of int: tail, array[int] of int: head, int: n,
                           int: laps) =
  let {
    set of int: nodes = 1..max(tail ++ head);
    set of int: starts = 1..card(nodes) div n;
    array[nodes] of set of int: leaving = cpshift_index(tail, nodes);
    array[nodes] of set of int: entering = cpshift_index(head, nodes);
    array[index_set(flow)] of var 0.0..laps: tokens;
    array[starts] of var 0..1: is_root;
  } in
  sum(is_root) = 1 /\
  forall(a in index_set(flow))(tokens[a] <= laps * flow[a]) /\
  forall(v in nodes)(
    sum(a in entering[v])(tokens[a]) - sum(a in leaving[v])(tokens[a]) >=
    if v in starts then sum(a in leaving[v])(flow[a]) - laps * is_root[v] else 0 endif);

% `flow` goes by arcs, and the rows of `cover` count from 1.
predicate fzn_cpshift_rotation(array[int, int] of var int: cover, var int: k, array[int] of int: from,
                               array[int] of int: symbol, array[int] of int: to, array[int] of var int: flow,
                               var bool: active) =
  let {
    int: n = card(index_set_1of2(cover));
    array[int] of int: written = [s | s in array2set(symbol)];
    array[1..n, index_set(written)] of var 0..max(ub(k), 0): heads;
  } in
  forall(units in flow)(units >= 0 /\ units <= max(ub(k), 0)) /\
  forall(i in 1..n)(
    sum(heads[i, ..]) = k * active /\
    forall(s in index_set_2of2(cover))(
      active -> cover[i, s] = sum(j in index_set(written) where written[j] = s)(heads[i, j]))
  ) /\
  if length(from) > 0 then cpshift_round(heads, max(ub(k), 0), from, cpshift_ranks(symbol), to, flow) endif;

% Symbols count from 1. Two smaller images of the circulation are implied, and let a propagating solver count: one
% merges the states that the same symbols lead to, and the other all positions.
predicate cpshift_round(array[int, int] of var int: heads, int: laps, array[int] of int: from,
                        array[int] of int: symbol, array[int] of int: to, array[int] of var int: flow) =
  let {
    int: n = card(index_set_1of2(heads));
    int: m = length(from);
    array[int] of int: state = cpshift_ranks(from ++ to);
    array[int] of int: last = [
      max([0] ++ [symbol[t] | t in own]) | own in cpshift_index([state[m + t] | t in 1..m], 1..max(state))];
    array[int] of int: cell = [(i - 1) * max(symbol) + s | i in 1..n, s in symbol];
    array[int, int] of int: ring = cpshift_ring(n, state);
    array[int, int] of int: small = cpshift_ring(n, cpshift_ranks([last[q] | q in state]));
  } in
  cpshift_circulates(flow, ring[1, ..], ring[2, ..], cell, array1d(heads)) /\
  if occurs(mzn_opt_only_range_domains) then  % only the library of MIP solvers sets this
    cpshift_supplied(flow, ring[1, ..], ring[2, ..], n, laps)
  else
    cpshift_connected(flow, ring[1, ..], ring[2, ..], n, laps) /\
    cpshift_circulates(flow, small[1, ..], small[2, ..], cell, array1d(heads)) /\
    cpshift_circulates(flow, [q | i in 1..n, q in from], [q | i in 1..n, q in to], [s | i in 1..n, s in symbol],
                       [sum(heads[.., s]) | s in 1..max(symbol)])
  endif;

% A trail with one more unit of flow; onward[u] are the units that may follow u. A trail that cannot go on is closed,
% so it may be turned to end where it can.
function array[int] of int: cpshift_longer(array[int] of set of int: onward, array[int] of int: trail) =
  let {
    int: n = length(trail);
    set of int: unused = index_set(onward) diff array2set(trail);
    int: last = if card(onward[trail[n]] intersect unused) > 0 then n
                else max(p in 1..n where card(onward[trail[p]] intersect unused) > 0)(p) endif;
  } in if last = n then trail else [trail[(last + p) mod n + 1] | p in 0..n - 1] endif ++
       [min(onward[trail[last]] intersect unused)];

function array[int] of int: cpshift_trail(array[int] of set of int: onward, array[int] of int: trail, int: units) =
  if length(trail) >= units then trail
  elseif length(trail) = units - 1 then cpshift_longer(onward, trail)
  else cpshift_trail(onward, cpshift_trail(onward, trail, (length(trail) + units) div 2), units)
  endif;

% The symbols along an Euler tour, by lap and position.
function array[int, int] of int: cpshift_laps(int: n, array[int] of int: from, array[int] of int: symbol,
                                              array[int] of int: to, array[int] of int: flow) =
  if sum(flow) = 0 then array2d(1..0, 1..n, []) else
    let {
      array[int] of int: arc = [a | a in index_set(flow), unit in 1..flow[a]];
      array[int, int] of int: ring = cpshift_ring(n, cpshift_ranks(from ++ to));
      array[int] of set of int: leaving = cpshift_index([ring[1, a] | a in arc], 1..max(ring));
      array[int] of int: tour = cpshift_trail([leaving[ring[2, a]] | a in arc], [1], length(arc));
      int: first = arg_min(tour) - 1;
    } in array2d(1..length(arc) div n, 1..n, [
      symbol[(arc[tour[(first + p) mod length(arc) + 1]] - 1) mod length(from) + 1] | p in 0..length(arc) - 1])
  endif;
