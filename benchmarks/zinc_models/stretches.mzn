% `regular` for each person's stretches, with counts for the cover and the contracts.

include "globals.mzn";

enum Shift = {early, late, night, off};
set of Shift: Duty = early..night;
int: people;
int: days;
set of int: Person = 1..people;
set of int: Day = 1..days;
array[Day, 1..3] of int: wanted;
array[Person, Day, 1..3] of int: dislike;
array[Person] of int: contract;                     % days of work

% Two to four days on one shift, and then two days off or more. State 1 is rested, and 2 has had one day off.
function int: working(int: shift, int: done) = 2 + 4 * (shift - 1) + done;
array[1..14, 1..4] of int: next = array2d(1..14, 1..4,
  [working(1, 1), working(2, 1), working(3, 1), 1] ++ [0, 0, 0, 1] ++
  [if s = 4 then 2 * (done >= 2) elseif s = shift /\ done < 4 then working(s, done + 1) else 0 endif
  | shift in 1..3, done in 1..4, s in 1..4]);

array[Person, Day] of var Shift: roster;
constraint forall(p in Person)(regular(roster[p, ..], 14, 4, next, 1, 1..14));
constraint forall(p in Person)(count(d in Day)(roster[p, d] = off) >= days - contract[p]);
constraint forall(p in Person)(count(d in Day)(roster[p, d] = night) <= days div 5);
constraint forall(p in Person)(sliding_sum(0, 9, 14, [roster[p, d] != off | d in Day]));

array[Day, 1..3] of var 0..people: cover;
constraint forall(d in Day)(global_cardinality(roster[.., d], [s | s in Duty], cover[d, ..]));

solve
  :: int_search([roster[p, d] | d in Day, p in Person], first_fail, indomain_min)
  minimize sum(d in Day, s in 1..3)(100 * max(wanted[d, s] - cover[d, s], 0) + 10 * max(cover[d, s] - wanted[d, s], 0))
         + sum(p in Person, d in Day, s in 1..3)(dislike[p, d, s] * (roster[p, d] = to_enum(Shift, s)));
