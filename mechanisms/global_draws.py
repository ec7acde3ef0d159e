"""The global functions of `random` and `numpy.random`, answered from a run's own `rng`."""

import math
from collections.abc import Callable
from typing import Any

from .rng import Rng


class NumpyDraws:
    """`numpy.random`'s argument conventions over an Rng."""

    def __init__(self, rng: Rng) -> None:
        self._rng = rng

    @staticmethod
    def _sized(size: Any, draw: Callable[[], Any]) -> Any:
        import numpy  # Already loaded by whoever calls these.

        if size is None:
            return draw()
        shape = tuple(size) if isinstance(size, tuple | list) else (size,)
        return numpy.array([draw() for _ in range(math.prod(shape))]).reshape(shape)

    def random(self, size: Any = None) -> Any:
        return self._sized(size, self._rng.random)

    random_sample = random

    def rand(self, *shape: int) -> Any:
        return self.random(shape or None)

    def uniform(self, low: Any = 0, high: Any = 1, size: Any = None) -> Any:
        return self._sized(size, lambda: self._rng.uniform(low, high))

    def randint(self, low: int, high: int | None = None, size: Any = None, dtype: Any = int) -> Any:
        return self._sized(size, lambda: self._rng.randrange(low, high))

    def choice(self, a: Any, size: Any = None, replace: bool = True, p: Any = None) -> Any:
        options = list(a) if hasattr(a, "__len__") else list(range(a))
        weights = None if p is None else list(p)
        if not options:
            raise ValueError("'a' cannot be empty unless no samples are taken")
        if weights is not None and abs(sum(weights) - 1) > 1e-8:  # numpy's own allowance
            raise ValueError("probabilities do not sum to 1")

        def draw() -> Any:
            [index] = self._rng.choices(list(range(len(options))), weights)
            if not replace and weights is not None:
                weights.pop(index)
            return options[index] if replace else options.pop(index)

        return self._sized(size, draw)

    def shuffle(self, x: Any) -> None:
        self._rng.shuffle(x) if getattr(x, "ndim", 1) == 1 else self._shuffle_rows(x)

    def _shuffle_rows(self, x: Any) -> None:
        x[:] = x[self.permutation(len(x))]

    def permutation(self, x: Any) -> Any:
        items = list(x) if hasattr(x, "__len__") else list(range(x))
        import numpy

        return numpy.array(self._rng.sample(items, len(items)))
