"""Plain Hypothesis, steered by `target()` towards each claim's breach, and without shrinking."""

import math
from itertools import chain, count

from hypothesis import HealthCheck, Phase, given, seed, settings, target
from hypothesis import strategies as st
from plain_claims import TOLERANCE, of_lie, of_outcome, of_welfare
from subjects import BIDDERS, COINS, OnFloats, Subject


def amounts(low: float, high: float) -> st.SearchStrategy[float]:
    """Small whole numbers make ties, and multiples of 1/1024 add up without rounding."""
    fine = st.integers(int(low * 1024), int(high * 1024)).map(lambda k: k / 1024)
    return st.integers(math.ceil(low), 10).map(float) | fine


def hunt(subject: Subject, source: str, limit: float) -> str:
    mechanism = OnFloats(subject, source)
    value, budget = amounts(mechanism.min_value, mechanism.max_value or 100), amounts(1 / 1024, 100)
    if mechanism.whole:
        value = st.integers(mechanism.min_value, mechanism.max_value)
    coin = st.floats(0, 1, exclude_max=True)

    cases = st.tuples(
        st.tuples(*[value] * BIDDERS).map(list),
        st.tuples(*[budget] * BIDDERS * mechanism.has_budgets).map(list),
        st.integers(0, BIDDERS - 1),
        value,
        *[coin] * COINS * mechanism.has_coins,
    )

    def test(drawn):
        case, mechanism.coins = drawn[:4], drawn[4:]
        worst, honest = {}, (mechanism, *case[:2])
        for name, excess in chain(
            of_outcome(*honest), of_welfare(*honest), of_lie(mechanism, *case)
        ):
            assert excess <= TOLERANCE
            worst[name] = max(excess, worst.get(name, excess))
        for name, excess in worst.items():
            target(float(excess), label=name)

    # Steering starts only halfway through a run, so one endless run would never be steered.
    for turn in count():
        options = settings(
            max_examples=200 * 2**turn,
            phases=[Phase.generate, Phase.target],
            database=None,
            deadline=None,
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
        )
        try:
            seed(turn)(options(given(cases)(test)))()
        except (AssertionError, ArithmeticError, LookupError, TypeError, ValueError):
            return "refuted"
