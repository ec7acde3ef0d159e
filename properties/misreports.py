"""The ways to cheat that a property can be about, and the cases that each of them covers."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bidproof.mechanisms.bids import Bid, Profile
from bidproof.mechanisms.domain import Domain

from .case import Case

RAISE = "raise"  # One bidder reports a higher value or cost, for one good.
ANY = "any"  # One bidder reports anything private.
PAIR = "pair"  # Two bidders do.
TWO_NAMES = "two names"  # One bidder does, and adds a bid with the same public parts.
SHILL = "shill"  # Somebody who is no bidder adds a bid.
WITH_A_SECOND_BID = (PAIR, TWO_NAMES, SHILL)

# Whether a case has a report, a second bid and a partner.
_SHAPES = {
    None: (False, False, False),
    RAISE: (True, False, False),
    ANY: (True, False, False),
    PAIR: (True, True, True),
    TWO_NAMES: (True, True, False),
    SHILL: (False, True, False),
}


class Scheme(NamedTuple):
    """Who is behind the false bids of a case that has a second one."""

    bidder: int | None
    partner: int | None
    second_sells: bool

    def case(self, domain: Domain, profile: Profile, false_bid: Callable[[int, bool], Bid]) -> Case:
        """`false_bid` gives the first or the second one for a side. Public parts are kept true."""
        second = false_bid(1, self.second_sells)
        if self.bidder is None:
            return Case(profile, second=second)
        bid = profile.bids[self.bidder]
        report = domain.as_report(bid, false_bid(0, bid.sells))
        behind_second = bid if self.partner is None else profile.bids[self.partner]
        second = domain.as_report(behind_second, second)
        return Case(profile, self.bidder, report, None, self.partner, second)


def schemes(kind: str, sides: Sequence[bool]) -> list[Scheme]:
    if kind == PAIR:
        return [Scheme(i, j, sides[j]) for i, j in itertools.combinations(range(len(sides)), 2)]
    if kind == TWO_NAMES:
        return [Scheme(i, None, sells) for i, sells in enumerate(sides)]
    return [Scheme(None, None, sells) for sells in dict.fromkeys(sides)]


def covers(kind: str | None, domain: Domain, case: Case) -> bool:
    """Whether the case is one of this kind of misreport, and lies in the domain."""
    shape = case.report is not None, case.second is not None, case.partner is not None
    if shape != _SHAPES[kind] or case.profile not in domain:
        return False
    if kind is None:
        return True
    if case.bidder is not None and case.report is not None:
        bid = case.profile.bids[case.bidder]
        if not _may_report(domain, bid, case.report) or case.partner == case.bidder:
            return False
        if kind == RAISE and not _is_raise(bid, case.report):
            return False
        behind_second = bid if case.partner is None else case.profile.bids[case.partner]
        if case.second is not None and not _may_report(domain, behind_second, case.second):
            return False
    return case.reported in domain


def _may_report(domain: Domain, bid: Bid, report: Bid) -> bool:
    ours, theirs = bid.numbers, report.numbers
    public = (part.name for part in domain.parts_of(bid.sells) if not part.is_private)
    return bid.sells == report.sells and all(ours[name] == theirs.get(name) for name in public)


def _is_raise(bid: Bid, report: Bid) -> bool:
    if not bid.prices or len(bid.prices) != len(report.prices):
        return False
    changes = [new - old for old, new in zip(bid.prices, report.prices, strict=True) if new != old]
    is_rest_the_same = (bid.budget, bid.extras) == (report.budget, report.extras)
    return is_rest_the_same and len(changes) == 1 and changes[0] > 0
