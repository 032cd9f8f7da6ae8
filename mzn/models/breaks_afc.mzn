% Breaks for fixed duties, with the branching that Di Gaspero et al. found best: the variable with the greatest
% accumulated failure count, at its least value. The annotation is Gecode's own.
%
%     minizinc --solver gecode breaks_afc.mzn breaks_afc.dzn

include "parts/duties.mzn";

annotation afc_max;  % as gecode.mzn declares it, a file that MiniZinc 2.10 for WebAssembly cannot compile

solve :: int_search(times, afc_max, indomain_min) minimize cost;
