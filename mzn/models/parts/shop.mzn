% What the models of a shop's day share: its demand, the cost of a roster, and the printing of one.

include "../../cpshift.mzn";

enum Symbol;                % what someone can do in a period, and any nonterminals of a grammar
Symbol: idle;               % the symbol for a period off shift
set of Symbol: Activity;
int: staff;                 % identical employees, each of whom may stay at home
int: opens;                 % in minutes after midnight
int: period;                % in minutes
int: periods;
set of int: Period = 1..periods;
array[Activity, Period] of int: demand;
array[Period] of int: wage; % per person on shift
int: under;                 % per missing person and period
int: over;                  % per surplus person and period

array[Period, Activity] of var 0..staff: cover;
var 0..staff * sum(wage): wages;
array[int] of var int: deviation = [
  [under * max(demand[a, t] - n, 0) + over * max(n - demand[a, t], 0) | n in 0..staff][cover[t, a] + 1]
| t in Period, a in Activity];
var int: cost = wages + sum(deviation);

constraint redundant_constraint(wages >= sum(t in Period, a in Activity)(wage[t] * cover[t, a]));

array[Period, Symbol] of int: pay = array2d(Period, Symbol, [wage[t] * (s != idle) | t in Period, s in Symbol]);

function string: two_digits(int: n) = if n < 10 then "0" else "" endif ++ show(n);

function string: clock(int: t) =
  let { int: time = opens + (t - 1) * period } in two_digits(time div 60 mod 24) ++ ":" ++ two_digits(time mod 60);

function string: show_shift(array[int] of int: word) =
  let { array[int] of int: cut = [t | t in Period where t = 1 \/ word[t] != word[max(t - 1, 1)]] ++ [periods + 1] } in
  if forall(s in word)(s = cpshift_int(idle)) then "at home" else
    join(", ", [clock(cut[k]) ++ "-" ++ clock(cut[k + 1]) ++ " " ++ show(to_enum(Symbol, word[cut[k]]))
               | k in 1..length(cut) - 1 where word[cut[k]] != cpshift_int(idle)])
  endif;

function string: show_day(array[int, int] of int: words, array[int, int] of int: at_work, int: total) =
  concat(["employee \(e): " ++ show_shift(words[e, ..]) ++ "\n" | e in index_set_1of2(words)]) ++
  concat([show(a) ++ ", at work/demand: " ++
          join(" ", ["\(at_work[t, cpshift_int(a)])/\(demand[a, t])" | t in Period]) ++ "\n"
         | a in Activity]) ++
  "cost = \(total)\n";
