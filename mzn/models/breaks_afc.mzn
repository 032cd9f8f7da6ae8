% Breaks for fixed duties, with the branching that Di Gaspero et al. found best: the variable with the greatest
% accumulated failure count, at its least value. The annotation is Gecode's own.
%
%     minizinc --solver gecode breaks_afc.mzn breaks_afc.dzn

include "gecode.mzn";
include "parts/duties.mzn";

solve :: int_search(times, afc_max, indomain_min) minimize cost;
