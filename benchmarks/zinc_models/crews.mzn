% A set of people for each shift.

include "all_disjoint.mzn";

int: people;
int: days;
int: shifts;                                        % in the order of the clock; the last is the night
set of int: Person = 1..people;
set of int: Day = 1..days;
set of int: Shift = 1..shifts;
array[Day, Shift] of int: wanted;
array[Person, Day, Shift] of int: dislike;
array[Person] of int: contract;                     % days of work
set of Person: Senior = {p | p in Person where p mod 3 = 0};

array[Day, Shift] of var set of Person: crew;
array[Day] of var set of Person: present = [array_union(crew[d, ..]) | d in Day];

constraint forall(d in Day)(all_disjoint(crew[d, ..]));
constraint forall(d in 2..days, s, t in Shift where t < s)(crew[d - 1, s] intersect crew[d, t] = {});
constraint forall(d in 1..days - 5)(array_intersect(present[d..d + 5]) = {});
constraint forall(d in 2..days - 1)(present[d] subset (present[d - 1] union present[d + 1]));
constraint forall(d in 2..days - 1)((present[d - 1] intersect present[d + 1]) subset present[d]);
constraint forall(p in Person)(count(d in Day)(p in present[d]) <= contract[p]);
constraint forall(p in Person)(count(d in Day)(p in crew[d, shifts]) <= days div 5);

solve
  :: set_search(array1d(crew), input_order, indomain_min)
  minimize sum(d in Day, s in Shift)(
    100 * abs(card(crew[d, s]) - wanted[d, s])
    + 30 * (card(crew[d, s] intersect Senior) = 0)
    + sum(p in Person)(dislike[p, d, s] * (p in crew[d, s])));
