% A ward, in which each person has one named shift a day, or none. A person's rules are an automaton and resources
% along the days, and links count over people. `cpshift export` writes the data, for a nurse file among others.
%
%     minizinc --solver gecode ward.mzn ward.dzn

include "../cpshift_cost_regular.mzn";

array[int] of string: person_name;
array[int] of string: symbol_name;
int: days;
set of int: Person = index_set(person_name);
set of int: Symbol = index_set(symbol_name);
set of int: Day = 1..days;

int: scale;                                         % every price is so many times the real one
int: fixed_cost;
array[Person, Day] of set of Symbol: allowed;
array[Person, Day, Symbol] of int: price;

% The automata, which start in state 1.
array[int, 1..4] of int: transition;                % from, symbol, to, price
array[Person] of set of int: own_transitions;
array[Person] of set of int: accepting;

% A resource sums its day's weight times its symbol's use. Of the days in one group, only the greatest counts.
array[int] of Person: owner;
set of int: Resource = index_set(owner);
array[Resource, Symbol] of int: use;
array[Resource, Day] of int: weight;
array[Resource, Day] of int: group;
array[Resource] of set of int: limit;
array[Resource, 1..2] of int: preferred;            % least, most
array[Resource] of int: outside;                    % the price of each unit beyond those

% A link sums the amounts of its terms that hold.
array[int, 1..5] of int: term;                      % link, person, day, symbol, amount
array[int] of set of int: required;
set of int: Link = index_set(required);
array[Link, 1..2] of int: wanted;                   % least, most
array[Link] of int: under;                          % the price of each unit too few
array[Link] of int: over;                           % and of each step too many, or part of one
array[Link] of int: step;

array[int] of Symbol: start;                        % a roster to try first, person by person, or []

array[Person, Day] of var Symbol: x;
constraint forall(p in Person, d in Day)(cpshift_within(x[p, d], allowed[p, d]));

function array[int] of int: column(int: p, int: c) = [transition[t, c] | t in own_transitions[p]];
int: dearest = days * (max(p in price)(abs(p)) + max([0] ++ [abs(transition[t, 4]) | t in index_set_1of2(transition)]));
array[Person] of var -dearest..dearest: personal;
constraint forall(p in Person)(
  cpshift_cost_regular(x[p, ..], 1, accepting[p], column(p, 1), column(p, 2), column(p, 3), column(p, 4),
                       price[p, .., ..], personal[p]));

array[Resource] of var int: total = [
  sum(g in {group[r, d] | d in Day where weight[r, d] != 0})(
    max(d in Day where weight[r, d] != 0 /\ group[r, d] = g)([weight[r, d] * use[r, s] | s in Symbol][x[owner[r], d]]))
| r in Resource];
constraint forall(r in Resource)(cpshift_within(total[r], limit[r]));

array[Link] of set of int: own_terms = cpshift_index([term[t, 1] | t in index_set_1of2(term)], Link);
array[Link] of var int: heads =
  [sum(t in own)(term[t, 5] * (x[term[t, 2], term[t, 3]] = term[t, 4])) | own in own_terms];
constraint forall(k in Link)(cpshift_within(heads[k], required[k]));

array[int] of var int: short = [under[k] * max(wanted[k, 1] - heads[k], 0) | k in Link where under[k] > 0];
array[int] of var int: surplus =
  [over[k] * (max(heads[k] - wanted[k, 2] + step[k] - 1, 0) div step[k]) | k in Link where over[k] > 0];
array[int] of var int: strain = [
  outside[r] * max([preferred[r, 1] - total[r], total[r] - preferred[r, 2], 0]) | r in Resource where outside[r] > 0];
var int: cost = fixed_cost + sum(personal) + sum(short) + sum(surplus) + sum(strain);

% A tiny ward is searched to the end. In a larger one, each of Gecode's restarts frees some 70 cells of the best
% roster. That proves nothing, so give it a time limit.
array[int] of var Symbol: cells = array1d(x);
opt bool: lns;                                      % set it to choose for yourself
bool: restarts = lns default (length(cells) > 30);
int: kept = min(max(100 - 7000 div length(cells), 65), 95);
ann: from_start = bool_search([cells[c] = start[c] | c in index_set(start)], input_order, indomain_max);
solve
  :: if restarts then relax_and_reconstruct(cells, kept) else empty_annotation endif
  :: if restarts then restart_luby(50) else empty_annotation endif
  :: if restarts then seq_search([from_start, int_search(cells, dom_w_deg, indomain_random)]) else from_start endif
  minimize cost;

int: width = max([string_length(symbol_name[s]) | s in array_union(allowed)]) + 1;
output [
  format_justify_string(-max(name in person_name)(string_length(name)), person_name[p]) ++
  concat([format_justify_string(width, symbol_name[fix(x[p, d])]) | d in Day]) ++ "\n"
| p in Person] ++
["cost = " ++ if scale = 1 then show(cost) else show_float(1, 6, fix(cost) / scale) endif ++ "\n"];
