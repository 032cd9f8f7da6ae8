% A rotating roster. Each team works the weeks in turn, so the last Sunday is followed by the first Monday.
% As many weekends as possible are free.
%
%     minizinc --solver gecode rotating.mzn rotating.dzn

include "../cpshift_regular.mzn";

enum Day = {Mon, Tue, Wed, Thu, Fri, Sat, Sun};
enum Shift;
Shift: day_off;
int: weeks;                                 % and as many teams
array[Shift, Day] of set of int: teams;     % how many may work each shift
array[Shift] of set of int: run;            % the days in a row of one shift, or off
set of int: block;                          % the working days in a row
array[Shift] of set of Shift: may_follow;   % the other shifts allowed on the next day

array[1..weeks, Day] of var Shift: x;

% A state is the last shift, the days that it has run, and the days that the block of work has.
int: longest = max([max(days) | days in run] ++ [max(block)]);
function int: state(Shift: s, int: days, int: worked) =
  (cpshift_int(s) * (longest + 1) + days) * (longest + 1) + worked;

array[int] of int: triples = [
  v | s in Shift, days in 1..max(run[s]), worked in if s = day_off then {0} else days..max(block) endif, next in Shift
  where if next = s then days < max(run[s]) else days in run[s] /\ next in may_follow[s] endif /\
        if next = day_off then s = day_off \/ worked in block else worked < max(block) endif,
  v in [state(s, days, worked), cpshift_int(next),
        state(next, if next = s then days + 1 else 1 endif, if next = day_off then 0 else worked + 1 endif)]
];
array[int, int] of int: transition = array2d(1..length(triples) div 3, 1..3, triples);

constraint cpshift_cyclic_regular(array1d(x), transition[.., 1], transition[.., 2], transition[.., 3]);
constraint forall(s in Shift, d in Day)(sum(w in 1..weeks)(x[w, d] = s) in teams[s, d]);

var 0..min(max(teams[day_off, Sat]), max(teams[day_off, Sun])): free_weekends =
  sum(w in 1..weeks)(x[w, Sat] = day_off /\ x[w, Sun] = day_off);

solve :: int_search(array1d(x), input_order, indomain_min) maximize free_weekends;

output ["week"] ++ [format_justify_string(7, show(d)) | d in Day] ++ ["\n"] ++
  [show_int(4, w) ++ concat([format_justify_string(7, show(x[w, d])) | d in Day]) ++ "\n" | w in 1..weeks] ++
  ["free weekends = \(free_weekends)\n"];
