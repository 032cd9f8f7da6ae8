% A rotating roster for a crew of any size, as one circulation on a week. The rule is an automaton in the data, as
% cpshift.to_minizinc writes it; its transitions' costs are minimized.
%
%     minizinc --solver gecode rotating_crew.mzn rotating_crew.dzn

include "../cpshift_rotation.mzn";

array[int] of int: rule_from;
array[int] of int: rule_symbol;
array[int] of int: rule_to;
array[int] of int: rule_cost;
array[int] of int: rule_codes;
array[int] of string: rule_names;
int: rule_scale;
int: rule_start;                            % a cycle has no use for these two
set of int: rule_accepting;

int: weeks;                                 % and as many people
array[int, int] of set of int: people;      % by day, and by symbol: how many may have it

set of int: Day = index_set_1of2(people);
array[Day, index_set_2of2(people)] of var 0..weeks: cover;
array[Day, index_set(rule_from)] of var 0..weeks: flow;

constraint cpshift_rotation(cover, weeks, rule_from, rule_symbol, rule_to, flow);
constraint forall(d in Day, s in index_set_2of2(people))(cpshift_within(cover[d, s], people[d, s]));

var int: cost = sum(d in Day, t in index_set(rule_cost))(rule_cost[t] * flow[d, t]);

% Many short runs do better here than a few long ones.
solve :: int_search(array1d(flow), dom_w_deg, indomain_random) :: restart_linear(1) minimize cost;

function string: name(int: code) = concat([rule_names[k] | k in index_set(rule_codes) where rule_codes[k] = code]);
int: width = max([string_length(text) | text in rule_names]) + 1;
output let { array[int, int] of int: word = cpshift_rotation_word(rule_from, rule_symbol, rule_to, fix(flow)) } in
  [show_int(4, w) ++ concat([format_justify_string(width, name(code)) | code in word[w, ..]]) ++ "\n"
  | w in 1..weeks] ++
  ["cost = " ++ if rule_scale = 1 then show(cost) else show_float(1, 6, fix(cost) / rule_scale) endif ++ "\n"];
