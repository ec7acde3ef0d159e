"""The optimal liquid welfare, exactly or within a stated factor."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, pairwise
from typing import Any

from bidproof.exact import InputError, Real, brief, real

from .bids import Bid, Profile
from .valuations import EVERYTHING, NOTHING, Linear, PiecewiseLinear, Point, Steps

MOST_COMBINATIONS = 200_000


class TooHard(InputError):
    """The exact optimum is out of reach for this instance."""


def optimum(values: Sequence[Any], budgets: Sequence[Any] | None = None, supply: Any = 1) -> Real:
    """The highest liquid welfare of any allocation, for values per unit or valuations."""
    amount = real(supply, "the supply")
    if amount < 0:
        raise InputError(f"the supply cannot be negative, but it is {brief(amount)}")
    return optimum_of(Profile.of(values, budgets), amount)


def optimum_of(profile: Profile, supply: Real = EVERYTHING) -> Real:
    if profile.is_linear:
        return _greedy(profile.bids, supply)
    if not all(isinstance(v, Linear | PiecewiseLinear) for v in profile.valuations):
        raise TooHard("oracles allow no exact optimum; use the approximate optimum")
    is_concrete = all(_is_concrete(bid, supply) for bid in profile.bids)
    return (_remembered if is_concrete else _piecewise_optimum)(profile.bids, supply)


def _is_concrete(bid: Bid, supply: Real) -> bool:
    """Nothing symbolic may be remembered, since it means nothing outside its own run."""
    points = bid.valuation.points if isinstance(bid.valuation, PiecewiseLinear) else ()
    numbers = chain([supply], bid.numbers.values(), *points)
    return all(isinstance(number, Real) for number in numbers)


def _greedy(bids: Iterable[Bid], supply: Real) -> Real:
    """Serves the highest values first, each up to the budget."""
    welfare = NOTHING
    for bid in sorted(bids, key=lambda bid: bid.value, reverse=True):
        if bid.budget is None or bid.value * supply <= bid.budget:
            return welfare + bid.value * supply
        welfare += bid.budget
        supply -= bid.budget / bid.value
    return welfare


def _piecewise_optimum(bids: tuple[Bid, ...], supply: Real) -> Real:
    """Some optimum has at most one bidder off a corner: try each one as that bidder."""
    shapes = [
        _remembered_shape(bid, supply) if _is_concrete(bid, supply) else _shape(bid, supply)
        for bid in bids
    ]
    corners = [points for points, _ in shapes]
    concave = [i for i, (_, is_concave) in enumerate(shapes) if is_concave]
    if len(concave) == len(bids):
        return _fill(corners, supply)[1]
    if len(concave) > 1 and supply <= 1:
        others = (bid for i, bid in enumerate(bids) if i not in concave)
        return _piecewise_optimum((_merged([corners[i] for i in concave], supply), *others), supply)
    work = _Work()
    sloped = [i for i, bid in enumerate(bids) if not isinstance(bid.valuation, Steps)]
    stepped = [points for i, points in enumerate(corners) if i not in sloped]
    base = work.frontier([(NOTHING, NOTHING)], stepped, supply)
    best = base[-1][1]
    for free in sloped:
        at_corners = [corners[i] for i in sloped if i != free]
        for share, welfare in work.frontier(base, at_corners, supply):
            work.spend(len(corners[free]) * 4)
            best = max(best, welfare + _best_within(bids[free], supply - share))
    return best


def _shape(bid: Bid, supply: Real) -> tuple[list[Point], bool]:
    """The corners at which the capped valuation rises, and whether it is concave."""
    points = _rising(_capped_corners(bid, supply))
    return points, _is_concave(bid, points)


_remembered = lru_cache(maxsize=1024)(_piecewise_optimum)
_remembered_shape = lru_cache(maxsize=64)(_shape)


class _Work:
    """Counts the combinations tried, because the problem contains knapsack."""

    def __init__(self) -> None:
        self.spent = 0

    def spend(self, combinations: int) -> None:
        self.spent += combinations
        if self.spent > MOST_COMBINATIONS:
            raise TooHard(
                f"the exact optimum of these valuations needs more than {MOST_COMBINATIONS:,} "
                "combinations of their points; use the approximate optimum"
            )

    def frontier(self, start: list[Point], bidders: list[list[Point]], supply: Real) -> list[Point]:
        """The undominated pairs of total share and welfare, with everybody at a corner."""
        for points in bidders:
            self.spend(len(start) * len(points))
            sums = ((x + share, y + value) for x, y in start for share, value in points)
            start = _rising(point for point in sums if point[0] <= supply)
        return start


def _best_within(bid: Bid, most: Real) -> Real:
    return bid.liquid_value(bid.valuation.demand(0, most))


def _capped_corners(bid: Bid, supply: Real) -> list[Point]:
    """The corners of min(valuation, budget), on the shares up to the supply."""
    valuation = bid.valuation
    corners = [(NOTHING, NOTHING), (supply, valuation(supply))]
    if isinstance(valuation, PiecewiseLinear):
        corners = list(valuation.points if isinstance(valuation, Steps) else valuation.corners)
    shares = [x for x, _ in corners]
    if supply < shares[-1]:  # The supply cuts a stretch short, and so makes a corner.
        shares.append(supply)
    if bid.budget is not None and not isinstance(valuation, Steps):
        for (x0, y0), (x1, y1) in pairwise(corners):
            if y0 < bid.budget < y1:
                shares.append(x0 + (x1 - x0) * (bid.budget - y0) / (y1 - y0))
    return [(x, bid.liquid_value(x)) for x in shares if x <= supply]


def _rising(points: Iterable[Point]) -> list[Point]:
    """Drops each point that a smaller share matches in value."""
    kept: list[Point] = []
    for share, value in sorted(points, key=lambda point: point[0]):
        if not kept or value > kept[-1][1]:
            if kept and kept[-1][0] == share:
                kept.pop()
            kept.append((share, value))
    return kept


def _hull(points: list[Point]) -> list[Point]:
    """The corners of the least concave function above some rising points."""
    hull: list[Point] = []
    for x, y in points:
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) > (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull


def _is_concave(bid: Bid, points: list[Point]) -> bool:
    """Whether the capped valuation lies on its hull, as far as it rises."""
    if isinstance(bid.valuation, Steps):
        return len(points) == 1
    corners = bid.valuation.corners if isinstance(bid.valuation, PiecewiseLinear) else ()
    for (x0, y0), (x1, y1) in pairwise(_hull(points)):
        between = [(x, min(y, y1)) for x, y in corners if x0 < x <= x1]
        if any((y - y0) * (x1 - x0) < (y1 - y0) * (x - x0) for x, y in between):
            return False
        if bid.liquid_value((x0 + x1) / 2) * 2 != y0 + y1:
            return False
    return True


def _steepest_first(bidders: list[list[Point]]) -> list[tuple[Real, Real]]:
    """The slope and width of each stretch of the hulls."""
    stretches = [
        ((y1 - y0) / (x1 - x0), x1 - x0)
        for points in bidders
        for (x0, y0), (x1, y1) in pairwise(_hull(points))
    ]
    return sorted(stretches, key=lambda stretch: stretch[0], reverse=True)


def _merged(bidders: list[list[Point]], supply: Real) -> Bid:
    """One bidder to whom any share is worth what concave bidders could make of it together."""
    points = [(NOTHING, NOTHING)]
    for slope, width in _steepest_first(bidders):
        share, welfare = points[-1]
        if step := min(width, supply - share):
            points.append((share + step, welfare + slope * step))
    return Bid(PiecewiseLinear(points))


def _fill(bidders: list[list[Point]], supply: Real) -> tuple[Real, Real]:
    """Takes the hulls' steepest stretches first: the welfare without, and with, a last part."""
    welfare = NOTHING
    for slope, width in _steepest_first(bidders):
        if width > supply:
            return welfare, welfare + slope * supply
        welfare, supply = welfare + slope * width, supply - width
    return welfare, welfare


def approximate_optimum(values: Sequence[Any], budgets: Sequence[Any] | None = None) -> Real:
    """The welfare of a real allocation, found quickly: at least 1/2 of the optimum.

    With oracles, which are asked O(log n) questions each, it is at least 1/6.
    """
    bids = Profile.of(values, budgets).bids
    # Rounding an optimum up to these shares uses at most three times the good.
    grid = [real(1) / 2**k for k in range(len(bids).bit_length() + 1)]
    corners = [
        _rising(_capped_corners(bid, EVERYTHING))
        if isinstance(bid.valuation, Linear | PiecewiseLinear)
        else _rising([(NOTHING, NOTHING), *((x, _best_within(bid, x)) for x in grid)])
        for bid in bids
    ]
    # The stretch that no longer fits is worth at most the best single bidder.
    return max([_fill(corners, EVERYTHING)[0], *(points[-1][1] for points in corners)])
