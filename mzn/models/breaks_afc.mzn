% Breaks for fixed duties, with the branching that Di Gaspero et al. found best: the variable with the greatest
% accumulated failure count. The annotation is Gecode's own. Restarts and random values are added to theirs.
%
%     minizinc --solver gecode breaks_afc.mzn breaks_afc.dzn

include "gecode.mzn";
include "parts/duties.mzn";

solve :: int_search(times, afc_max, indomain_random) :: restart_luby(50) minimize cost;
