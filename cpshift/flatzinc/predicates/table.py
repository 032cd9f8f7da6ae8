"""Each predicate by its name: FlatZinc's builtins, and the globals that mzn/solver keeps whole.

A predicate is a Python function of the encoder and the predicate's arguments, whose type annotations say how to read
them. There are three kinds. A name that has two is read as a function where it can be.
"""

from collections.abc import Callable
from typing import Any

from cpshift.flatzinc.predicates import (
    arithmetic,
    automata,
    comparisons,
    counting,
    graphs,
    lookups,
    permutations,
    scheduling,
    sets,
)

# These return a relation, so each also has the forms `_reif` and `_imp`.
RELATIONS: dict[str, Callable[..., Any]] = {
    "int_eq": comparisons.eq,
    "int_ne": comparisons.ne,
    "int_le": comparisons.le,
    "int_lt": comparisons.lt,
    "int_ge": comparisons.ge,
    "int_gt": comparisons.gt,
    "int_lin_eq": comparisons.linear_eq,
    "int_lin_ne": comparisons.linear_ne,
    "int_lin_le": comparisons.linear_le,
    "bool_eq": comparisons.eq,
    "bool_ne": comparisons.ne,
    "bool_xor": comparisons.ne,
    "bool_le": comparisons.implies,
    "bool_lt": comparisons.only_second,
    "bool_and": comparisons.both,
    "bool_or": comparisons.either,
    "bool_clause": comparisons.clause,
    "bool_lin_eq": comparisons.linear_eq,
    "bool_lin_ne": comparisons.linear_ne,
    "bool_lin_le": comparisons.linear_le,
    "array_bool_and": comparisons.all_of,
    "array_bool_or": comparisons.any_of,
    "set_in": sets.member,
    "set_subset": sets.subset,
    "set_superset": sets.superset,
    "set_eq": sets.same,
    "set_ne": sets.different,
    "set_le": sets.not_after,
    "set_lt": sets.before,
    "fzn_count_neq": counting.count_compared(comparisons.ne),
    "fzn_count_leq": counting.count_compared(comparisons.le),
    "fzn_count_lt": counting.count_compared(comparisons.lt),
    "fzn_count_geq": counting.count_compared(comparisons.ge),
    "fzn_count_gt": counting.count_compared(comparisons.gt),
}
REIFIED_WITHOUT_SUFFIX = {"bool_and", "bool_or", "bool_xor", "array_bool_and", "array_bool_or"}

# These return the value of one more argument, which is the last.
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "bool2int": comparisons.identity,
    "bool_eq": comparisons.identity,
    "int_eq": comparisons.identity,
    "bool_not": comparisons.negation,
    "bool_lin_eq": comparisons.linear_sum,
    "int_plus": arithmetic.plus,
    "int_abs": arithmetic.absolute,
    "int_max": arithmetic.larger,
    "int_min": arithmetic.smaller,
    "int_times": arithmetic.product,
    "int_div": arithmetic.quotient,
    "int_mod": arithmetic.remainder,
    "int_pow": arithmetic.power,
    "int_pow_fixed": arithmetic.power,
    "array_int_maximum": arithmetic.maximum,
    "array_int_minimum": arithmetic.minimum,
    "array_int_element": lookups.fixed_element,
    "array_bool_element": lookups.fixed_element,
    "array_var_int_element": lookups.element,
    "array_var_bool_element": lookups.element,
    "array_set_element": sets.set_element,
    "array_var_set_element": sets.set_element,
    "set_card": sets.cardinality,
    "set_union": sets.union,
    "set_intersect": sets.intersection,
    "set_diff": sets.difference,
    "set_symdiff": sets.symmetric_difference,
    "fzn_count_eq": counting.count,
    "fzn_global_cardinality": counting.cardinalities,
    "cpshift_whole_cost_regular": automata.cost_regular,
    "cpshift_whole_mdd": automata.diagram,
    "cpshift_whole_resources": automata.with_resources,
    "cpshift_whole_graph": graphs.word_of_graph,
}
RESULT_FIRST = {"array_int_maximum", "array_int_minimum"}

# These return nothing.
GLOBALS: dict[str, Callable[..., Any]] = {
    "array_bool_xor": comparisons.odd,
    "fzn_all_different_int": permutations.all_different,
    "fzn_global_cardinality_low_up": counting.limited_cardinalities,
    "fzn_sliding_sum": counting.sliding_sum,
    "fzn_cumulative": scheduling.cumulative,
    "fzn_disjunctive": scheduling.disjunctive,
    "fzn_disjunctive_strict": scheduling.strictly_disjunctive,
    "cpshift_whole_circuit": permutations.circuit,
    "cpshift_whole_inverse": permutations.inverse,
    "cpshift_whole_table": lookups.table,
    "cpshift_whole_regular": automata.regular,
    "cpshift_whole_nfa": automata.nondeterministic,
}
