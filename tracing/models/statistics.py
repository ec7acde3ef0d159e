"""`statistics`."""

from __future__ import annotations

import statistics
from collections.abc import Iterable
from typing import Any

from bidproof.exact.number import Number

from ..language import as_it_is, model
from ..run import current
from ..values.arithmetic import is_concrete
from ..values.base import not_modelled
from ..values.scalar import FLOAT, Kind, Scalar, as_scalar
from .builtins import converted
from .collections import Counter
from .math import as_float, fsum

as_it_is("statistics", "median median_high median_low quantiles")


def _numbers(data: Iterable[Any], least: int) -> list[Scalar]:
    items = list(data)
    if len(items) < least:
        raise statistics.StatisticsError(f"it requires at least {least} data points")
    return [_number(item) for item in items]


def _number(item: Any) -> Scalar:
    number = as_scalar(item)
    if number is None and not isinstance(item, Number):
        not_modelled("this statistic of numpy's numbers, or of what is no number,")
    return as_float(item) if number is None else number


def _like(total: Scalar, result: Scalar) -> Scalar:
    """The result has the type of the data, except that only a whole one can be an int."""
    kind = total.kind
    if kind.type is not int:
        return result._with(result.value, kind)
    if is_concrete(result.value):
        return result._with(result.value, kind if result.value.is_integer() else FLOAT)
    bids = current().bids
    bids.append(result.value)
    return result._with(result.value, Kind(int, kind.bids | {len(bids) - 1}))


def _total(numbers: list[Scalar]) -> Scalar:
    return sum(numbers[1:], numbers[0])


@model("statistics.mean")
def mean(data: Iterable[Any]) -> Scalar:
    numbers = _numbers(data, 1)
    return _like(_total(numbers), _total(numbers) / len(numbers))


@model("statistics.fmean")
def fmean(data: Iterable[Any], weights: Iterable[Any] | None = None) -> Any:
    numbers = list(data)
    sizes = [1] * len(numbers) if weights is None else list(weights)
    if len(sizes) != len(numbers) or not fsum(sizes):
        raise statistics.StatisticsError("fmean requires data, and weights that sum to more than 0")
    return fsum([x * size for x, size in zip(numbers, sizes, strict=True)]) / fsum(sizes)


def _variance(data: Iterable[Any], lost_degrees: int) -> Scalar:
    numbers = _numbers(data, 1 + lost_degrees)
    if any(type(number.value) is float for number in numbers):
        not_modelled("the variance of an infinity or NaN")
    centre = _total(numbers) / len(numbers)
    squares = _total([(x - centre) * (x - centre) for x in numbers])
    return _like(_total(numbers), squares / (len(numbers) - lost_degrees))


def _deviation(data: Iterable[Any], lost_degrees: int) -> Any:
    return converted(_variance(data, lost_degrees), FLOAT) ** as_float(0.5)


model("statistics.variance")(lambda data: _variance(data, 1))
model("statistics.pvariance")(lambda data: _variance(data, 0))
model("statistics.stdev")(lambda data: _deviation(data, 1))
model("statistics.pstdev")(lambda data: _deviation(data, 0))


@model("statistics.multimode")
def multimode(data: Iterable[Any]) -> list[Any]:
    counts = Counter(iter(data))
    most = max(counts.values(), default=0)
    return [item for item, count in counts.items() if count == most]


@model("statistics.mode")
def mode(data: Iterable[Any]) -> Any:
    if not (modes := multimode(data)):
        raise statistics.StatisticsError("no mode for empty data")
    return modes[0]
