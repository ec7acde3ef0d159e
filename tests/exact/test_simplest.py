import random
from fractions import Fraction

import numpy as np

from bidproof.exact import (
    real,
)
from bidproof.exact.simplest import simplest_between


def test_a_float_is_the_simplest_fraction_that_rounds_to_it():
    floats = [0.1, 1 / 3, 1e-15, -2.5, 1e23, np.float64(0.7)]
    wanted = [Fraction(1, 10), Fraction(1, 3), Fraction(1, 10**15), -2.5, 10**23, Fraction(7, 10)]
    assert [real(x).bounds()[0] for x in floats] == wanted
    assert simplest_between(Fraction(1, 3), Fraction(1, 2)) == Fraction(2, 5)
    chance = random.Random(2)
    for x in (chance.random() * 10 ** chance.randint(-30, 30) for _ in range(300)):
        assert float(real(x)) == x
