"""The `rng` that a mechanism is given: the methods of `random.Random`, on bidproof's coins."""

from __future__ import annotations

import itertools
import linecache
import operator
import random
import re
import sys
from collections.abc import Callable, MutableSequence, Sequence
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from bidproof.exact import Real, brief, real
from bidproof.exact.number import Number
from bidproof.exact.real import rational

from .coins import Coins
from .numpy_draws import GeneratorDraws
from .places import place, user_frames
from .run import is_traced
from .values.base import is_instance, on_constants

# A larger range is not split into its members unless the mechanism needs the very number.
LARGEST_LISTED_RANGE = 64


class Draw(NamedTuple):
    """One use of a coin: where, at what odds, and what came of it."""

    file: str
    line: int
    odds: Any
    result: Any

    def is_same_coin(self, other: Draw) -> bool:
        return (self.file, self.line) == (other.file, other.line) and bool(self.odds == other.odds)


def describe_draws(draws: Sequence[Draw], most: int = 40) -> list[str]:
    """One line for each line of code that drew, named after the variable that it assigns."""
    lines = []
    for (file, line), group in itertools.groupby(draws, lambda draw: (draw.file, draw.line)):
        results = [draw.result for draw in group]
        shown = [brief(r) if isinstance(r, Real) else str(r) for r in results[:most]]
        assigned = re.match(r"\s*[\[(]?(\w+),?[\])]? = ", linecache.getline(file, line))
        label = assigned[1] if assigned else f"draw at {place(file, line)}"
        more = f" and {len(results) - most:,} more" if len(results) > most else ""
        lines.append(f"{label}: {', '.join(shown)}{more}")
    return lines


class Rng:
    def __init__(self, coins: Coins, hand: Callable[[Any, type], Any] | None = None) -> None:
        """`hand` turns a drawn number into the float or int that the function gets."""
        self._coins, self._hand = coins, hand or (lambda number, kind: number)
        self._draws: list[Draw] = []

    def _draw(self, odds: Any, read: Callable[[Any], Any]) -> Any:
        result = read(self._coins(len(self._draws)))
        frame = next(user_frames(sys._getframe()), None) or sys._getframe()
        self._draws.append(Draw(frame.f_code.co_filename, frame.f_lineno, odds, result))
        return result

    def _pick(self, options: Sequence[Any], totals: Sequence[Any] | None = None) -> Any:
        """One option, by the running totals of the weights or else evenly."""
        count = len(options)
        if count == 1:
            return options[0]
        if totals is None:
            return self._draw(count, lambda coin: options[_uniform_index(count, coin)])
        odds = [total / totals[-1] for total in totals]
        return self._draw(odds, lambda coin: options[_bisect(coin, count, odds.__getitem__)])

    def random(self) -> Any:
        return self.uniform(0, 1)

    def uniform(self, a: Any, b: Any) -> Any:
        low, high = real(a), real(b)
        return self._hand(self._draw(None, lambda coin: low + coin * (high - low)), float)

    def __getattr__(self, name: str) -> Any:
        """The other distributions of `random.Random` work in floats, so they are only sampled."""
        if name in ("integers", "permutation"):
            return getattr(GeneratorDraws(self), name)
        if name != "gauss" and not name.endswith(("variate", "triangular")):
            raise AttributeError(f"rng has no method {name!r}")
        generator = random.Random()
        generator.random = lambda: float(self.random())  # type: ignore[method-assign]
        return on_constants(getattr(generator, name)) if is_traced() else getattr(generator, name)

    def choice(self, seq: Sequence[Any], *size: Any, **options: Any) -> Any:
        if size or options or isinstance(seq, int):  # Only numpy's `choice` takes these.
            return GeneratorDraws(self).choice(seq, *size, **options)
        return self.member_of(seq)

    def member_of(self, seq: Sequence[Any]) -> Any:
        count = _size(seq) if isinstance(seq, range) else len(seq)
        if not count:
            raise IndexError("Cannot choose from an empty sequence")
        if not isinstance(seq, range) or count <= LARGEST_LISTED_RANGE:
            return self._pick(seq)

        def member(coin: Any) -> Any:
            if isinstance(coin, Real):
                return seq[int(coin * count)]
            return self._hand(_Member(coin * count, seq), int)

        return self._draw(count, member)

    def randrange(self, start: int, stop: int | None = None, step: int = 1) -> Any:
        options = range(start) if stop is None else range(start, stop, step)
        if not options:
            raise ValueError("empty range for randrange()")
        return self.member_of(options)

    def randint(self, a: int, b: int) -> Any:
        return self.randrange(a, operator.index(b) + 1)

    def getrandbits(self, k: int) -> Any:
        return self.randrange(2**k)

    def choices(
        self,
        population: Sequence[Any],
        weights: Sequence[Any] | None = None,
        *,
        cum_weights: Sequence[Any] | None = None,
        k: int = 1,
    ) -> list[Any]:
        if weights is not None and cum_weights is not None:
            raise TypeError("Cannot specify both weights and cumulative weights")
        if weights is not None:
            cum_weights = list(itertools.accumulate(map(_as_weight, weights)))
        if cum_weights is None:
            return [self.member_of(population) for _ in range(k)]
        totals = list(map(_as_weight, cum_weights))
        if len(totals) != len(population):
            raise ValueError("The number of weights does not match the population")
        if totals[-1] <= 0:
            raise ValueError("Total of weights must be greater than zero")
        return [self._pick(population, totals) for _ in range(k)]

    def sample(self, population: Sequence[Any], k: int, *, counts: Any = None) -> list[Any]:
        if counts is not None:
            population = [x for x, n in zip(population, counts, strict=True) for _ in range(n)]
        if not hasattr(population, "index"):
            raise TypeError("Population must be a sequence")
        if not 0 <= k <= len(population):
            raise ValueError("Sample larger than population or is negative")
        return [population[index] for index in self._positions(population, k)]

    def _positions(self, population: Sequence[Any], k: int) -> list[int]:
        """Where in the population a sample of k lies."""
        picked: list[int] = []
        for _ in range(k):
            left = len(population) - len(picked)
            index = self._draw(left, partial(_uniform_index, left)) if left > 1 else 0
            for taken in sorted(picked):
                index += taken <= index
            picked.append(index)
        return picked

    def shuffle(self, x: MutableSequence[Any]) -> None:
        if isinstance(x, list):
            x[:] = self.sample(x, len(x))
            return
        # Python's own swaps, since a row of an array is a view that a swap overwrites.
        for i in reversed(range(1, len(x))):
            j = self.randrange(i + 1)
            x[i], x[j] = x[j], x[i]


def _as_weight(weight: Any) -> Real:
    if not isinstance(weight, Real) and is_instance(weight, Decimal):
        raise TypeError("a Decimal cannot be a weight, since it does not add to a float")
    return real(weight)


def _uniform_index(count: int, coin: Any) -> int:
    return _bisect(coin, count, lambda k: rational(k + 1, count))


def _size(options: range) -> int:
    """`len` refuses a range of 64 bits."""
    return options.index(options[-1]) + 1 if options else 0


def _bisect(position: Any, count: int, edge: Callable[[int], Any]) -> int:
    """How many of the first count - 1 edges are at most `position`."""
    low, high = 0, count - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if position < edge(middle) else (middle + 1, high)
    return low


class _Member(Number):
    """The member at floor(position) of a long range. Comparing it with a constant is one split."""

    __slots__ = ("_position", "_options")
    _rank = 6

    def __init__(self, position: Any, options: range) -> None:
        self._position, self._options = position, options

    def __index__(self) -> int:
        return self._options[_bisect(self._position, _size(self._options), lambda k: k + 1)]

    def _compare(self, other: object, signs: int) -> Any:
        operand = Number._coerce(other)
        if not isinstance(operand, Real) or self._options.step < 0:
            return real(self.__index__())._compare(other, signs)
        index = (operand - self._options.start) / self._options.step
        if self._position < index.__ceil__():
            return bool(signs & 1)
        return bool(signs & (2 if self._position < index.__floor__() + 1 else 4))

    def _has_sign(self, signs: int) -> bool:
        return bool(self._compare(0, signs))

    def _add(self, other: Any) -> Any:
        return real(self.__index__()) + other

    def _multiply(self, other: Any) -> Any:
        return real(self.__index__()) * other

    def _inverse(self) -> Any:
        return 1 / real(self.__index__())

    def _settled(self) -> Any:
        return real(self.__index__())

    def _floor(self) -> int:
        return self.__index__()

    def _real_power(self, base: Any, exponent: Any) -> Any:
        return (base * 1) ** (exponent * 1)

    def __float__(self) -> float:
        return float(self.__index__())

    def __hash__(self) -> int:
        return hash(self.__index__())

    def __repr__(self) -> str:
        return repr(self.__index__())

    def __format__(self, spec: str) -> str:
        return format(self.__index__(), spec)
