import pickle
import random

from high_precision import HIGH, agrees

from bidproof.exact import (
    PHI,
    parse,
    sqrt,
)


def test_mixed_roots_are_a_field():
    assert PHI * PHI == PHI + 1
    assert sqrt(5) * sqrt(10) == 5 * sqrt(2)
    assert sqrt(PHI * PHI) == PHI
    chance = random.Random(3)
    for _ in range(50):
        weights = [chance.randint(-4, 4) or 1 for _ in range(4)]
        number = sum(w * sqrt(d) for w, d in zip(weights, (1, 5, 10, 6), strict=True))
        reference = sum(w * HIGH.sqrt(d) for w, d in zip(weights, (1, 5, 10, 6), strict=True))
        assert number * (1 / number) == 1
        assert agrees(1 / number, 1 / reference)
        assert (number > 0) == (reference > 0)
        assert parse(number.exact) == pickle.loads(pickle.dumps(number)) == number
