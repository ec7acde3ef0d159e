import itertools
import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import bidproof
from bidproof import InputError, Linear, Oracle, PiecewiseLinear, Steps, Units
from bidproof.mechanisms.settings import VALUATION_CLASSES


def random_instance(kind, chance):
    def valuation():
        if kind == "linear":
            return PiecewiseLinear([(1, chance.randint(0, 9))])
        shares = [Fraction(k, 12) for k in sorted(chance.sample(range(1, 13), 3))]
        heights = [chance.randint(0, 9) for _ in shares]
        if kind == "units":
            return Units([0, *sorted(heights)])
        if kind == "concave":
            widths = np.diff([0, *shares])
            return PiecewiseLinear(
                zip(shares, np.cumsum(widths * sorted(heights)[::-1]), strict=True)
            )
        if kind == "subadditive":
            return PiecewiseLinear(
                zip((0.25, 0.5, 1), np.array([1, 1, 2]) * heights[0], strict=True)
            )
        shape = chance.choice([PiecewiseLinear, Steps])
        return shape(zip(shares, sorted(heights) if kind == "arbitrary" else heights, strict=True))

    count = chance.randint(1, 5)
    return [valuation() for _ in range(count)], [chance.randint(1, 8) for _ in range(count)]


def optimum_by_integer_programming(valuations, budgets, supply=1):
    """Each bidder picks one stretch of their graph, and goes some way along it."""
    graphs = [[(0, 0), (9, v(9))] if isinstance(v, Linear) else v.corners for v in valuations]
    stretches = [
        (i, *map(float, (*start, *end)))
        for i, graph in enumerate(graphs)
        for start, end in itertools.pairwise(graph)
    ]
    m, n = len(stretches), len(valuations)
    owner, x0, y0, x1, y1 = np.array(stretches).T
    owns, none, eye = (owner == np.arange(n)[:, None]) * 1.0, np.zeros((n, m)), np.eye(m)
    constraints = [
        LinearConstraint(np.block([owns, none, np.zeros((n, n))]), ub=1),
        LinearConstraint(np.block([-eye, eye, np.zeros((m, n))]), ub=0),
        LinearConstraint(np.concatenate([x0, x1 - x0, np.zeros(n)]), ub=float(supply)),
        LinearConstraint(np.block([-owns * y0, -owns * (y1 - y0), np.eye(n)]), ub=0),
    ]
    return -milp(
        [0] * (2 * m) + [-1] * n,
        constraints=constraints,
        integrality=[1] * m + [0] * (m + n),
        bounds=Bounds(0, [1] * (2 * m) + budgets),
        options={"mip_rel_gap": 0},
    ).fun


@pytest.mark.parametrize("kind", VALUATION_CLASSES)
def test_the_optimum_agrees_with_integer_programming(kind):
    chance = random.Random(kind)
    for _ in range(40):
        valuations, budgets = random_instance(kind, chance)
        reference = optimum_by_integer_programming(valuations, budgets)
        given = [v(1) for v in valuations] if kind == "linear" else valuations
        best = bidproof.optimum(given, budgets)
        assert float(best) == pytest.approx(reference, abs=1e-4)
        assert best / 2 <= bidproof.approximate_optimum(given, budgets) <= best
        oracles = [Oracle(v.value, v.demand) for v in valuations]
        assert best / 6 <= bidproof.approximate_optimum(oracles, budgets) <= best


def test_a_supply_that_ends_inside_a_stretch_is_used_up():
    lines = [PiecewiseLinear([(1, 4)]), PiecewiseLinear([(1, 3)])]
    assert bidproof.optimum(lines, supply=0.5) == 2
    assert bidproof.optimum(lines, supply=1 / bidproof.PHI) == 4 / bidproof.PHI
    assert bidproof.optimum(lines, supply=0) == 0


def mixed_instance(chance):
    """Every class side by side, with values per unit, jumps both ways and idle budgets."""
    pool = [Linear(chance.randint(0, 9))]
    low, high = (Fraction(k, 12) for k in sorted(chance.sample(range(1, 13), 2)))
    pool.append(PiecewiseLinear((share, chance.randint(0, 9)) for share in (low, low, high)))
    for kind in VALUATION_CLASSES:
        pool.append(random_instance(kind, chance)[0][0])
    valuations = chance.choices(pool, k=chance.randint(1, 5))
    return valuations, [chance.choice([1, 2, 3, 5, 8, 100]) for _ in valuations]


SUPPLIES = [
    *(Fraction(1, 50), Fraction(1, 4), Fraction(3, 5), 1 / bidproof.PHI),
    *(1, bidproof.sqrt(2), Fraction(7, 4), 2, 6),
]


@pytest.mark.parametrize("kind", [*VALUATION_CLASSES, "mixed"])
def test_the_optimum_agrees_with_integer_programming_at_every_supply(kind):
    chance = random.Random(kind)
    for supply in SUPPLIES * (12 if kind == "mixed" else 3):
        if kind == "mixed":
            valuations, budgets = mixed_instance(chance)
        else:
            valuations, budgets = random_instance(kind, chance)
        if kind == "linear" and chance.random() < 0.5:
            valuations = [Linear(v(1)) for v in valuations]
        reference = optimum_by_integer_programming(valuations, budgets, supply)
        best = bidproof.optimum(valuations, budgets, supply)
        assert float(best) == pytest.approx(reference, abs=1e-4), (valuations, budgets, supply)
        rich = bidproof.optimum(valuations, [100] * len(budgets), supply)
        assert bidproof.optimum(valuations, supply=supply) == rich >= best


def test_a_hard_knapsack_is_refused_and_can_be_approximated():
    chance = random.Random(0)
    sizes = [Fraction(chance.randint(10**8, 10**9), 10**10) for _ in range(40)]
    items = [Steps([(size, size)]) for size in sizes]
    with pytest.raises(InputError, match="approximate optimum"):
        bidproof.optimum(items)
    assert 0.5 <= bidproof.approximate_optimum(items) <= 1


def test_many_concave_bidders_beside_a_few_others_are_within_reach():
    chance = random.Random(1)
    lines = [PiecewiseLinear([(1, chance.randint(100, 999))]) for _ in range(40)]
    valuations = [*lines, Steps([(0.3, 400)]), Steps([(0.45, 500)])]
    budgets = [*(chance.randint(5, 30) for _ in lines), 1000, 1000]
    reference = optimum_by_integer_programming(valuations, budgets)
    assert float(bidproof.optimum(valuations, budgets)) == pytest.approx(reference, abs=1e-4)
