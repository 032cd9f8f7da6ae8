% Breaks for fixed duties, on any solver. breaks_afc.mzn is the same model with Gecode's failure-driven branching.
%
%     minizinc --solver gecode breaks.mzn breaks.dzn
%
% A few duties are searched to the end. More go to Gecode's large neighbourhood search, which needs a time limit.

include "parts/duties.mzn";

opt bool: lns;                                  % set it to choose for yourself
bool: restarts = lns default (card(Duty) > 5);

% Once a duty's breaks have their names and durations, their starts are easy.
function ann: breaks_of(int: d) = seq_search([
  int_search([choice | b in Slot, choice in [named[d, b], duration[d, b]]], dom_w_deg, indomain_random),
  int_search(start[d, ..], input_order, indomain_random),
]);

% The first solution is any legal one, and counts as the worst. From then on each restart frees a fifth of the times,
% and first keeps people at work where they would be missed.
var bool: is_guided;
constraint restarts \/ is_guided;
function ann: guided() = seq_search(
  [bool_search([is_guided] ++ [is_guided /\ cover[t] < demand[t] | t in Period], input_order, indomain_min)] ++
  [breaks_of(d) | d in Duty]);

solve
  :: if restarts then relax_and_reconstruct(times, 80) else empty_annotation endif
  :: if restarts then restart_luby(500) else empty_annotation endif
  :: if restarts then guided() else int_search(times, input_order, indomain_min) endif
  minimize if is_guided then cost else ub(cost) + 1 endif;
