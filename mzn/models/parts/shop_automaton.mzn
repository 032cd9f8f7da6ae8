% A shift is a stretch of one activity, a break of one period, and another stretch. An automaton counts the periods
% of each stretch, and two resources on its run count the shift's length and its wages.

include "shop_rows.mzn";

Symbol: rest;               % the symbol for a period on break
set of int: stretch;        % the lengths allowed
set of int: shift_length;   % the break included

int: before = 0;
int: resting = 1;
int: after = 2;
function int: working(int: half, int: a, int: done) = 2 + ((half - 1) * card(Symbol) + a) * max(stretch) + done;

set of int: tasks = cpshift_set(Activity);
array[int] of int: triples =
  [before, cpshift_int(idle), before, after, cpshift_int(idle), after] ++
  [v | a in tasks, v in [before, a, working(1, a, 1), resting, a, working(2, a, 1)]] ++
  [v | half in 1..2, a in tasks, done in 1..max(stretch) - 1,
       v in [working(half, a, done), a, working(half, a, done + 1)]] ++
  [v | a in tasks, done in stretch,
       v in [working(1, a, done), cpshift_int(rest), resting, working(2, a, done), cpshift_int(idle), after]];
set of int: Transition = 1..length(triples) div 3;
array[Transition, 1..3] of int: transition = array2d(Transition, 1..3, triples);
set of int: accepting = {before, after} union {working(2, a, done) | a in tasks, done in stretch};

array[Employee] of var {0} union shift_length: on_shift;
constraint forall(e in Employee)(
  cpshift_cost_regular(
    x[e, ..], before, accepting, transition[.., 1], transition[.., 2], transition[.., 3],
    array2d(1..2, Transition, [bool2int(s != cpshift_int(idle)) | s in transition[.., 2]] ++ [0 | t in Transition]),
    array3d(1..2, Period, Symbol, [0 | t in Period, s in Symbol] ++ array1d(pay)),
    [on_shift[e], paid[e]])
);
