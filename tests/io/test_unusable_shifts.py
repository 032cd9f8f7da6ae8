import random
import warnings
from itertools import product

import pytest
from rule_cases import LUNCH, loaded, problem

from cpshift.checker.shift import ShiftRules
from cpshift.errors import InputError
from cpshift.problem.roster import Segment, Shift

SPARE = '[shifts.spare]\nlength = "1h"'


@pytest.mark.parametrize(
    ("shift", "cause"),
    [
        ('length = "4h"\nstart = "22:00"\nend_by = "06:00"', "written past 24:00"),
        (LUNCH('after = "5h"'), "take at least 7h"),
        (LUNCH('after = "1h"') + '\nwork = { min = "2h" }', "before 'lunch' cannot end when its `after` says"),
        (LUNCH('at = "15:00"') + '\nstart = "09:00"', "'lunch' cannot begin when its `at` says"),
        ('length = "4h"\nwork = { max = "3h" }', "take at most 3h"),
        ('length = "4h"\npattern = "(till{3})+"', "`pattern` has no word"),
    ],
)
def test_the_only_type_is_refused_and_one_of_several_is_a_warning(shift, cause, tmp_path):
    with pytest.raises(InputError, match=f"line 14: shifts.day: no shift fits these rules: .*{cause}"):
        loaded(tmp_path, problem(shift=shift))
    with pytest.warns(UserWarning, match=f"shifts.day is never used.*{cause}"):
        loaded(tmp_path, problem(shift=shift, more=SPARE))


def test_no_shift_fits_a_type_that_is_warned_of(tmp_path, recwarn):
    warnings.simplefilter("always")
    rng, warned = random.Random(0), 0

    def limit(low, high):
        least = rng.randint(low, high)
        return f'{{ min = "{least}:00", max = "{least + rng.randint(0, 5)}:00" }}'

    for _ in range(80):
        shift = LUNCH(f"after = {limit(1, 2)}, at = {limit(0, 26)}") + f"\nstart = {limit(16, 26)}"
        rules = loaded(tmp_path, problem(shift=shift, more=SPARE))
        if recwarn.list:
            recwarn.clear()
            warned += 1
            for hour, first in product(range(24), (60, 120)):
                segments = Segment("till", first), Segment("lunch", 60), Segment("till", 180 - first)
                assert ShiftRules(rules).types(Shift("Ana", 0, hour * 60, segments), rules.staff[0].contract)[1]
    assert 10 < warned < 70
