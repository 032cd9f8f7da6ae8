% Helpers on arrays and sets.

% The indices of `key`, which starts at 1, in one set per distinct key, by rising key.
function array[int] of set of int: cpshift_groups(array[int] of int: key) =
  let {
    int: n = length(key);
    array[int] of int: order = sort_by([i | i in 1..n], key);
    array[int] of int: cut = [i | i in 1..n where i = 1 \/ key[order[i]] != key[order[max(i - 1, 1)]]] ++ [n + 1];
  } in [{order[i] | i in cut[g]..cut[g + 1] - 1} | g in 1..length(cut) - 1];

% For each of the consecutive `keys`, the indices of `key` that hold it. `key` holds no others.
function array[int] of set of int: cpshift_index(array[int] of int: key, set of int: keys) =
  let { array[int] of set of int: groups = cpshift_groups(key ++ [k | k in keys]) } in
  array1d(keys, [group intersect 1..length(key) | group in groups]);

% For each key, its rank from 1 among the distinct ones. `key` starts at 1.
function array[int] of int: cpshift_ranks(array[int] of int: key) =
  let { array[int] of set of int: groups = cpshift_groups(key) } in
  sort_by([g | g in index_set(groups), i in groups[g]], [i | group in groups, i in group]);

% The same for pairs of keys.
function array[int] of int: cpshift_ranks(array[int] of int: major, array[int] of int: minor) =
  let { int: width = card(cpshift_hull(minor)) } in
  cpshift_ranks([major[i] * width + minor[i] | i in index_set(major)]);

% The least range that holds the values.
function set of int: cpshift_hull(array[int] of int: values) =
  if length(values) = 0 then 1..0 else min(values)..max(values) endif;

% The values that a variable may take, out of some candidates.
function set of int: cpshift_domain(var int: x, set of int: candidates) =
  if has_bounds(x) then dom(x) intersect candidates else candidates endif;

% value in allowed, for a set that may have no upper end. It avoids set_in, on which the Gecode that is built into
% MiniZinc 2.10 can fail wrongly.
predicate cpshift_within(var int: value, set of int: allowed) =
  let { set of int: open = cpshift_domain(value, allowed) } in
  if card(open) = 0 then false else
    value >= min(open) /\ value <= max(open) /\
    forall(hole in cpshift_domain(value, min(open)..max(open)) diff open)(value != hole)
  endif;

% A cost above all real ones.
int: cpshift_never = 1000000000000;
