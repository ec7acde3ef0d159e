"""Python's floats, Decimals and numpy's integers have limits that real numbers lack."""

import contextlib
import logging
import math
import statistics
from decimal import Decimal

import numpy as np
import pytest
from support import verdict


def overflows_to_infinity(value):
    return not math.isfinite(math.exp(value) * 1e300)


def squares_a_huge_float(value):
    math.exp(value) ** 2
    return False


def rounds_a_long_decimal(value):
    round(Decimal(value) * 10**26, 2)
    return False


def divides_a_long_decimal(value):
    Decimal(value) * 10**28 // 3
    return False


def divides_zero_by_zero(value):
    with contextlib.suppress(ZeroDivisionError):
        Decimal(value - 77) / Decimal(value - 77)
    return False


@pytest.mark.parametrize(
    "goes_wrong",
    [
        overflows_to_infinity,
        squares_a_huge_float,
        rounds_a_long_decimal,
        divides_a_long_decimal,
        divides_zero_by_zero,
    ],
)
def test_what_fails_only_in_python_is_not_proved(goes_wrong):
    def auction(values):
        return [2 if goes_wrong(values[0]) else 1]

    assert verdict(auction, "feasible", 1, whole=True, max_value=400, engine="smt") != "proved"


def test_a_decimal_of_modest_size_is_rounded():
    def auction(values):
        return [1], [Decimal(values[0]) // 100 * 100]

    options = {"whole": True, "max_value": 10**18, "engine": "smt"}
    assert verdict(auction, "individually-rational", 1, **options) == "proved"


def test_an_overflow_matters_only_if_it_reaches_the_outcome():
    def logs_it(values):
        bids = np.array(values)
        logging.debug("%s", (bids * bids).sum())
        return [1]

    def uses_it(values):
        bids = np.array(values)
        return [1 if (bids * bids).sum() >= 0 else 2]

    assert verdict(logs_it, "feasible", 1, engine="smt") == "proved"
    assert verdict(uses_it, "feasible", 1, engine="smt") != "proved"


def test_whole_bids_can_overflow_after_a_mean_was_taken():
    def auction(values):
        statistics.mean(values)
        return [1 if (np.array(values) * 4)[0] >= 0 else 2]

    options = {"whole": True, "max_value": 2**62, "engine": "smt"}
    assert verdict(auction, "feasible", 1, **options) == "refuted"
