"""Retells a breach in the smallest numbers that show it."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

from bidproof.exact import Real, real
from bidproof.exact.curves import inside
from bidproof.exact.real import Rational
from bidproof.mechanisms.bids import Bid

from ..case import Case, mapped, numbers_of, scaled
from ..judge import Breach, Judge

MOST_ATTEMPTS = 300
_SMALL = [real(x) for x in (0, 1, 2, 3, 4, 5, 0.5, 10)]


def complexity(case: Case) -> float:
    """Roughly the bits that it takes to write the case, plus the number of things lied about."""
    total = sum(map(_weight, numbers_of(case)))
    if case.bidder is not None and case.report is not None:
        bid = case.profile.bids[case.bidder]
        total += 2 * (bid.valuation != case.report.valuation)
        total += 2 * ((bid.budget, bid.extras) != (case.report.budget, case.report.extras))
    return total + 5 * sum(not bid.prices for bid in (*case.profile.bids, *case.false_bids))


def _weight(number: Real) -> float:
    if not isinstance(number, Rational):
        return 40 + 4 * len(number.exact or "")
    if number < 0:
        return 1 + _weight(-number)
    top, bottom = number.as_integer_ratio()
    return top.bit_length() + min(top, 99) / 100 + 2 * (bottom - 1).bit_length() + 2 * (bottom > 1)


def simplify(judge: Judge, breach: Breach) -> Breach:
    attempts, tried = 0, {breach.case}
    while True:
        current = complexity(breach.case)
        for case in _simpler(breach.case):
            if case in tried or complexity(case) >= current:
                continue
            tried.add(case)
            attempts += 1
            if attempts > MOST_ATTEMPTS or judge.is_late:
                return breach
            if found := judge.breach(case):
                breach = found
                break
        else:
            return breach


def _simpler(case: Case) -> Iterator[Case]:
    numbers = list(numbers_of(case))
    distinct = sorted(set(numbers))
    for first in (1, 2, 0):  # The same order of numbers, in the first few whole ones.
        ranks = {x: real(k) for k, x in enumerate((x for x in distinct if x > 0), first)}
        ranks |= {x: real(-k) for k, x in enumerate((x for x in distinct[::-1] if x < 0), 1)}
        ranked = mapped(case, lambda x, ranks=ranks: ranks.get(x, x))  # type: ignore[misc]
        yield ranked
        # Ties often go to the first bidder, who then needs no margin.
        if ranked.bidder and ranked.partner != 0:
            profile, liar = ranked.profile, ranked.bidder
            swapped = profile.with_bid(0, profile.bids[liar]).with_bid(liar, profile.bids[0])
            yield replace(ranked, profile=swapped, bidder=0)
    for number, target in itertools.product(filter(None, distinct), (1, 2, 10)):
        yield scaled(case, target / abs(number))
    yield from _plainer_bids(case)
    for number in sorted(distinct, key=_weight, reverse=True):
        places = [k for k, x in enumerate(numbers) if x == number]
        for group in [places] + ([[k] for k in places] if len(places) > 1 else []):
            for substitute in _substitutes(number, distinct):
                new = iter([substitute if k in group else x for k, x in enumerate(numbers)])
                yield mapped(case, lambda _, new=new: next(new))  # type: ignore[misc]


def _plainer_bids(case: Case) -> Iterator[Case]:
    def linear(bid: Bid) -> Bid:
        return bid if bid.prices else bid.with_value(bid.valuation(1))

    for i, bid in enumerate(case.profile.bids):
        yield replace(case, profile=case.profile.with_bid(i, linear(bid)))
    if case.bidder is not None and case.report is not None:
        bid = case.profile.bids[case.bidder]
        yield replace(case, report=replace(case.report, valuation=bid.valuation))
        yield replace(case, report=replace(bid, valuation=case.report.valuation))
        yield replace(case, report=linear(case.report))


def _substitutes(number: Real, others: list[Real]) -> Iterator[Real]:
    yield from _SMALL
    if number < 0:
        yield from (-x for x in _substitutes(-number, [-x for x in others]))
    elif number:
        below = max((x for x in others if 0 <= x < number), default=real(0))
        yield inside(below, min((x for x in others if x > number), default=None))
        for digits in (1, 2, 4, 7, 10):
            yield inside(number * (1 - real(10) ** -digits), number * (1 + real(10) ** -digits))
