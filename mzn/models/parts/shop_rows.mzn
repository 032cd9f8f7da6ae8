% A shop's day with a row of variables for each employee.

include "shop.mzn";

set of int: Employee = 1..staff;
array[Employee, Period] of var Symbol: x;
array[Employee] of var 0..sum(wage): paid;

constraint forall(t in Period, a in Activity)(cover[t, a] = sum(e in Employee)(x[e, t] = a));
constraint wages = sum(paid);

% Period by period, so that a shortage shows in the cost as early as it can.
array[int] of var Symbol: by_period = [x[e, t] | t in Period, e in Employee];

output [show_day(array2d(Employee, Period, [cpshift_int(fix(s)) | s in x]), fix(cover), fix(cost))];
