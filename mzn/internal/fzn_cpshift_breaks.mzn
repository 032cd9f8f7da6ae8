% The break assignment model of Di Gaspero et al. Every variable that it adds is a function of its arguments, so it
% may be reified and negated as it stands. All arrays are indexed from 1.

include "cpshift_arrays.mzn";

predicate fzn_cpshift_breaks(var int: span, var int: taken, array[int] of var int: start,
                             array[int] of var int: duration, array[int] of var int: named, set of int: work,
                             set of int: free_length, array[int] of set of int: named_length,
                             array[int] of set of int: named_start, int: long_work, int: long_break, int: first_after,
                             int: last_before_end) =
  let {
    set of int: slots = index_set(start);
    array[int] of var int: resumes = [0] ++ [start[b] + duration[b] | b in slots];
    array[int] of var int: stops = start ++ [span];
    array[int] of var int: worked = [stops[b] - resumes[b] | b in index_set(stops)];
    set of int: lengths = work intersect 1..ub(span);
  } in
  taken >= 0 /\ taken <= length(start) /\
  % Implied: the work that the breaks leave must fit the periods between them.
  (taken + 1) * min(lengths union {ub(span)}) <= span - sum(duration) /\
  (taken + 1) * max(lengths union {0}) >= span - sum(duration) /\
  forall(b in index_set(worked))(
    worked[b] >= 0 /\ (b <= taken + 1) = (worked[b] > 0) /\ (b <= taken + 1 -> cpshift_within(worked[b], work))
  ) /\
  forall(b in slots)(
    duration[b] >= 0 /\ (b <= taken) = (duration[b] > 0) /\
    named[b] >= 0 /\ named[b] <= length(named_length) /\
    (b > taken -> named[b] = 0) /\
    (b <= taken -> start[b] >= first_after /\ start[b] <= span - last_before_end) /\
    (b <= taken /\ worked[b] >= long_work -> duration[b] >= long_break) /\
    (b <= taken /\ named[b] = 0 -> cpshift_within(duration[b], free_length))
  ) /\
  forall(k in index_set(named_length))(
    sum(b in slots)(named[b] = k) = 1 /\
    forall(b in slots)(
      named[b] = k -> cpshift_within(duration[b], named_length[k]) /\ cpshift_within(start[b], named_start[k]) /\
                      (k = 1 \/ exists(earlier in 1..b - 1)(named[earlier] = k - 1))
    )
  );
