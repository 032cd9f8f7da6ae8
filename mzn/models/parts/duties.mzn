% The break assignment model of Di Gaspero et al.: the duties are fixed, and their breaks bring the cover as close to
% the demand as they can. Times are in periods. For a subset of the duties, give the demand less the others' cover.

include "duty_rules.mzn";

array[int] of int: demand;                      % from period 0; a duty that passes the end wraps round
array[int] of int: under;                       % per period, the cost of each missing person
array[int] of int: over;                        % and of each surplus one

set of int: Period = index_set(demand);

% Every period of every duty, and those that fall in each period of the demand.
array[int] of var bool: working = [
  not exists(b in Slot, open in [window(d, b)]
             where card(open) > 0 /\ min(open) <= t /\ t < max(open) + ub(duration[d, b]))(
    cpshift_on_break([start[d, b]], [duration[d, b]], t))
| d in Duty, t in 0..span[d] - 1];
array[Period] of set of int: present =
  cpshift_index([min(Period) + (begins[d] + t) mod card(Period) | d in Duty, t in 0..span[d] - 1], Period);
array[Period] of var int: cover = array1d(Period, [sum(k in present[t])(working[k]) | t in Period]);
array[Period] of var int: deviation = array1d(Period, [
  [under[t] * max(demand[t] - n, 0) + over[t] * max(n - demand[t], 0) | n in 0..card(present[t])][cover[t] + 1]
| t in Period]);
var int: cost = sum(deviation);

array[int] of var int: times = [time | d in Duty, b in Slot, time in [start[d, b], duration[d, b]]];

function string: two_digits(int: n) = if n < 10 then "0" else "" endif ++ show(n);
function string: clock(int: t) = two_digits(t * period div 60 mod 24) ++ ":" ++ two_digits(t * period mod 60);

output [
  "day \(begins[d] * period div 1440), " ++ clock(begins[d]) ++ "-" ++ clock(begins[d] + span[d]) ++ ": " ++
  join(", ", [
    if fix(named[d, b]) = 0 then free_name[duty_type[d]] else [named_name[k] | k in names[d]][fix(named[d, b])] endif ++
    " " ++ clock(begins[d] + fix(start[d, b])) ++ "-" ++ clock(begins[d] + fix(start[d, b] + duration[d, b]))
  | b in 1..fix(taken[d])]) ++ "\n"
| d in Duty] ++ ["cost = \(cost)\n"];
