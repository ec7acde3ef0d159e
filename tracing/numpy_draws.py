"""The methods of `numpy.random` and of its Generator, answered from a run's own `rng`."""

from __future__ import annotations

import functools
import importlib
import math
import operator
from collections.abc import Callable
from typing import Any, ClassVar

from .run import is_traced
from .stand_in import StandIn, Unmodelled, modelled

# numpy draws from a count without listing its members, as the model has to.
_LARGEST_COUNT = 100_000


class _Offer(list[Any]):
    """One option, wrapped so that equal ones can be told apart."""

    __slots__ = ()

    def __str__(self) -> str:
        return str(self[0])


@functools.cache
def _spare(class_name: str) -> Any:
    return _generator(class_name, 0)


def _generator(class_name: str, seed: Any) -> Any:
    library = importlib.import_module("numpy.random")
    return getattr(library, class_name)(library.PCG64(seed))


class NumpyDraws(StandIn):
    """numpy's conventions for arguments, errors and result types, over an Rng."""

    _is_rehearsed = True
    _class_name: ClassVar[str]
    traced_array: ClassVar[Callable[..., Any]]  # The model of `asarray`, set where it is defined.

    def __init__(self, rng: Any) -> None:
        self._rng = rng._another(may_be_numpys=False)

    def _generator(self, seed: Any) -> Any:
        return _generator(self._class_name, seed)

    def _spare(self) -> Any:
        return _spare(self._class_name)

    def _seed_from_a_coin(self) -> int:
        return int(self._rng._seed_from_a_coin())

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(self._spare(), name):
            raise AttributeError(f"rng has no method {name!r}")
        return self._without_a_model(name)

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
        shape = () if size is None else _shape(size)
        frame = self._array([0] * math.prod(shape), dtype).reshape(shape)
        for array in arrays:
            frame = frame + array * 0
        if size is not None and frame.shape != shape:
            raise ValueError("the size does not fit the shape of the arguments")
        columns = [(frame + array).ravel().tolist() for array in arrays]
        drawn = [draw(*(column[k] for column in columns)) for k in range(frame.size)]
        return self._array(drawn, dtype).reshape(frame.shape)

    def _options(self, given: Any) -> Any:
        """A count stands for the range up to it."""
        array = self._array(given)
        if array.ndim:
            return array
        if (count := operator.index(given)) > _LARGEST_COUNT:
            raise Unmodelled
        return self._array(range(count), int)

    @modelled
    def random(self, size: Any = None) -> Any:
        return self._sized(size, self._rng.random, float)

    def _whole(self, low: Any, high: Any, size: Any, dtype: Any, endpoint: bool = False) -> Any:
        low, high = (0, low) if high is None else (low, high)
        if any(self._array(end).dtype.kind != "i" for end in (low, high)):
            raise Unmodelled  # numpy truncates a float, and takes ends beyond int64.
        high = self._array(high) + 1 if endpoint else high
        drawn = self._sized(size, self._rng.randrange, int, low, high)
        if dtype is None:
            return drawn
        cast = self._array(drawn).astype(dtype)
        if size is None or cast.dtype.kind not in "biu" or (cast != drawn).any():
            raise Unmodelled
        return cast

    @modelled
    def choice(self, a: Any, size: Any = None, replace: bool = True, p: Any = None) -> Any:
        options = self._options(a)
        left = list(range(len(options)))
        weights = None if p is None else self._array(p, float).tolist()
        if options.ndim != 1 and self._class_name != "Generator":
            raise ValueError("a must be 1-dimensional")
        if p is not None and self._array(p, float).shape != (len(left),):
            raise ValueError("a and p must have same size")
        if weights is not None and not abs(sum(weights) - 1) * 2**26 <= 1:  # numpy's own allowance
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
        if size is None and not self._array(a).ndim:
            return chosen
        return options[chosen] if options.ndim == 1 else options[chosen].copy()  # Not a view.

    @modelled
    def shuffle(self, x: Any) -> None:
        if hasattr(x, "ndim"):
            x[:] = self.permutation(x)
        else:
            self._rng.shuffle(x)

    @modelled
    def permutation(self, x: Any) -> Any:
        items = self._options(x)
        return items[self._array(self._rng._positions(items, len(items)), int)]


def _shape(size: Any) -> tuple[int, ...]:
    is_several = isinstance(size, tuple | list) or getattr(size, "ndim", 0) > 0
    shape = tuple(map(operator.index, size if is_several else [size]))
    if any(length < 0 for length in shape):
        raise ValueError("negative dimensions are not allowed")
    return shape


class LegacyDraws(NumpyDraws):
    """The functions of `numpy.random` itself."""

    _class_name = "RandomState"

    def _successor(self, seed: int) -> Any:
        """On other bits than its default ones, a RandomState cannot be seeded again."""
        return importlib.import_module("numpy.random").RandomState(seed)

    @modelled
    def uniform(self, low: Any = 0, high: Any = 1, size: Any = None) -> Any:
        return self._sized(size, self._rng.uniform, float, low, high)

    @modelled
    def randint(self, low: Any, high: Any = None, size: Any = None, dtype: Any = None) -> Any:
        return self._whole(low, high, size, dtype)

    @modelled
    def random_sample(self, size: Any = None) -> Any:
        return self.random(size)

    @modelled
    def rand(self, *shape: int) -> Any:
        return self.random(shape or None)


class GeneratorDraws(NumpyDraws):
    _class_name = "Generator"

    @modelled
    def uniform(self, low: Any = 0, high: Any = 1, size: Any = None) -> Any:
        if (self._array(high, float) < self._array(low, float)).any():
            raise ValueError("high - low < 0")
        return self._sized(size, self._rng.uniform, float, low, high)

    @modelled
    def integers(
        self,
        low: Any,
        high: Any = None,
        size: Any = None,
        dtype: Any = None,
        endpoint: bool = False,
    ) -> Any:
        drawn = self._whole(low, high, size, dtype, endpoint)
        return drawn if size is not None else self._array(drawn, int)[()]


def styled(rng: Any, declared: str) -> Any:
    """The `rng` in the style that its default or its annotation asks for, or else in either."""
    if "Generator" in declared:
        return GeneratorDraws(rng)
    if "numpy.random" in declared or "RandomState" in declared:
        return LegacyDraws(rng)
    return rng._another(may_be_numpys="Random" not in declared and "'random'" not in declared)
