% The best breaks of some duties, alone or together, under the library's duty_rules.mzn.

% The breaks that each duty may take, with their prices. None is below 0.
array[int] of int: break_start;
array[int] of int: break_end;
array[int] of int: break_price;
array[int] of set of int: own_breaks;
array[int] of int: by_period;           % what each period of a break costs beyond that
bool: keeps_order;                      % whether the solver is known to follow the search below

% Each slot picks a row of that table. So a bound on a duty's cost removes every start, end and duration that only
% dearer breaks have.
function var int: cost_of(int: d) =
  let {
    array[int] of int: starts = array1d(break_start[own_breaks[d]]);
    array[int] of int: ends = array1d(break_end[own_breaks[d]]);
    array[int] of int: lengths = [break_end[k] - break_start[k] | k in own_breaks[d]];
    array[int] of int: prices = array1d(break_price[own_breaks[d]]);
    array[1..slots[d]] of var index_set(starts): row;
    constraint forall(b in 1..slots[d])(
      start[d, b] = starts[row[b]] /\ duration[d, b] = lengths[row[b]] /\ start[d, b] + duration[d, b] = ends[row[b]]);
  } in sum(k in row)(prices[k]) + by_period[d] * sum(duration[d, ..]);

array[Duty] of var int: cost = [cost_of(d) | d in Duty];

% The periods that duties share, if they are placed together. Each costs an excess, by the number on break in it.
array[int] of set of int: sharers;
array[int] of int: sharer_duty;
array[int] of int: sharer_offset;
array[int] of set of int: own_excess;
array[int] of int: excess_by_count;
opt int: cap;                           % on the total
bool: together = length(sharers) > 0;

function var bool: is_resting(int: d, int: offset) =
  exists(b in Slot, open in [window(d, b)]
         where card(open) > 0 /\ min(open) <= offset /\ offset < max(open) + ub(duration[d, b]))(
    cpshift_on_break([start[d, b]], [duration[d, b]], offset));
array[int] of var int: excess = [
  array1d(excess_by_count[own_excess[t]])[1 + sum(k in sharers[t])(is_resting(sharer_duty[k], sharer_offset[k]))]
| t in index_set(sharers) where exists(k in own_excess[t])(excess_by_count[k] > 0)];
var int: total = if together \/ not keeps_order then sum(cost) + sum(excess) else 0 endif;
constraint if occurs(cap) then total <= deopt(cap) endif;

% Alone, each duty in turn takes the least cost that some breaks have. So the first solution is the best, and needs no
% proof. Together, all but a very few breaks go to Gecode's large neighbourhood search.
function ann: breaks_of(int: d) =
  int_search([choice | b in Slot, choice in [start[d, b], duration[d, b], named[d, b]]], dom_w_deg, indomain_random);
ann: in_turn = seq_search([step | d in Duty, step in [int_search([cost[d]], input_order, indomain_min), breaks_of(d)]]);
bool: restarts = keeps_order /\ together /\ sum(slots) > 4;
array[int] of var int: times = [time | d in Duty, b in Slot, time in [start[d, b], duration[d, b]]];
solve
  :: if keeps_order then in_turn else empty_annotation endif
  :: if restarts then restart_luby(100) else empty_annotation endif
  :: if restarts then relax_and_reconstruct(times, 70) else empty_annotation endif
  minimize total;
