% Breaks for fixed duties, on any solver. It branches on the variable with the most failures for its domain's size.
%
%     minizinc --solver gecode breaks.mzn breaks.dzn

include "parts/duties.mzn";

solve :: int_search(times, dom_w_deg, indomain_min) :: restart_luby(50) minimize cost;
