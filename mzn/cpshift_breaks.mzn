/***
  @groupdef cpshift.breaks The breaks of one duty

  The model of Di Gaspero, Gärtner, Musliu, Schaerf, Schafhauser and Slany: a start and a duration for each break, and
  the periods of work between them. Times are periods from the start of the duty. A set may end in infinity.
*/

include "internal/cpshift_checks.mzn";
include "internal/fzn_cpshift_breaks.mzn";

/** @group cpshift.breaks
  A duty of \a span periods, which begins and ends with work, has \a taken breaks that do not touch. They fill the
  first slots of \a start and \a duration, in order; each slot left over has the start \a span and the duration 0.
  To set the total break time, constrain sum(\a duration). May be reified and negated.

  @param span: the duty's length, fixed or not
  @param taken: the number of breaks, fixed or not
  @param named: per slot, k for the k-th named break (such as a lunch), and 0 for a free break or none
  @param work: the lengths allowed for a period of work
  @param free_length: the lengths allowed for a free break; {} if there are none
  @param named_length: the lengths allowed for each named break. Each is taken once, in this order
  @param named_start: the starts allowed for each named break
  @param long_work: after at least so much work, a break lasts at least \a long_break
  @param first_after: no break starts earlier
  @param last_before_end: no break starts closer to the end
*/
predicate cpshift_breaks(var int: span, var int: taken, array[int] of var int: start, array[int] of var int: duration,
                         array[int] of var int: named, set of int: work, set of int: free_length,
                         array[int] of set of int: named_length, array[int] of set of int: named_start,
                         int: long_work, int: long_break, int: first_after, int: last_before_end) =
  let { string: who = "cpshift_breaks" } in
  if cpshift_check_index(who, "duration", index_set(duration), index_set(start), "the slots of start") /\
     cpshift_check_index(who, "named", index_set(named), index_set(start), "the slots of start") /\
     cpshift_check_index(who, "named_start", index_set(named_start), index_set(named_length), "the named breaks") /\
     assert(forall(time in [span] ++ array1d(start) ++ array1d(duration))(has_bounds(time)),
            who ++ ": span, start and duration must have bounds")
  then fzn_cpshift_breaks(span, taken, array1d(start), array1d(duration), array1d(named), work, free_length,
                          array1d(named_length), array1d(named_start), long_work, long_break, first_after,
                          last_before_end)
  endif;

/** @group cpshift.breaks
  If \a active, cpshift_breaks holds.
*/
predicate cpshift_breaks_if(var int: span, var int: taken, array[int] of var int: start,
                            array[int] of var int: duration, array[int] of var int: named, set of int: work,
                            set of int: free_length, array[int] of set of int: named_length,
                            array[int] of set of int: named_start, int: long_work, int: long_break, int: first_after,
                            int: last_before_end, var bool: active) =
  active -> cpshift_breaks(span, taken, start, duration, named, work, free_length, named_length, named_start,
                           long_work, long_break, first_after, last_before_end);

/** @group cpshift.breaks
  Period \a t of the duty, from 0, lies in one of its breaks.
*/
predicate cpshift_on_break(array[int] of var int: start, array[int] of var int: duration, int: t) =
  exists(b in index_set(start) where lb(start[b]) <= t /\ t < ub(start[b]) + ub(duration[b]))(
    let { var int: resumes = start[b] + duration[b] } in start[b] <= t /\ t < resumes
  );
