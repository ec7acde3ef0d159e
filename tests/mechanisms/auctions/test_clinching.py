import itertools
import random

import pytest
from support import verdict

import bidproof
from bidproof.loading.targets import mechanism_of
from bidproof.mechanisms.auctions.clinching import clinching
from bidproof.properties.case import Case
from bidproof.properties.definitions import built_in_properties
from bidproof.properties.judge import Judge


def by_small_steps(values, budgets, step=1e-3):
    """The definition of clinching, on a clock that ticks."""
    x, left, supply = [0.0] * len(values), list(budgets), 1.0
    for tick in range(1, round(max(values) / step) + 1):
        price = tick * step
        active = [i for i, value in enumerate(values) if value > price]
        total = sum(left[i] for i in active)
        taken = {i: max(0, supply - (total - left[i]) / price) for i in active}
        for i, share in taken.items():
            x[i], left[i], supply = x[i] + share, left[i] - share * price, supply - share
    return x + [budget - rest for budget, rest in zip(budgets, left, strict=True)]


@pytest.mark.parametrize("seed", range(8))
def test_clinching_agrees_with_its_definition(seed):
    chance, count = random.Random(seed), 2 + seed % 4
    values = chance.sample(range(2, 14), count)
    budgets = [chance.randint(2, 12) / 4 for _ in values]
    x, payments = clinching(values, budgets)
    exact = [number.approximate() for number in x + payments]
    assert exact == pytest.approx(by_small_steps(values, budgets), abs=5e-3)


@pytest.mark.parametrize("name", ["feasible", "budget-feasible", "ratio"])
def test_ties_do_not_make_clinching_undecided(name):
    judge = Judge(mechanism_of("clinching"), built_in_properties()[name])
    bids = list(itertools.product((2, 4, 8), (1, 2, 3)))
    profiles = list(itertools.combinations_with_replacement(bids, 3))
    for profile in profiles:
        assert judge.breach(Case(bidproof.Profile.of(*zip(*profile, strict=True)))) is None
    assert judge.cases == len(profiles)


def test_clinching_survives_a_search_for_lies():
    assert verdict("clinching", "truthful", 3, engine="search", profiles=4) == "tested"
