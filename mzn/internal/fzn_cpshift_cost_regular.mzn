% Costs on a run of an automaton. Transitions that cost differently have different labels, so each position's cost is
% a function of its label.

include "cpshift_whole.mzn";
include "fzn_cpshift_regular.mzn";

% For each column of a table, its rank among the distinct columns, which the rows up to `last` tell apart.
function array[int] of int: cpshift_kinds(array[int, int] of int: table, int: last) =
  if last = 0 then [1 | t in index_set_2of2(table)]
  else cpshift_ranks(cpshift_kinds(table, last - 1), table[last, ..])
  endif;

% A model may ask for the bounds below. They take longer to work out than all the rest takes to flatten.
opt bool: cpshift_cost_bounds;

% Implied: the total is at least that of the cheapest run with each position's label. So a bound on the total removes
% the labels that cannot meet it.
predicate cpshift_run_bounds(array[int] of var int: word, array[int] of int: through, var int: total) =
  let {
    int: width = length(through) div length(word);
    int: most = max([0] ++ [least | least in through where least < cpshift_never div 2]);
  } in
  forall(i in index_set(word))(total >= ([min(through[(i - 1) * width + s], most) | s in 1..width] ++ [0])[word[i]]);

% Transition t at position i adds by_transition[r, t] + by_symbol[r, i, symbol[t]] to total[r]. All but the symbols
% count from 1.
predicate fzn_cpshift_cost_regular(array[int] of var int: x, int: start, set of int: accepting,
                                   array[int] of int: from, array[int] of int: symbol, array[int] of int: to,
                                   array[int, int] of int: by_transition, array[int, int, int] of int: by_symbol,
                                   array[int] of var int: total, var bool: active) =
  if mzn_in_root_context(active) then
    if cpshift_solver_keeps_whole(true) /\ lb(bool2int(active)) = 1 /\ length(x) > 0 /\ length(from) > 0 then
      cpshift_whole_resources(x, start, accepting, from, symbol, to, array1d(by_transition), index_set_3of3(by_symbol),
                              array1d(by_symbol), total)
    else cpshift_summed(x, start, accepting, from, symbol, to, by_transition, by_symbol, total, active)
    endif
  else
    let { var bool: open } in
    open = active /\ cpshift_summed(x, start, accepting, from, symbol, to, by_transition, by_symbol, total, open)
  endif;

predicate cpshift_summed(array[int] of var int: x, int: start, set of int: accepting, array[int] of int: from,
                         array[int] of int: symbol, array[int] of int: to, array[int, int] of int: by_transition,
                         array[int, int, int] of int: by_symbol, array[int] of var int: total, var bool: active) =
  if length(x) = 0 \/ length(from) = 0 then
    (active -> length(x) = 0 /\ start in accepting) /\ forall(amount in total)(amount = 0)
  else
    let {
      array[int] of int: label = cpshift_labels(from, symbol, cpshift_kinds(by_transition, length(total)));
      array[int] of int: example = cpshift_examples(label);
      array[int] of var int: word = cpshift_word(x, [symbol[t] | t in example], active);
    } in
    cpshift_run(word, start, accepting, from, label, to, max(label) + 1, active) /\
    forall(r in index_set(total))(
      let {
        array[int, int] of int: cost = array2d(index_set(x), index_set(example), [
          by_transition[r, t] + by_symbol[r, i, symbol[t]] | i in index_set(x), t in example]);
      } in
      total[r] = sum(i in index_set(x))(([cost[i, s] | s in index_set(example)] ++ [0])[word[i]]) /\
      if cpshift_cost_bounds default false then
        cpshift_run_bounds(word, fix(cpshift_through(start, accepting, from, label, to, cost)), total[r])
      endif
    )
  endif;
