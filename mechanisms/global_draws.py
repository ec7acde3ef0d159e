"""The global functions of `numpy.random`, answered from a run's own `rng`."""

import math
import operator
import sys
from collections.abc import Callable
from typing import Any

from .rng import Rng


class _Offer(list[Any]):
    """One option, wrapped so that equal ones can be told apart."""

    __slots__ = ()

    def __str__(self) -> str:
        return str(self[0])


class NumpyDraws:
    """`numpy.random`'s conventions for arguments, errors and result types, over an Rng."""

    def __init__(self, rng: Rng) -> None:
        self._rng, self._numpy = rng, sys.modules["numpy"]

    def _sized(self, size: Any, draw: Callable[[], Any], empty: type = float) -> Any:
        if size is None:
            return draw()
        shape = tuple(size) if isinstance(size, tuple | list) else (size,)
        drawn = [draw() for _ in range(math.prod(shape))]
        return self._numpy.array(drawn, dtype=None if drawn else empty).reshape(shape)

    def _as_array(self, given: Any) -> Any:
        """A count stands for the range up to it."""
        array = self._numpy.asarray(given)
        return array if array.ndim else self._numpy.arange(operator.index(given))

    def random(self, size: Any = None) -> Any:
        return self._sized(size, self._rng.random)

    random_sample = random

    def rand(self, *shape: int) -> Any:
        return self.random(shape or None)

    def uniform(self, low: Any = 0, high: Any = 1, size: Any = None) -> Any:
        if self._numpy.ndim(low) or self._numpy.ndim(high):
            low, high = self._numpy.broadcast_arrays(low, high)
            return low + (high - low) * self.random(low.shape if size is None else size)
        return self._sized(size, lambda: self._rng.uniform(low, high))

    def randint(self, low: int, high: int | None = None, size: Any = None, dtype: Any = int) -> Any:
        ends = self._numpy.broadcast_arrays(*((0, low) if high is None else (low, high)))
        shape = (ends[0].shape or None) if size is None else size
        pairs = zip(*(self._numpy.broadcast_to(end, shape or ()).flat for end in ends), strict=True)
        return self._sized(shape, lambda: self._rng.randrange(*next(pairs)), int)

    def choice(self, a: Any, size: Any = None, replace: bool = True, p: Any = None) -> Any:
        options = self._as_array(a)
        left, weights = list(range(len(options))), None if p is None else list(p)
        if options.ndim != 1:
            raise ValueError("a must be 1-dimensional")
        if weights is not None and abs(sum(weights) - 1) > 1e-8:  # numpy's own allowance
            raise ValueError("probabilities do not sum to 1")

        def draw() -> int:
            if not left:
                raise ValueError("cannot take more samples than there are options")
            offered = [_Offer([options[i]]) for i in left]
            [chosen] = self._rng.choices(offered, weights)
            k = next(k for k, offer in enumerate(offered) if offer is chosen)
            if not replace and weights is not None:
                weights.pop(k)
            return int(left[k] if replace else left.pop(k))

        return options[self._sized(size, draw, int)]

    def shuffle(self, x: Any) -> None:
        if isinstance(x, self._numpy.ndarray):
            x[:] = self.permutation(x)
        else:
            self._rng.shuffle(x)

    def permutation(self, x: Any) -> Any:
        items = self._as_array(x)
        order = self._rng._positions(items, len(items))
        return items[self._numpy.array(order, dtype=int)]
