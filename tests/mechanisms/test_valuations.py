import re
from fractions import Fraction

import pytest

import bidproof
from bidproof import InputError, Oracle, PiecewiseLinear, Steps, Units


def test_values_take_the_upper_side_of_a_jump_and_demand_the_largest_best_share():
    steps = Steps([(0.25, 4), (0.5, 1)])
    assert [steps(x) for x in (0.2, 0.25, 0.5, 0.6)] == [0, 4, 4, 1]
    bent = PiecewiseLinear([(0.5, 2), (1, 3)])
    assert [bent.demand(price) for price in (1, 2, 3, 4, 5)] == [1, 1, 0.5, 0.5, 0]
    assert (bent.demand(2, 0.75), bent.demand(2, budget=0.5), bent.demand(0, budget=0)) == (
        0.75,
        0.25,
        1,
    )
    assert Units([0, 3, 3, 3]).demand(0, 0.5) == Fraction(1, 3)


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: PiecewiseLinear([(0.5, 1), (0.25, 2)]), "point 2: the points are unsorted"),
        (lambda: Steps([(0.5, -1)]), "Steps, point 1: the value -1 is negative"),
        (lambda: PiecewiseLinear([(0, 1)]), "v(0) must be 0"),
        (lambda: Units([1, 2]), "v(0) must be 0"),
        (lambda: Steps([(2, 1)]), "not between 0 and 1"),
        (lambda: Steps([3]), "expected (share, value)"),
        (lambda: Oracle(lambda x: 1, lambda price, most: 0), "v(0) must be 0"),
        (lambda: bidproof.optimum([1], supply=-1), "the supply cannot be negative"),
        (lambda: bidproof.optimum([1, -1]), "bidder 2: a value cannot be negative"),
    ],
)
def test_a_bad_valuation_is_refused_by_name(make, complaint):
    with pytest.raises(InputError, match=re.escape(complaint)):
        make()
