"""The randomness behind `rng`: the k-th draw of a run reads the k-th uniform number in (0, 1).

Two runs on the same coins read the same numbers, which is what pairs a truth with a lie.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NoReturn, TypeVar

from bidproof.exact import Real, real
from bidproof.exact.curves import inside
from bidproof.exact.escapes import interrupt
from bidproof.exact.number import NEGATIVE, POSITIVE, Number
from bidproof.exact.real import Rational, rational

MOST_OUTCOMES = 10_000
MOST_DRAWS = 14  # So many fair coins have too many outcomes, and this says so at once.
COIN_BITS = 53
_ZERO, _ONE = real(0), real(1)

T = TypeVar("T")
Coins = Callable[[int], Any]


class NotEnumerable(BaseException):
    """The coins have too many outcomes to list, or a continuum of them."""


@dataclass(frozen=True)
class FixedCoins:
    """The given numbers, and after them numbers made from the seed."""

    numbers: Sequence[Real] = ()
    seed: int = 0

    def __call__(self, k: int) -> Real:
        if k < len(self.numbers):
            return self.numbers[k]
        return rational(seeded_bits(self.seed, k), 2**COIN_BITS)


def seeded_bits(seed: int, k: Any) -> Any:
    """The numerator of the k-th coin, by SplitMix64. `k` may be a whole numpy array of uint64."""
    mask = 2**64 - 1
    state = ((k + 1) * 0x9E3779B97F4A7C15 + _key(seed)) & mask
    state = ((state ^ state >> 30) * 0xBF58476D1CE4E5B9) & mask
    state = ((state ^ state >> 27) * 0x94D049BB133111EB) & mask
    return (state ^ state >> 31) >> (64 - COIN_BITS) | 1


@lru_cache(maxsize=64)
def _key(seed: int) -> int:
    return int.from_bytes(hashlib.sha256(str(seed).encode()).digest()[:8])


class OpenCoins:
    """Coins known only to lie in intervals, which each comparison may halve by a choice."""

    def __init__(self, choose: Callable[[], bool], symbolic_odds: bool = False) -> None:
        self._choose, self._symbolic_odds = choose, symbolic_odds
        self._intervals: dict[int, tuple[Real, Real]] = {}
        self.probability = _ONE

    def __call__(self, k: int) -> _OpenCoin:
        if k >= MOST_DRAWS:
            interrupt(NotEnumerable(f"a run makes more than {MOST_DRAWS} draws"))
        self._intervals.setdefault(k, (_ZERO, _ONE))
        return _OpenCoin(self, k, _ZERO, _ONE)

    def is_below(self, k: int, threshold: Real) -> bool:
        if not (self._symbolic_odds or isinstance(threshold, Real)):
            interrupt(NotEnumerable("the odds of a draw move with the bid that is integrated"))
        low, high = self._intervals[k]
        if threshold <= low or threshold >= high:
            return threshold >= high
        below = self._choose()
        start, end = self._intervals[k] = (low, threshold) if below else (threshold, high)
        self.probability *= (end - start) / (high - low)
        return below

    def fixed(self) -> FixedCoins:
        """The simplest coins that fall the same way."""
        return FixedCoins(tuple(inside(*self._intervals[k]) for k in sorted(self._intervals)))


class _OpenCoin(Number):
    """`offset + scale * coin`."""

    __slots__ = ("_coins", "_k", "_offset", "_scale")
    _rank = 5

    def __init__(self, coins: OpenCoins, k: int, offset: Real, scale: Real) -> None:
        self._coins, self._k, self._offset, self._scale = coins, k, offset, scale

    def _continuous(self, *_: object) -> NoReturn:
        interrupt(NotEnumerable("a uniform number is used other than against a threshold"))

    def _real_power(self, base: Any, exponent: Any) -> NoReturn:
        self._continuous()

    _inverse = __float__ = __hash__ = __format__ = __repr__ = _continuous

    def _add(self, other: Any) -> Any:
        if isinstance(other, _OpenCoin):
            self._continuous()
        return _OpenCoin(self._coins, self._k, self._offset + other, self._scale)

    def _multiply(self, other: Any) -> Any:
        if isinstance(other, _OpenCoin):
            self._continuous()
        if not other:
            return real(0)
        return _OpenCoin(self._coins, self._k, self._offset * other, self._scale * other)

    def _compare(self, other: object, signs: int) -> Any:
        is_bare = self._offset is _ZERO and self._scale is _ONE
        if is_bare and signs == NEGATIVE and type(other) is Rational:  # As in every `choice`.
            return self._coins.is_below(self._k, other)
        return super()._compare(other, signs)

    def _has_sign(self, signs: int) -> bool:
        if bool(signs & NEGATIVE) == bool(signs & POSITIVE):  # Equality has probability 0.
            return bool(signs & NEGATIVE)
        below = self._coins.is_below(self._k, -self._offset / self._scale)
        return bool(signs & (NEGATIVE if below == (self._scale > 0) else POSITIVE))


def require_settled(number: Number) -> None:
    if isinstance(number, _OpenCoin):
        number._continuous()


def every_toss(
    experiment: Callable[[OpenCoins], T], symbolic_odds: bool = False
) -> Iterator[tuple[OpenCoins, T]]:
    """Runs the experiment once for each way that the coins can fall, however rare."""
    choices: list[bool] = []
    for _ in range(MOST_OUTCOMES):
        coins = OpenCoins(_replaying(choices), symbolic_odds)
        yield coins, experiment(coins)
        while choices and not choices[-1]:
            choices.pop()
        if not choices:
            return
        choices[-1] = False
    raise NotEnumerable(f"the coins have more than {MOST_OUTCOMES:,} outcomes")


def _replaying(choices: list[bool]) -> Callable[[], bool]:
    """Repeats the choices so far, then extends them with True."""
    earlier = iter(list(choices))

    def choose() -> bool:
        choice = next(earlier, None)
        if choice is None:
            choices.append(True)
        return choice is not False

    return choose
