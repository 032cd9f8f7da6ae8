% The roster in words. Times are periods, and symbols count from 1.
int: period;                            % in minutes
array[int] of string: symbol_name;
array[int] of string: duty_staff;
array[int] of bool: duty_is_pool;       % its shifts go to any members of the staff entry
array[int] of int: duty_day;
array[int] of int: duty_periods;
array[int] of float: real_price;        % of each variable, before any scaling or reduction
float: fixed_cost;

function string: two_digits(int: n) = if n < 10 then "0" else "" endif ++ show(n);
function string: clock(int: t) = two_digits(t * period div 60 mod 24) ++ ":" ++ two_digits(t * period mod 60);

function string: show_shift(array[int] of int: word) =
  let {
    array[int] of int: cut =
      [t | t in index_set(word) where t = 1 \/ word[t] != word[max(t - 1, 1)]] ++ [length(word) + 1];
  } in join(", ", [clock(cut[k] - 1) ++ "-" ++ clock(cut[k + 1] - 1) ++ " " ++ symbol_name[word[cut[k]]]
                  | k in 1..length(cut) - 1 where word[cut[k]] > 0]);

function string: show_duty(int: d, array[int] of int: flow) =
  let { array[int, int] of int: words = cpshift_words(graph_of(d), flow, duty_periods[d]) } in
  concat([
    "day \(duty_day[d]), " ++ if duty_is_pool[d] then "one of " else "" endif ++ duty_staff[d] ++ ": " ++
    show_shift([words[k, t] | t in 1..duty_periods[d]]) ++ "\n"
  | k in index_set_1of2(words)]);

% Closing arcs one by one would make the search tree of a large model too deep. There the search takes arcs, from the
% root down, and first those of a roster to start from, where the data has one.
bool: is_large;
array[int] of int: start_variable;
array[int] of int: start_value;
ann: descent = seq_search([
  bool_search([value[start_variable[k]] = start_value[k] | k in index_set(start_value)], input_order, indomain_max),
  int_search([value[v] | v in duty_count ++ reverse(arc_flow)], input_order, indomain_max),
  int_search(value, input_order, indomain_min),
]);

solve :: (if is_large then descent else search endif) :: restart_luby(100) minimize excess;

output [
  show_duty(d, [fix(value[arc_flow[a]]) | a in duty_arcs[d]])
| d in sort_by([d | d in index_set(duty_day)], duty_day) where fix(value[duty_count[d]]) > 0
] ++ ["cost = " ++ show_float(1, 4, fixed_cost + sum(v in index_set(value))(real_price[v] * fix(value[v]))) ++ "\n"];
