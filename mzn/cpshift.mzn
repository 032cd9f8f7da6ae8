% The whole cpshift library. Each of these files can also be included alone.

include "cpshift_breaks.mzn";
include "cpshift_cost_regular.mzn";
include "cpshift_grammar.mzn";
include "cpshift_graph.mzn";
include "cpshift_implicit.mzn";
include "cpshift_regular.mzn";
include "cpshift_rotation.mzn";
