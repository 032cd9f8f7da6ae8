% A rotation: everyone works the same cycle of weeks, each a week later than the one before.

include "global_cardinality.mzn";

int: people;
int: shifts;                                        % in the order of the clock; the last is the night
int: days;
array[1..days, 1..shifts] of int: wanted;           % its first week counts
int: off = 0;
int: length = 7 * people;

array[1..people, 1..7] of var 0..shifts: plan;
function var int: at(int: t) = array1d(plan)[t mod length + 1];

constraint forall(d in 1..7)(global_cardinality(plan[.., d], [s | s in 1..shifts], wanted[d, ..]));
constraint forall(t in 0..length - 1)(
  (at(t + 1) = off \/ at(t) <= at(t + 1))
  /\ exists(k in 0..6)(at(t + k) = off)
  /\ exists(k in 0..4)(at(t + k) != off)
  /\ (at(t + 1) != off -> at(t + 1) = at(t) \/ at(t + 1) = at(t + 2)));

solve
  :: int_search(array1d(plan), dom_w_deg, indomain_max)
  minimize 10 * sum(w in 1..people)((plan[w, 6] = off) != (plan[w, 7] = off))
         + 5 * sum(t in 0..length - 1)(at(t) != off /\ at(t + 1) = off /\ at(t + 2) != off)
         + 3 * sum(t in 0..length - 1)(at(t) != off /\ at(t + 1) > at(t))
         + sum(t in 0..length - 1)(forall(k in 0..4)(at(t + k) != off));
