"""The methods of `numpy.random` and of its Generator, answered from a run's own `rng`."""

from __future__ import annotations

import importlib
import math
import operator
from collections.abc import Callable
from typing import Any, ClassVar

from .run import is_traced
from .values.base import not_modelled


class _Offer(list[Any]):
    """One option, wrapped so that equal ones can be told apart."""

    __slots__ = ()

    def __str__(self) -> str:
        return str(self[0])


class NumpyDraws:
    """numpy's conventions for arguments, errors and result types, over an Rng."""

    _class_name: ClassVar[str]
    traced_array: ClassVar[Callable[..., Any]]  # The model of `asarray`, set where it is defined.

    def __init__(self, rng: Any) -> None:
        self._rng = rng

    def __getattr__(self, name: str) -> Any:
        """The other distributions are sampled, by a real generator that one coin seeds."""
        numpy = importlib.import_module("numpy")
        if name.startswith("_") or not hasattr(getattr(numpy.random, self._class_name), name):
            raise AttributeError(f"rng has no method {name!r}")
        if is_traced():
            not_modelled(f"the distribution `{name}`")
        bits = numpy.random.PCG64(int(self._rng.getrandbits(32)))
        return getattr(getattr(numpy.random, self._class_name)(bits), name)

    @staticmethod
    def _array(given: Any, dtype: Any = None) -> Any:
        if not is_traced():
            return importlib.import_module("numpy").asarray(given, dtype)
        importlib.import_module(f"{__package__}.models").load("numpy")
        return NumpyDraws.traced_array(given, dtype)

    def _sized(self, size: Any, draw: Callable[..., Any], dtype: type, *arguments: Any) -> Any:
        """One draw for each cell, with that cell's share of the arguments."""
        arrays = [self._array(argument, dtype) for argument in arguments]
        if size is None and not any(array.ndim for array in arrays):
            return draw(*arguments)
        frame = self._array(0, dtype)
        if size is not None:
            shape = tuple(size) if isinstance(size, tuple | list) else (size,)
            frame = self._array([0] * math.prod(map(operator.index, shape)), dtype).reshape(shape)
        for array in arrays:
            frame = frame + array * 0
        columns = [(frame + array).ravel().tolist() for array in arrays]
        drawn = [draw(*(column[k] for column in columns)) for k in range(frame.size)]
        return self._array(drawn, dtype).reshape(frame.shape)

    def _options(self, given: Any) -> Any:
        """A count stands for the range up to it."""
        array = self._array(given)
        return array if array.ndim else self._array(range(operator.index(given)), int)

    def random(self, size: Any = None) -> Any:
        return self._sized(size, self._rng.random, float)

    def uniform(self, low: Any = 0, high: Any = 1, size: Any = None) -> Any:
        return self._sized(size, self._rng.uniform, float, low, high)

    def _whole(self, low: Any, high: Any = None, size: Any = None, dtype: Any = int) -> Any:
        ends = (0, low) if high is None else (low, high)
        return self._sized(size, self._rng.randrange, int, *ends)

    def choice(self, a: Any, size: Any = None, replace: bool = True, p: Any = None) -> Any:
        options = self._options(a)
        left = list(range(len(options)))
        weights = None if p is None else self._array(p, float).tolist()
        if options.ndim != 1:
            raise ValueError("a must be 1-dimensional")
        if weights is not None and not abs(sum(weights) - 1) <= 1e-8:  # numpy's own allowance
            raise ValueError("probabilities do not sum to 1")
        if weights is not None and any(weight < 0 for weight in weights):
            raise ValueError("probabilities are not non-negative")

        def draw() -> int:
            if not left:
                raise ValueError("cannot take more samples than there are options")
            offered = [_Offer([options[i]]) for i in left]
            [chosen] = self._rng.choices(offered, weights)
            k = next(k for k, offer in enumerate(offered) if offer is chosen)
            if not replace and weights is not None:
                weights.pop(k)
            return left[k] if replace else left.pop(k)

        chosen = self._sized(size, draw, int)
        return chosen if size is None and not self._array(a).ndim else options[chosen]

    def shuffle(self, x: Any) -> None:
        if hasattr(x, "ndim"):
            x[:] = self.permutation(x)
        else:
            self._rng.shuffle(x)

    def permutation(self, x: Any) -> Any:
        items = self._options(x)
        return items[self._array(self._rng._positions(items, len(items)), int)]


class LegacyDraws(NumpyDraws):
    """The functions of `numpy.random` itself."""

    _class_name = "RandomState"
    randint = NumpyDraws._whole
    random_sample = NumpyDraws.random

    def rand(self, *shape: int) -> Any:
        return self.random(shape or None)


class GeneratorDraws(NumpyDraws):
    _class_name = "Generator"

    def uniform(self, low: Any = 0, high: Any = 1, size: Any = None) -> Any:
        if (self._array(high, float) < self._array(low, float)).any():
            raise ValueError("high - low < 0")
        return super().uniform(low, high, size)

    def integers(self, low: Any, high: Any = None, size: Any = None, endpoint: bool = False) -> Any:
        low, high = (0, low) if high is None else (low, high)
        drawn = self._array(self._whole(low, self._array(high) + int(endpoint), size), int)
        return drawn[()]


def styled(rng: Any, declared: str) -> Any:
    """The `rng` in numpy's style, if its default or its annotation asks for that."""
    if "Generator" in declared:
        return GeneratorDraws(rng)
    return LegacyDraws(rng) if "numpy.random" in declared or "RandomState" in declared else rng
