% Fixed duties, and the rules for their breaks. Times are in periods.

include "../../cpshift_breaks.mzn";

int: period;                                    % in minutes

% The rules of each type of shift. The named breaks of a type are taken once each, in order.
array[int] of set of int: work;
array[int] of set of int: free_length;
array[int] of int: long_work;
array[int] of int: long_break;
array[int] of int: first_after;
array[int] of int: last_before_end;
array[int] of string: free_name;
array[int] of int: named_type;
array[int] of string: named_name;
array[int] of set of int: named_length;
array[int] of set of int: named_after;          % the starts allowed, from that of the duty
array[int] of set of int: named_at;             % and as periods of the day

% The duties.
array[int] of int: duty_type;
array[int] of int: begins;
array[int] of int: span;
array[int] of set of int: break_time;           % in all
array[int] of set of int: break_count;          % 0..infinity leaves the number free

set of int: Duty = index_set(begins);
array[Duty] of set of int: names = [{k | k in index_set(named_type) where named_type[k] = duty_type[d]} | d in Duty];

% Bounds on each duty's periods of work, on any of its breaks and on their number.
array[Duty] of set of int: works = [work[duty_type[d]] intersect 1..span[d] | d in Duty];
array[Duty] of set of int: durations =
  [(free_length[duty_type[d]] union array_union(k in names[d])(named_length[k])) intersect 1..span[d] | d in Duty];
array[Duty] of int: budget = [max(break_time[d] intersect 0..span[d] union {0}) | d in Duty];
array[Duty] of int: slots = [
  if card(works[d]) = 0 \/ card(durations[d]) = 0 then 0 else
    let { set of int: free = free_length[duty_type[d]] intersect 1..span[d] } in
    max(0, min((span[d] - min(works[d])) div (min(works[d]) + min(durations[d])),
               card(names[d]) + if card(free) = 0 then 0 else
                 (budget[d] - sum(k in names[d])(min(named_length[k] intersect 1..span[d] union {span[d]})))
                 div min(free)
               endif))
  endif
| d in Duty];
set of int: Slot = 1..max(slots ++ [1]);

% The starts that the b-th break of a duty may have.
function set of int: window(int: d, int: b) =
  if b > slots[d] then {} else
    b * min(works[d]) + (b - 1) * min(durations[d])..
    min(span[d] - min(works[d]) - min(durations[d]), b * max(works[d]) + min((b - 1) * max(durations[d]), budget[d]))
  endif;

array[Duty] of var 0..max(Slot): taken;
array[Duty, Slot] of var int: start :: add_to_output =
  array2d(Duty, Slot, [let { var window(d, b) union {span[d]}: time } in time | d in Duty, b in Slot]);
array[Duty, Slot] of var int: duration :: add_to_output = array2d(Duty, Slot, [
  let { var {0} union if b > slots[d] then {} else durations[d] intersect 1..budget[d] endif: time } in time
| d in Duty, b in Slot]);
array[Duty, Slot] of var 0..max([card(own) | own in names] ++ [0]): named :: add_to_output;

constraint forall(d in Duty)(
  let { int: t = duty_type[d] } in
  cpshift_breaks(span[d], taken[d], start[d, ..], duration[d, ..], named[d, ..], work[t], free_length[t],
                 [named_length[k] | k in names[d]],
                 [{at | at in named_after[k] intersect 0..span[d]
                       where (begins[d] + at) mod (1440 div period) in named_at[k]}
                 | k in names[d]],
                 long_work[t], long_break[t], first_after[t], last_before_end[t]) /\
  cpshift_within(sum(duration[d, ..]), break_time[d]) /\
  cpshift_within(taken[d], break_count[d])
);
