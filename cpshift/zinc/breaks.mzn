% The best breaks of many duties in one run, each against prices of its own, under the library's duty_rules.mzn.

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

% Each duty in turn takes the least cost that some breaks have. So the first solution is the best, and needs no proof.
function ann: breaks_of(int: d) =
  int_search([choice | b in Slot, choice in [start[d, b], duration[d, b], named[d, b]]], dom_w_deg, indomain_random);
solve
  :: seq_search([step | d in Duty where keeps_order,
                        step in [int_search([cost[d]], input_order, indomain_min), breaks_of(d)]])
  minimize if keeps_order then 0 else sum(cost) endif;
