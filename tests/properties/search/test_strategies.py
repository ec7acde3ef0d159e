"""The strategies reach the rare cases, and stay within their class."""

import itertools
from fractions import Fraction

import hypothesis
import pytest

from bidproof import strategies

GRID = [Fraction(k, 24) for k in range(25)]


def drawn(strategy, count):
    examples = []

    @hypothesis.seed(0)
    @hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        derandomize=False,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(strategy)
    def keep(example):
        examples.append(example)

    keep()
    return examples


def test_strategies_reach_ties_zeros_boundaries_and_scales():
    profiles = drawn(strategies.profiles(3), 800)
    values = [v for profile in profiles for v in profile.values]
    assert any(0 < p.values[0] == p.values[2] != p.values[1] for p in profiles)
    assert any(p.values[2] == p.budgets[0] + p.budgets[1] for p in profiles)
    assert any(p.values[1] == p.budgets[1] for p in profiles)
    assert 0 in values and max(values) >= 1e9 and min(filter(None, values)) < 1e-8
    assert all(budget > 0 for profile in profiles for budget in profile.budgets)


def is_rising(v):
    return all(v(a) <= v(b) for a, b in itertools.pairwise(GRID))


def is_concave(v):
    return all(2 * v(GRID[k]) >= v(GRID[k - 1]) + v(GRID[k + 1]) for k in range(1, 24))


def is_subadditive(v):
    return all(v(a + b) <= v(a) + v(b) for a in GRID[::2] for b in GRID[::2] if a + b <= 1)


@pytest.mark.parametrize(
    ("kind", "holds", "narrower"),
    [
        ("concave", is_concave, lambda v: 2 * v(0.5) == v(1)),
        ("subadditive", is_subadditive, is_concave),
        ("arbitrary", is_rising, is_subadditive),
        ("non-monotone", lambda v: v(0) == 0, is_rising),
    ],
)
def test_each_class_of_valuations_is_what_it_says_and_no_narrower(kind, holds, narrower):
    valuations = drawn(strategies.valuations(kind), 80)
    assert all(map(holds, valuations))
    assert not all(map(narrower, valuations))
