% Breaks for fixed duties, on any solver. breaks_afc.mzn is the same model with Gecode's failure-driven branching.
%
%     minizinc --solver gecode breaks.mzn breaks.dzn

include "parts/duties.mzn";

solve :: int_search(times, input_order, indomain_min) minimize cost;
