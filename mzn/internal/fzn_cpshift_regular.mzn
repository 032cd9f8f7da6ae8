% A run of an automaton, by the solver's own `regular`. That wants a deterministic automaton, so it reads a *label* at
% each position: transitions share one if they write the same symbol and are of one kind, but not if they leave the
% same state. Labels are few, so all that depends on the transition taken is a short element constraint.

include "regular.mzn";
include "cpshift_automaton_arcs.mzn";
include "fzn_cpshift_graph.mzn";

% For each transition, its label. They count from 1, without gaps.
function array[int] of int: cpshift_labels(array[int] of int: from, array[int] of int: symbol,
                                           array[int] of int: kind) =
  let {
    array[int] of int: alike = cpshift_ranks(symbol, kind);
    array[int] of int: rivals = cpshift_ranks(alike, from);
    array[int] of set of int: groups = cpshift_groups(rivals);
  } in cpshift_ranks(alike, [card(groups[rivals[t]] intersect 1..t) | t in index_set(from)]);

% For each label, one of its transitions.
function array[int] of int: cpshift_examples(array[int] of int: label) = [min(own) | own in cpshift_groups(label)];

% `regular` for any deterministic list of transitions, whose labels count from 1.
predicate cpshift_accepts(array[int] of var int: word, int: start, set of int: accepting, array[int] of int: from,
                          array[int] of int: label, array[int] of int: to) =
  let {
    int: m = length(from);
    int: width = max(label);
    array[int] of int: state = cpshift_ranks(from ++ to ++ [start]);
    array[int] of set of int: leaving = cpshift_index(state[1..m], 1..max(state));
  } in
  regular(word, max(state), width, array2d(1..max(state), 1..width, [
            sum(t in own where label[t] = s)(state[m + t]) | own in leaving, s in 1..width
          ]), state[2 * m + 1],
          {state[m + t] | t in 1..m where to[t] in accepting});

% A solver's `regular` cannot follow an implication. So there the condition becomes a variable, which lets the word be
% all idle, and `regular` binds the word whether or not the implication applies.
function var bool: cpshift_always_accepts(array[int] of var int: word, int: start, set of int: accepting,
                                          array[int] of int: from, array[int] of int: label,
                                          array[int] of int: to) :: promise_total =
  let { constraint cpshift_accepts(word, start, accepting, from, label, to) } in true;

% If `active`, the labels `word` spell x. If not, each is the idle label, which follows the last real one.
predicate cpshift_spells(array[int] of var int: word, array[int] of var int: x, array[int] of int: writes,
                         var bool: active) =
  if lb(bool2int(active)) = 1 then forall(i in index_set(x))(x[i] = writes[word[i]])
  else
    let { array[int] of int: padded = writes ++ [writes[1]] } in
    active = (word[1] <= length(writes)) /\ forall(i in index_set(x))(active -> x[i] = padded[word[i]])
  endif;

% Variables for the labels of a run on x. Where each symbol is its own label, they are x itself.
function array[int] of var int: cpshift_word(array[int] of var int: x, array[int] of int: writes, var bool: active) =
  if lb(bool2int(active)) = 1 /\ writes = [s | s in index_set(writes)] then x
  else
    let {
      array[index_set(x)] of var 1..length(writes) + 1 - lb(bool2int(active)): word;
      constraint cpshift_spells(word, x, writes, active);
    } in word
  endif;

% The labels are those of an accepting run, or all idle. Neither the word nor the list of transitions is empty.
predicate cpshift_run(array[int] of var int: word, int: start, set of int: accepting, array[int] of int: from,
                      array[int] of int: label, array[int] of int: to, int: idle, var bool: active) =
  if lb(bool2int(active)) = 1 then cpshift_accepts(word, start, accepting, from, label, to)
  else
    let {
      int: rest = max(from ++ to ++ [start]) + 1;
      int: fresh = rest + 1;  % a start to which no run returns
      array[int] of int: first = [t | t in index_set(from) where from[t] = start];
    } in cpshift_always_accepts(
      word, fresh, accepting union {rest}, from ++ [fresh | t in first] ++ [fresh, rest],
      label ++ [label[t] | t in first] ++ [idle, idle], to ++ [to[t] | t in first] ++ [rest, rest])
  endif;

predicate fzn_cpshift_regular_if(array[int] of var int: x, int: start, set of int: accepting, array[int] of int: from,
                                 array[int] of int: symbol, array[int] of int: to, var bool: active) =
  if mzn_in_root_context(active) then cpshift_accepted(x, start, accepting, from, symbol, to, active)
  else let { var bool: open } in open = active /\ cpshift_accepted(x, start, accepting, from, symbol, to, open)
  endif;

predicate cpshift_accepted(array[int] of var int: x, int: start, set of int: accepting, array[int] of int: from,
                           array[int] of int: symbol, array[int] of int: to, var bool: active) =
  if length(x) = 0 \/ length(from) = 0 then active -> length(x) = 0 /\ start in accepting
  else
    let { array[int] of int: label = cpshift_labels(from, symbol, symbol) } in
    cpshift_run(cpshift_word(x, [symbol[t] | t in cpshift_examples(label)], active), start, accepting, from, label, to,
                max(label) + 1, active)
  endif;

predicate fzn_cpshift_regular(array[int] of var int: x, int: start, set of int: accepting, array[int] of int: from,
                              array[int] of int: symbol, array[int] of int: to) =
  fzn_cpshift_regular_if(x, start, accepting, from, symbol, to, true);

predicate fzn_cpshift_regular_reif(array[int] of var int: x, int: start, set of int: accepting,
                                   array[int] of int: from, array[int] of int: symbol, array[int] of int: to,
                                   var bool: holds) =
  let { set of int: symbols = array2set(symbol) } in
  fzn_cpshift_graph_reif(x, cpshift_automaton_arcs([cpshift_domain(letter, symbols) | letter in x], start, accepting,
                                                   from, symbol, to, [0 | t in to]), holds);

predicate fzn_cpshift_cyclic_regular(array[int] of var int: x, array[int] of int: from, array[int] of int: symbol,
                                     array[int] of int: to, var bool: active) =
  if mzn_in_root_context(active) then cpshift_cycles(x, from, symbol, to, active)
  else let { var bool: open } in open = active /\ cpshift_cycles(x, from, symbol, to, open)
  endif;

% The word stands between two copies of a mark, which names the state that the run begins and ends in.
predicate cpshift_cycles(array[int] of var int: x, array[int] of int: from, array[int] of int: symbol,
                         array[int] of int: to, var bool: active) =
  if length(x) = 0 \/ length(from) = 0 then active -> length(x) = 0
  else
    let {
      array[int] of int: label = cpshift_labels(from, symbol, symbol);
      int: idle = max(label) + 1;
      array[int] of int: states = [q | q in array2set(from)];
      array[int] of int: marks = [idle + k | k in index_set(states)];
      int: outside = max(from ++ to) + 1;
      var idle + lb(bool2int(active))..max(marks): mark;
    } in
    cpshift_run([mark] ++ cpshift_word(x, [symbol[t] | t in cpshift_examples(label)], active) ++ [mark], outside,
                {outside + 1}, from ++ [outside | q in states] ++ states, label ++ marks ++ marks,
                to ++ states ++ [outside + 1 | q in states], idle, active)
  endif;
