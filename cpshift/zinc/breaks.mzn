% The search for the breaks of a few duties, in the library's model models/parts/duties.mzn. Gecode takes dom_w_deg
% as the accumulated failure count over the domain's size.

solve :: int_search(times, dom_w_deg, indomain_random) :: restart_luby(50) minimize cost;
