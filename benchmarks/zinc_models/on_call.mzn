% A person for each day and post, or nobody, in which case a locum is paid.

include "globals.mzn";

int: people;
int: days;
int: shifts;
set of int: Person = 1..people;
set of int: Day = 1..days;
set of int: Post = 1..shifts;
array[Person, Day, Post] of int: dislike;

array[Day, Post] of var opt Person: holder;
array[Day, Post] of var 0..people: who = array2d(Day, Post, [h default 0 | h in holder]);

% Two days of rest follow a duty, and nobody has the same post on one weekday two weeks running.
constraint forall(d in 1..days - 2)(alldifferent_except_0(array1d(who[d..d + 2, ..])));
constraint forall(d in 8..days, s in Post)(occurs(holder[d, s]) -> who[d, s] != who[d - 7, s]);

array[Person] of var 0..days: duties = global_cardinality(array1d(who), [p | p in Person]);
array[Person] of var 0..days: weekend_duties =
  global_cardinality([who[d, s] | d in Day, s in Post where d mod 7 in {6, 0}], [p | p in Person]);
constraint forall(p in Person)(weekend_duties[p] <= days div 14);

solve
  :: int_search(array1d(who), first_fail, indomain_max)
  minimize 100 * count(h in holder)(absent(h))
         + 10 * (max(duties) - min(duties))
         + sum(d in Day, s in Post)(array1d(0..people, [0] ++ dislike[.., d, s])[who[d, s]]);
