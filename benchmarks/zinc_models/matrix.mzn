% A Boolean matrix: works[p, d, s] says that person p works shift s on day d. Cover is soft, and so are lone days off.

int: people;
int: days;
int: shifts;                                        % in the order of the clock; the last is the night
set of int: Person = 1..people;
set of int: Day = 1..days;
set of int: Shift = 1..shifts;
array[Day, Shift] of int: wanted;
array[Person, Day, Shift] of int: dislike;
array[Person] of int: contract;                     % days of work

array[Person, Day, Shift] of var bool: works;
array[Person, Day] of var bool: on = array2d(Person, Day, [exists(works[p, d, ..]) | p in Person, d in Day]);

constraint forall(p in Person, d in Day)(sum(works[p, d, ..]) <= 1);
constraint forall(p in Person, d in 2..days, s, t in Shift where t < s)(works[p, d - 1, s] -> not works[p, d, t]);
constraint forall(p in Person, d in 1..days - 5)(not forall(e in d..d + 5)(on[p, e]));
constraint forall(p in Person, d in 2..days - 1)(on[p, d] -> on[p, d - 1] \/ on[p, d + 1]);
constraint forall(p in Person)(sum(on[p, ..]) in contract[p] - 1..contract[p]);
constraint forall(p in Person)(sum(works[p, .., shifts]) <= days div 5);
constraint forall(p in Person, w in 1..days div 7)(on[p, 7 * w - 1] = on[p, 7 * w]);

array[Day, Shift] of var 0..people: short;
constraint forall(d in Day, s in Shift)(sum(works[.., d, s]) + short[d, s] >= wanted[d, s]);

solve
  :: bool_search(array1d(works), dom_w_deg, indomain_min)
  minimize 100 * sum(short)
         + sum(p in Person, d in Day, s in Shift)(dislike[p, d, s] * works[p, d, s])
         + 20 * sum(p in Person, d in 2..days - 1)(on[p, d - 1] /\ not on[p, d] /\ on[p, d + 1]);
