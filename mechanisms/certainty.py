"""Shows that an outcome is the same however the coins fall, even if their odds cannot be listed.

Each coin is a number of which nothing is known, and every comparison with one is taken both ways.
That covers each real fall of the coins, and some impossible ones.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NoReturn

from bidproof.exact import Real
from bidproof.exact.escapes import interrupt
from bidproof.exact.number import Number
from bidproof.tracing.coins import NotEnumerable

from .bids import IllDefined, Outcome, Profile
from .mechanism import Mechanism

MOST_COMPARISONS = 6


class _AnyNumber(Number):
    __slots__ = ("_choose",)
    _rank = 5

    def __init__(self, choose: Callable[[], bool]) -> None:
        self._choose = choose

    def _give_up(self, *_: object) -> NoReturn:
        interrupt(NotEnumerable("the value of a coin matters"))

    def _real_power(self, base: Any, exponent: Any) -> NoReturn:
        self._give_up()

    _inverse = __float__ = __hash__ = __format__ = __repr__ = _give_up

    def _add(self, other: Any) -> _AnyNumber:
        return _AnyNumber(self._choose)

    def _multiply(self, other: Any) -> _AnyNumber:
        return _AnyNumber(self._choose)

    def _has_sign(self, signs: int) -> bool:
        return self._choose()


def certain_outcome(mechanism: Mechanism, profile: Profile) -> Outcome | None:
    """The one outcome on these bids, or None if the coins may change it."""
    if mechanism.myerson:  # Its payments depend on the outcomes at other bids too.
        return None
    first: Outcome | None = None
    untried: list[list[bool]] = [[]]
    while untried:
        try:
            outcome = mechanism.allocate(profile, _coins(untried.pop(), untried))
        except (NotEnumerable, IllDefined):  # The fall that fails may be an impossible one.
            return None
        first = first or outcome
        if not all(isinstance(x, Real) for x in outcome.numbers) or outcome.rounded:
            return None
        if outcome.numbers != first.numbers:
            return None
    return None if first is None else replace(first, draws=())


def _coins(choices: list[bool], untried: list[list[bool]]) -> Callable[[int], _AnyNumber]:
    """Comparisons go as `choices` says. Later ones are true, and leave their other way untried."""
    made: list[bool] = []

    def choose() -> bool:
        if len(made) >= MOST_COMPARISONS:
            interrupt(NotEnumerable("the coins are compared too often"))
        if len(made) < len(choices):
            made.append(choices[len(made)])
        else:
            untried.append([*made, False])
            made.append(True)
        return made[-1]

    return lambda k: _AnyNumber(choose)
