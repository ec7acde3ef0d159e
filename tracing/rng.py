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
from .numpy_draws import GeneratorDraws, LegacyDraws
from .places import place, user_frames
from .run import is_traced
from .stand_in import StandIn, Unmodelled, modelled
from .values.base import is_instance, on_constants

# A larger range is not split into its members unless the mechanism needs the very number.
LARGEST_LISTED_RANGE = 64
_SEEDS = 2**32
_SPARE = random.Random(0)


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


class Rng(StandIn):
    def __init__(self, coins: Coins, hand: Callable[[Any, type], Any] | None = None) -> None:
        """`hand` turns a drawn number into the float or int that the function gets."""
        self._coins, self._hand = coins, hand or (lambda number, kind: number)
        self._draws: list[Draw] = []
        self._may_be_numpys = True  # What only numpy's Generator takes is then answered as by that.

    def _another(self, may_be_numpys: bool) -> Rng:
        """It reads on in the same coins, and is seeded apart."""
        other = Rng(self._coins, self._hand)
        other._draws, other._may_be_numpys = self._draws, may_be_numpys
        return other

    def _generator(self, seed: Any) -> Any:
        return random.Random(seed)

    def _spare(self) -> Any:
        return _SPARE

    def _seed_from_a_coin(self) -> int:
        def seed(coin: Any) -> Any:
            # Making a float of an open coin says at once that its falls cannot be listed.
            return int(coin * _SEEDS) if isinstance(coin, Real) else float(coin)

        return int(self._draw(_SEEDS, seed))

    def _sampled(self, name: str, args: tuple[Any, ...], options: dict[str, Any]) -> Any:
        if not is_traced():
            self._rehearse(name, args, options)  # An error needs no coin.
        return super()._sampled(name, args, options)

    def _with_other_parameters(
        self, name: str, args: tuple[Any, ...], options: dict[str, Any]
    ) -> Any:
        if self._may_be_numpys and hasattr(numpys := GeneratorDraws(self), name):
            return getattr(numpys, name)(*args, **options)
        return self._sampled(name, args, options)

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

    @modelled
    def random(self) -> Any:
        return self.uniform(0, 1)

    @modelled
    def uniform(self, a: Any, b: Any) -> Any:
        if is_instance(a, (Decimal, str)) or is_instance(b, (Decimal, str)):
            raise TypeError("the ends must be numbers that multiply with a float")
        low, high = real(a), real(b)
        return self._hand(self._draw(None, lambda coin: low + coin * (high - low)), float)

    def __getattr__(self, name: str) -> Any:
        """The other distributions of `random.Random` work in floats, so they are only sampled."""
        if name.startswith("_"):
            raise AttributeError(f"rng has no method {name!r}")
        if not hasattr(random.Random, name):
            return self._of_numpy(name)
        if name != "gauss" and not name.endswith(("variate", "triangular")):
            return self._without_a_model(name)
        generator = random.Random()
        generator.random = lambda: float(self.random())  # type: ignore[method-assign]
        return on_constants(getattr(generator, name)) if is_traced() else getattr(generator, name)

    def _of_numpy(self, name: str) -> Any:
        if self._may_be_numpys and hasattr(numpys := GeneratorDraws(self), name):
            return getattr(numpys, name)
        # Its `randint` leaves out the upper end, so one `rng` cannot be both that and Python's.
        is_legacy = self._may_be_numpys and hasattr(LegacyDraws(self), name)
        advice = "; to get numpy's, annotate it as np.random.RandomState" if is_legacy else ""
        raise AttributeError(f"rng has no method {name!r}{advice}")

    @modelled
    def choice(self, seq: Sequence[Any]) -> Any:
        if self._may_be_numpys and not hasattr(seq, "__len__"):  # numpy's takes a count.
            return GeneratorDraws(self).choice(seq)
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

    @modelled
    def randrange(self, start: int, stop: int | None = None, step: int = 1) -> Any:
        if stop is None and step != 1:
            raise TypeError("Missing a non-None stop argument")
        options = range(start) if stop is None else range(start, stop, step)
        if not options:
            raise ValueError("empty range for randrange()")
        return self.member_of(options)

    @modelled
    def randint(self, a: int, b: int) -> Any:
        return self.randrange(a, operator.index(b) + 1)

    @modelled
    def getrandbits(self, k: int) -> Any:
        return self.randrange(2**k)

    @modelled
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
            cum_weights = _running_totals(list(weights))
        if cum_weights is None:
            return [self.member_of(population) for _ in range(k)]
        totals = list(map(_as_weight, cum_weights))
        if len(totals) != len(population):
            raise ValueError("The number of weights does not match the population")
        if totals[-1] <= 0:
            raise ValueError("Total of weights must be greater than zero")
        return [self._pick(population, totals) for _ in range(k)]

    @modelled
    def sample(self, population: Sequence[Any], k: int, *, counts: Any = None) -> list[Any]:
        if not is_instance(population, Sequence):
            raise TypeError("Population must be a sequence")
        if counts is not None:
            counts = list(counts)
            if any(n < 0 for n in counts) or not any(counts):
                raise Unmodelled
            population = [x for x, n in zip(population, counts, strict=True) for _ in range(n)]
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

    @modelled
    def shuffle(self, x: MutableSequence[Any]) -> None:
        if isinstance(x, list):
            x[:] = self.sample(x, len(x))
            return
        # Python's own swaps, since a row of an array is a view that a swap overwrites.
        for i in reversed(range(1, len(x))):
            j = self.randrange(i + 1)
            x[i], x[j] = x[j], x[i]


def _running_totals(weights: list[Any]) -> list[Any]:
    """numpy's booleans add up to True at most, and its integers overflow."""
    kinds = {weight.dtype.kind if hasattr(weight, "dtype") else "f" for weight in weights}
    return list(itertools.accumulate(weights if kinds <= {*"biu"} else map(_as_weight, weights)))


def _as_weight(weight: Any) -> Real:
    if not isinstance(weight, Real) and is_instance(weight, (Decimal, str)):
        raise TypeError("a weight must add to a float, which a Decimal or a text does not")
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
