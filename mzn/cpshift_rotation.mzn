/***
  @groupdef cpshift.rotation Rotations

  One cyclic word of k laps, such as the weeks that a crew works in turn. It is a connected circulation of k units on
  one lap of an automaton (see cpshift_regular.mzn), so its size does not depend on k.
*/

include "internal/cpshift_checks.mzn";
include "internal/fzn_cpshift_rotation.mzn";

/** @group cpshift.rotation
  Some word of \a k laps satisfies cpshift_cyclic_regular, and \a cover[i, s] of its laps have the symbol s at position
  i. Symbols without a column in \a cover are not counted. \a k needs an upper bound.
*/
predicate cpshift_rotation(array[int, int] of var int: cover, var int: k, array[int] of $$Q: from,
                           array[int] of $$S: symbol, array[int] of $$Q: to) =
  cpshift_rotation_if(cover, k, from, symbol, to, true);

/** @group cpshift.rotation
  If \a active, cpshift_rotation holds.
*/
predicate cpshift_rotation_if(array[int, int] of var int: cover, var int: k, array[int] of $$Q: from,
                              array[int] of $$S: symbol, array[int] of $$Q: to, var bool: active) =
  assert(has_bounds(k), "cpshift_rotation: k must have bounds",
    let { array[index_set_1of2(cover), index_set(from)] of var 0..max(ub(k), 0): flow } in
    cpshift_rotation_if(cover, k, from, symbol, to, flow, active));

/** @group cpshift.rotation
  As cpshift_rotation, where \a flow[i, t] laps take transition t at position i. Costs are sums over \a flow or
  \a cover.
*/
predicate cpshift_rotation(array[int, int] of var int: cover, var int: k, array[int] of $$Q: from,
                           array[int] of $$S: symbol, array[int] of $$Q: to, array[int, int] of var int: flow) =
  cpshift_rotation_if(cover, k, from, symbol, to, flow, true);

/** @group cpshift.rotation
  If \a active, cpshift_rotation holds. If not, \a cover and \a k are free, and \a flow is 0.
*/
predicate cpshift_rotation_if(array[int, int] of var int: cover, var int: k, array[int] of $$Q: from,
                              array[int] of $$S: symbol, array[int] of $$Q: to, array[int, int] of var int: flow,
                              var bool: active) =
  let { string: who = "cpshift_rotation"; int: n = card(index_set_1of2(cover)) } in
  if assert(n > 0, who ++ ": cover must have a row for each position of a lap, and has none") /\
     cpshift_check_transitions(who, index_set(from), index_set(symbol), index_set(to)) /\
     cpshift_check_index(who, "flow", index_set_1of2(flow), index_set_1of2(cover), "the positions of cover") /\
     cpshift_check_index(who, "flow", index_set_2of2(flow), index_set(from), "the transitions")
  then fzn_cpshift_rotation(array2d(1..n, index_set_2of2(cover), array1d(cover)), k, cpshift_ints(from),
                            cpshift_ints(symbol), cpshift_ints(to), array1d(flow), active)
  endif;

/** @group cpshift.rotation
  The word that a fixed \a flow stands for, with a row for each lap, as integers. For output items.
*/
function array[int, int] of int: cpshift_rotation_word(array[int] of $$Q: from, array[int] of $$S: symbol,
                                                       array[int] of $$Q: to, array[int, int] of int: flow) =
  cpshift_laps(card(index_set_1of2(flow)), cpshift_ints(from), cpshift_ints(symbol), cpshift_ints(to), array1d(flow));
