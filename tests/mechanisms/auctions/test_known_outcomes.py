import pytest

import bidproof
from bidproof.loading.targets import mechanism_of


def outcome(name, values, budgets):
    result = mechanism_of(name).run(bidproof.Profile.of(values, budgets))
    return list(result.allocation), list(result.payments)


@pytest.mark.parametrize(
    ("name", "values", "budgets", "shares", "payments"),
    [
        ("uniform-price", [4, 2], [1, 3], [0.5, 0.5], [1, bidproof.log(2)]),
        ("uniform-price", [0, 0], [1, 1], [0, 0], [0, 0]),
        ("clinching", [4, 2], [1, 3], [0.5, 0.5], [1, bidproof.log(2)]),
        ("clinching", [2, 1], [10, 10], [1, 0], [1, 0]),
        ("clinching", [1, 1], [10, 10], [1, 0], [1, 0]),
        ("clinching", [3, 3, 3], [2, 2, 2], [2 / 3, 1 / 3, 0], [2, 1, 0]),
        ("clinching", [5, 1], [0, 1], [0, 1], [0, 0]),
        ("clinching", [0, 0], [1, 1], [0, 0], [0, 0]),
    ],
)
def test_known_outcomes(name, values, budgets, shares, payments):
    assert outcome(name, values, budgets) == (shares, payments)
