% A larger multi-activity day, by Gecode's own large neighbourhood search: each restart keeps most of the best roster.
%
%     minizinc --solver gecode day_lns.mzn day_lns.dzn
%
% The search ends by itself only at a cost that propagation shows to be the least, as 0 is for this data. With other
% data, add --intermediate and --time-limit.

include "parts/shop_automaton.mzn";

% Gecode keeps each variable of a neighbourhood by chance. Cells kept here and there would pin every shift, so the
% neighbourhood is over what a planner would change: a shift's start, length, break and two activities.
array[Employee] of var Period: begins;
array[Employee] of var stretch: first_stretch;
constraint forall(e in Employee, t in Period)(
  (x[e, t] != idle) = (begins[e] <= t /\ t < begins[e] + on_shift[e]) /\
  (x[e, t] = rest) = (on_shift[e] > 0 /\ t = begins[e] + first_stretch[e])
);
array[int] of var int: choices = [
  choice | e in Employee, choice in [on_shift[e], begins[e], first_stretch[e]] ++
                                    cpshift_ints([x[e, begins[e]], x[e, max(begins[e] + on_shift[e] - 1, 1)]])
];

solve
  :: int_search(choices, input_order, indomain_random)
  :: restart_luby(50)
  :: relax_and_reconstruct(choices, 70)
  minimize cost;
