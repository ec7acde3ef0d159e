"""CrossHair, with floats modelled as reals.

As shipped it also tries NaN and IEEE rounding, and never confirms a claim about floats. Both are
switched off here, so that exhausting its paths over the reals counts as a proof.
"""

from collections.abc import Callable
from functools import reduce
from operator import and_

from crosshair.core import register_type
from crosshair.core_and_libs import MessageType, analyze_function, run_checkables
from crosshair.libimpl import builtinslib
from crosshair.options import AnalysisOptionSet
from crosshair.statespace import StateSpace
from own_sorting import auction_1, second_price
from plain_claims import TOLERANCE, of_lie, of_outcome, of_welfare
from subjects import BIDDERS, COINS, OnFloats, Subject, on_one_list


class Real(float):
    """Marks an argument as a real number."""


class Found(BaseException):
    """Stops the clock on a failing path: turning its reals into floats can take much longer."""


register_type(Real, lambda factory: builtinslib.RealBasedSymbolicFloat(factory.varname, float))
builtinslib._PYTYPE_TO_WRAPPER_TYPE[float] = ((builtinslib.RealBasedSymbolicFloat, 1.0),)
StateSpace.cap_result_at_unknown = lambda self: None


def every(conditions) -> bool:
    """Unlike `all`, it does not split the path at each condition."""
    return reduce(and_, conditions, True)


def analyse(
    claim: Callable[[list[float], int], bool], count: int | None, limit: float, kind: type = Real
) -> str:
    """Whether the claim holds for every list of `count` numbers, or of any, and every int."""

    def holds(numbers, bidder):
        """post: _"""
        if not claim(list(numbers), bidder):
            raise Found
        return True

    numbers = list[kind] if count is None else tuple[(kind,) * count]
    holds.__annotations__ = {"numbers": numbers, "bidder": int, "return": bool}
    options = AnalysisOptionSet(per_condition_timeout=limit, report_all=True)
    try:
        states = {message.state for message in run_checkables(analyze_function(holds, options))}
    except Found:
        return "refuted"
    if MessageType.EXEC_ERR in states:
        return "refuted"
    return "proved" if states == {MessageType.CONFIRMED} else "undecided"


def hunt(subject: Subject, source: str, limit: float) -> str:
    mechanism = OnFloats(subject, source)
    coins = COINS * mechanism.has_coins

    def claim(numbers, bidder):
        mechanism.coins, numbers = numbers[:coins], numbers[coins:]
        bids, budgets = numbers[: BIDDERS + 1], numbers[BIDDERS + 1 :]
        domain = [bid >= mechanism.min_value for bid in bids] + [b > 0 for b in budgets]
        domain += [bid <= mechanism.max_value for bid in bids if mechanism.max_value]
        domain += [every([coin >= 0, coin < 1]) for coin in mechanism.coins]
        if not every(domain):
            return True
        # The whole number picks one group of claims, so that the groups' paths do not multiply.
        *values, report = bids
        if bidder < 0:
            found = of_outcome(mechanism, values, budgets)
        elif bidder < BIDDERS:
            found = of_lie(mechanism, values, budgets, list(range(BIDDERS)).index(bidder), report)
        else:
            found = of_welfare(mechanism, values, budgets)
        return every([excess <= (0 if mechanism.whole else TOLERANCE) for _, excess in found])

    count = coins + BIDDERS + 1 + BIDDERS * mechanism.has_budgets
    return analyse(claim, count, limit, int if mechanism.whole else Real)


def prove(name: str, prop: str, n: int, limit: float) -> str:
    if prop == "truthful":
        auction, signs = on_one_list(name, n)
        return analyse(lambda bids, i: truthful(auction, bids, i, signs), len(signs) + 1, limit)

    def claim(numbers, bidder):
        values, budgets, (report, phi) = numbers[:n], numbers[n:-2], numbers[-2:]
        lows = [0] * n if name == "auction_1" else [*values[1:], 0]
        ranked = [a >= b for a, b in zip(values, lows, strict=True)]
        if not every([*ranked, *(b > 0 for b in budgets), phi * phi == phi + 1, phi > 1]):
            return True
        if name == "auction_1":
            return never_falls(values, budgets, phi, bidder, report)
        if prop == "monotone":
            return monotone(values, budgets, phi, bidder, report)
        shares = golden_ratio(values, budgets, phi)
        return every([sum(shares) <= 1, *(share >= 0 for share in shares)])

    return analyse(claim, 2 * n + 2, limit)


def prove_every_count(limit: float) -> str:
    def claim(numbers, bidder):
        return len(numbers) < 3 or truthful(second_price, numbers, bidder, [1] * len(numbers))

    return analyse(claim, None, limit)


def never_falls(values, budgets, phi, bidder, report) -> bool:
    if not 0 <= bidder < len(values):
        return True
    i = list(range(len(values))).index(bidder)
    if report <= values[i]:
        return True
    raised = [*values[:i], report, *values[i + 1 :]]
    return auction_1(values, budgets, phi)[i] <= auction_1(raised, budgets, phi)[i]


def truthful(auction, numbers, bidder, signs) -> bool:
    *values, report = numbers
    if not every([bidder >= 0, bidder < len(values), *(number >= 0 for number in numbers)]):
        return True
    i = list(range(len(values))).index(bidder)
    (x, p), (y, q) = auction(values), auction([*values[:i], report, *values[i + 1 :]])
    return signs[i] * (values[i] * (y[i] - x[i]) - (q[i] - p[i])) <= 0


def monotone(values, budgets, phi, bidder, report) -> bool:
    """The share rises within a rank, and does not fall on passing a tied neighbour."""
    if not 0 <= bidder < len(values):
        return True
    i = list(range(len(values))).index(bidder)
    if report > values[i] and (i == 0 or report <= values[i - 1]):
        after = golden_ratio([*values[:i], report, *values[i + 1 :]], budgets, phi)[i]
    elif i > 0 and report == values[i] == values[i - 1]:
        swapped = [*budgets[: i - 1], budgets[i], budgets[i - 1], *budgets[i + 1 :]]
        after = golden_ratio(values, swapped, phi)[i - 1]
    else:
        return True
    return golden_ratio(values, budgets, phi)[i] <= after


def golden_ratio(values, budgets, phi):
    """The built-in rule, with φ an argument because no float is equal to it."""
    k, total, x = 0, 0.0, [0.0] * len(values)
    while k < len(values) and total + budgets[k] <= phi * values[k]:
        k, total = k + 1, total + budgets[k]
    p0 = total
    if k < len(values) and phi * values[k] > total:
        p0 = phi * values[k]
        x[k] = (phi - 1) * (1 - total / p0)
    for i in range(k):
        x[i] = budgets[i] / p0 * min(values[i] / p0, 1.0)
    return x
