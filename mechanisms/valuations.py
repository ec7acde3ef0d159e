"""What a share of the good is worth to a bidder, with value and demand queries."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from bidproof.exact import InputError, Real, brief, real, to_real

Point = tuple[Real, Real]
NOTHING, EVERYTHING = real(0), real(1)


class Valuation:
    """A function of the share, with v(0) = 0. At a jump it takes the upper value."""

    def __call__(self, share: Any) -> Real:
        return self.value(share)

    def value(self, share: Any) -> Real:
        raise NotImplementedError

    def demand(self, price: Any, most: Any = 1, budget: Any = None) -> Real:
        """The most profitable share at a price per unit; of several, the largest.

        It is at most `most`, and costs at most `budget`.
        """
        price, most = real(price, "the price"), real(most, "the share on offer")
        if self._wants_nothing(price, most, budget):
            return NOTHING
        if budget is not None and price * most > budget:
            most = budget / price
        return self._best_share(price, most)

    def _wants_nothing(self, price: Real, most: Real, budget: Any) -> bool:
        """Where that is plain, a proof is spared the cases of the budget."""
        return False

    def _best_share(self, price: Real, most: Real) -> Real:
        raise NotImplementedError


@dataclass(frozen=True, init=False)
class Linear(Valuation):
    """The same value for every unit."""

    per_unit: Real

    def __init__(self, per_unit: Any) -> None:
        number = to_real(per_unit, "a value")
        if isinstance(number, Real) and number < 0:
            raise InputError(f"a value cannot be negative, but it is {brief(number)}")
        object.__setattr__(self, "per_unit", number)

    @staticmethod
    def of_any_sign(per_unit: Any) -> Linear:
        """For a market with negative prices. Its domain says which are allowed."""
        linear = object.__new__(Linear)
        object.__setattr__(linear, "per_unit", to_real(per_unit, "a value"))
        return linear

    def value(self, share: Any) -> Real:
        return self.per_unit * real(share)

    def _wants_nothing(self, price: Real, most: Real, budget: Any) -> bool:
        if budget is None or budget < 0:
            return False
        return isinstance(most, Real) and most == 0 or self.per_unit < price

    def _best_share(self, price: Real, most: Real) -> Real:
        return most if self.per_unit >= price else NOTHING

    def __str__(self) -> str:
        return f"value {brief(self.per_unit)}"


@dataclass(frozen=True)
class PerGood(Valuation):
    """A value for each of several goods. A share has an amount of each."""

    values: tuple[Real, ...]

    def value(self, share: Any) -> Real:
        return sum((v * amount for v, amount in zip(self.values, share, strict=True)), NOTHING)

    def __str__(self) -> str:
        return f"values [{', '.join(map(brief, self.values))}]"


@dataclass(frozen=True, init=False)
class PiecewiseLinear(Valuation):
    """Straight lines through `(share, value)` points from (0, 0), and level after the last.

    A share given twice makes a jump. The values may fall as well as rise.
    """

    points: tuple[Point, ...]

    def __init__(self, points: Iterable[Any]) -> None:
        checked = _checked_points(points, type(self).__name__)
        if checked[0][0]:
            checked.insert(0, (NOTHING, NOTHING))
        object.__setattr__(self, "points", tuple(checked))

    def __hash__(self) -> int:
        return hash(self.points[-1])  # Fractions are slow to hash, and one point tells most apart.

    @cached_property
    def corners(self) -> tuple[Point, ...]:
        """The graph's corners from left to right, two of them at each jump."""
        return self.points

    def value(self, share: Any) -> Real:
        if isinstance(share, Real) and not share:
            return NOTHING
        here = [value for x, value in self.corners if x == share]
        if here:
            return max(here)
        for (x0, y0), (x1, y1) in pairwise(self.corners):
            if x0 < share < x1:
                return y0 + (y1 - y0) * (real(share) - x0) / (x1 - x0)
        return self.corners[-1][1] if share > 0 else NOTHING

    def demand(self, price: Any, most: Any = 1, budget: Any = None) -> Real:
        is_free = type(price) is type(most) is int and (price, most) == (0, 1) and budget is None
        return self._favourite if is_free else super().demand(price, most, budget)

    @cached_property
    def _favourite(self) -> Real:
        """The most valuable share, which a mechanism may ask for on every fall of its coins."""
        return self._best_share(NOTHING, EVERYTHING)

    def _best_share(self, price: Real, most: Real) -> Real:
        offers = [(y - price * x, x) for x, y in self.corners if x < most]
        return max([*offers, (self.value(most) - price * most, most)])[1]

    def __str__(self) -> str:
        return "values on lines through " + _listed(self.points)


class Steps(PiecewiseLinear):
    """From each `(share, value)` point onwards the value holds, until the next point."""

    @cached_property
    def corners(self) -> tuple[Point, ...]:
        corners = [self.points[0]]
        for share, value in self.points[1:]:
            corners += [(share, corners[-1][1]), (share, value)]
        return tuple(corners)

    def __str__(self) -> str:
        return "values in steps at " + _listed(self.points[1:] or self.points)


class Units(Steps):
    """The good is `len(table) - 1` indivisible units, and k of them are worth `table[k]`."""

    def __init__(self, table: Iterable[Any]) -> None:
        values = list(table) if isinstance(table, Iterable) else []
        if len(values) < 2:
            raise InputError("Units needs the value of no unit, which is 0, and of at least one")
        super().__init__((real(k) / (len(values) - 1), value) for k, value in enumerate(values))

    @property
    def table(self) -> tuple[Real, ...]:
        return tuple(value for _, value in self.points)

    def value(self, share: Any) -> Real:
        return next((y for x, y in reversed(self.points) if x <= share), NOTHING)

    def _best_share(self, price: Real, most: Real) -> Real:
        offers = [(y - price * x, x) for x, y in self.points[1:] if x <= most]
        return max([(NOTHING, NOTHING), *offers])[1]

    def __str__(self) -> str:
        return f"values {', '.join(map(brief, self.table))} for 0 to {len(self.table) - 1} units"


class Oracle(Valuation):
    """Known only through `value(share)` and `demand(price, most)`, both exact."""

    def __init__(self, value: Callable[[Real], Any], demand: Callable[[Real, Real], Any]) -> None:
        self._value, self._demand = value, demand
        if self.value(NOTHING):
            raise InputError(f"Oracle: v(0) must be 0, but it is {brief(self.value(NOTHING))}")

    def value(self, share: Any) -> Real:
        answer = real(self._value(real(share)), "the answer of a value oracle")
        if answer < 0:
            raise InputError(f"Oracle: the value of the share {share} is negative, {answer}")
        return answer

    def _best_share(self, price: Real, most: Real) -> Real:
        answer = real(self._demand(price, most), "the answer of a demand oracle")
        if not 0 <= answer <= most:
            raise InputError(f"Oracle: the demand {answer} is not between 0 and {most}")
        return answer

    def __str__(self) -> str:
        return "a valuation given by oracles"


def _checked_points(points: Iterable[Any], kind: str) -> list[Point]:
    checked: list[Point] = []
    for number, point in enumerate(points if isinstance(points, Iterable) else [points], 1):
        where = f"{kind}, point {number}"
        if isinstance(point, str) or not hasattr(point, "__len__") or len(point) != 2:
            raise InputError(f"{where}: expected (share, value), not {point!r}")
        share, value = (
            to_real(point[0], f"{where}: the share"),
            to_real(point[1], f"{where}: value"),
        )
        if not 0 <= share <= 1:
            raise InputError(f"{where}: the share {brief(share)} is not between 0 and 1")
        if checked and share < checked[-1][0]:
            raise InputError(f"{where}: the points are unsorted, with {brief(share)} too late")
        if value < 0:
            raise InputError(f"{where}: the value {brief(value)} is negative")
        if not share and value:
            raise InputError(f"{where}: v(0) must be 0, but it is {brief(value)}")
        checked.append((share, value))
    if not checked:
        raise InputError(f"{kind} needs at least one point")
    return checked


def _listed(points: Iterable[Point]) -> str:
    return ", ".join(f"({brief(x)}, {brief(y)})" for x, y in points)


def valuation_to_json(valuation: Valuation) -> Any:
    if isinstance(valuation, Linear):
        return valuation.per_unit.exact
    if isinstance(valuation, Units):
        return {"units": [value.exact for value in valuation.table]}
    if isinstance(valuation, PiecewiseLinear):
        kind = "steps" if isinstance(valuation, Steps) else "points"
        return {kind: [[x.exact, y.exact] for x, y in valuation.points]}
    raise InputError("an oracle cannot be saved")


def as_valuation(given: Any) -> Valuation:
    """A valuation, a value per unit, or the JSON form of either."""
    kinds: dict[str, Any] = {"points": PiecewiseLinear, "steps": Steps, "units": Units}
    if isinstance(given, Valuation):
        return given
    if not isinstance(given, dict):
        return Linear(given)
    if len(given) != 1 or not given.keys() <= kinds.keys():
        raise InputError(f"a valuation has one of the keys {', '.join(kinds)}, not {list(given)}")
    [(kind, content)] = given.items()
    valuation: Valuation = kinds[kind](content)
    return valuation
