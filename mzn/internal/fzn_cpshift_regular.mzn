% A run of an automaton, as a variable per position for the transition taken. Element constraints chain these
% through the states. The chain has no cycle, so domain propagation removes every symbol that no word supports.

include "cpshift_automaton_arcs.mzn";
include "fzn_cpshift_graph.mzn";

% A MIP solver makes nothing of element constraints, and gets the run as a flow. Only its library sets this option.
bool: cpshift_is_mip = occurs(mzn_opt_only_range_domains);

function array[int] of set of int: cpshift_domains(array[int] of var int: x, array[int] of int: symbol) =
  let { set of int: symbols = array2set(symbol) } in [cpshift_domain(letter, symbols) | letter in x];

% If `active`, `run` spells x by transitions that follow each other. If not, it idles on transition 0.
predicate cpshift_run(array[int] of var int: run, array[int] of var int: x, array[int] of int: from,
                      array[int] of int: symbol, array[int] of int: to, var bool: active) =
  let {
    int: idle = min(from ++ to) - 1;
    array[int] of int: leaves = array1d(0..length(from), [idle] ++ from);
    array[int] of int: enters = array1d(0..length(from), [idle] ++ to);
    array[int] of int: writes = array1d(0..length(from), [symbol[1]] ++ symbol);
  } in
  active = (run[1] != 0) /\
  forall(i in index_set(x))(
    (active -> x[i] = writes[run[i]]) /\
    if cpshift_is_mip then
      forall(s in array2set(symbol))(
        sum(t in dom(run[i]) where t > 0 /\ writes[t] = s)(bool2int(run[i] = t)) = bool2int(active /\ x[i] = s))
    endif
  ) /\
  forall(i in 2..length(x))(cpshift_agree(run[i - 1], enters, run[i], leaves));

% one[a] = other[b].
predicate cpshift_agree(var int: a, array[int] of int: one, var int: b, array[int] of int: other) =
  if cpshift_is_mip then
    let {
      set of int: these = dom(a) intersect index_set(one);
      set of int: those = dom(b) intersect index_set(other);
    } in
    forall(value in {one[k] | k in these} union {other[k] | k in those})(
      sum(k in these where one[k] = value)(bool2int(a = k)) = sum(k in those where other[k] = value)(bool2int(b = k))
    )
  else one[a] = other[b]
  endif;

% The transitions open to a run at each position, with the idle one unless the run is sure to be active.
function array[int] of set of int: cpshift_choices(array[int] of set of int: live, var bool: active) =
  [if lb(bool2int(active)) = 1 then layer else layer union {0} endif | layer in live];

predicate fzn_cpshift_regular_if(array[int] of var int: x, int: start, set of int: accepting, array[int] of int: from,
                                 array[int] of int: symbol, array[int] of int: to, var bool: active) =
  let {
    array[int] of set of int: live = cpshift_layers(cpshift_domains(x, symbol), {start}, accepting, from, symbol, to);
  } in
  if length(x) = 0 then active -> start in accepting
  elseif card(live[1]) = 0 then not active
  else
    let { array[int] of var int: run = [let { var open: step } in step | open in cpshift_choices(live, active)] } in
    cpshift_run(run, x, from, symbol, to, active)
  endif;

predicate fzn_cpshift_regular(array[int] of var int: x, int: start, set of int: accepting, array[int] of int: from,
                              array[int] of int: symbol, array[int] of int: to) =
  fzn_cpshift_regular_if(x, start, accepting, from, symbol, to, true);

predicate fzn_cpshift_regular_reif(array[int] of var int: x, int: start, set of int: accepting,
                                   array[int] of int: from, array[int] of int: symbol, array[int] of int: to,
                                   var bool: holds) =
  fzn_cpshift_graph_reif(
    x, cpshift_automaton_arcs(cpshift_domains(x, symbol), start, accepting, from, symbol, to, [0 | t in to]), holds);

predicate fzn_cpshift_cyclic_regular(array[int] of var int: x, array[int] of int: from, array[int] of int: symbol,
                                     array[int] of int: to, var bool: active) =
  let {
    array[int] of set of int: live =
      cpshift_layers(cpshift_domains(x, symbol), array2set(to), array2set(from), from, symbol, to);
  } in
  if length(x) = 0 then true
  elseif card(live[1]) = 0 then not active
  else
    let { array[int] of var int: run = [let { var open: step } in step | open in cpshift_choices(live, active)] } in
    cpshift_run(run, x, from, symbol, to, active) /\
    cpshift_agree(run[length(x)], array1d(0..length(to), [0] ++ to), run[1], array1d(0..length(to), [0] ++ from))
  endif;
