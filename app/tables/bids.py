"""The bids of one auction, kept as given until it is known which arithmetic will be used."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from bidproof.exact import InputError, Real, brief, to_real
from bidproof.mechanisms.arrays import Floats, Indices
from bidproof.mechanisms.valuations import Linear, Valuation, as_valuation

UNLIMITED = "inf"
# Within these bounds, products and squares of bids neither overflow nor vanish.
SMALLEST_FLOAT, LARGEST_FLOAT = 1e-100, 1e100
Exact = TypeVar("Exact")


class Column(Generic[Exact]):
    """One entry for each bidder: a number, text that spells one, or a valuation."""

    def __init__(self, entries: Any, name: str) -> None:
        if isinstance(entries, str | bytes | Mapping | set) or not isinstance(entries, Iterable):
            raise InputError(f"the {name} must be a list with one entry for each bidder")
        self.entries: Any = np.asarray(entries) if hasattr(entries, "__array__") else list(entries)
        if getattr(self.entries, "ndim", 1) != 1:
            raise InputError(f"the {name} must be an array of one dimension")

    def __len__(self) -> int:
        return len(self.entries)

    def _exact(self, entry: Any) -> Exact:
        raise NotImplementedError

    def _float(self, exact: Exact) -> float:
        """NaN where no float will do."""
        raise NotImplementedError

    def _at(self, index: int) -> Exact:
        entry = self.entries[index]
        try:
            return self._exact(str(entry) if isinstance(entry, str) else entry)
        except InputError as error:
            raise InputError(f"bidder {index + 1}: {error}") from None

    @cached_property
    def exact(self) -> list[Exact]:
        return [self._at(index) for index in range(len(self))]

    @cached_property
    def floats(self) -> Floats | None:
        """None if some entry is a general valuation or beyond the range of floats."""
        try:
            is_complex = getattr(self.entries, "dtype", np.dtype(float)).kind == "c"
            floats = None if is_complex else np.array(self.entries, dtype=float)
        except (TypeError, ValueError, OverflowError):
            floats = None
        if floats is None or floats.ndim != 1:
            floats = np.array([self._float(exact) for exact in self.exact])
        else:  # Zeros, missing entries and bad ones: each distinct one gets the exact reading.
            known: dict[Any, float] = {}
            for i in np.flatnonzero(~((floats >= SMALLEST_FLOAT) & (floats <= LARGEST_FLOAT))):
                if (entry := self.entries[i]) not in known:
                    known[entry] = self._float(self._at(int(i)))
                floats[i] = known[entry]
        return None if np.isnan(floats).any() else floats


def as_float(number: Real) -> float:
    near = number.approximate()
    return near if SMALLEST_FLOAT <= near <= LARGEST_FLOAT or not number else math.nan


class Values(Column[Valuation]):
    def _exact(self, entry: Any) -> Valuation:
        return as_valuation(entry)

    def _float(self, exact: Valuation) -> float:
        return as_float(exact.per_unit) if isinstance(exact, Linear) else math.nan


class Prices(Values):
    """Values and costs that may be negative."""

    def _exact(self, entry: Any) -> Valuation:
        return (
            entry if isinstance(entry, Valuation) else Linear.of_any_sign(to_real(entry, "a price"))
        )


class Numbers(Column[Real | None]):
    """Of a parameter that has one for each bidder."""

    def _exact(self, entry: Any) -> Real:
        return to_real(entry, "a number")


class Budgets(Column[Real | None]):
    """No limit is None among the exact numbers, and infinity among the floats."""

    noun = "a budget"

    def _exact(self, entry: Any) -> Real | None:
        if entry is None or (isinstance(entry, str | float) and entry in (UNLIMITED, math.inf)):
            return None
        budget = to_real(entry, self.noun)
        if budget < 0:
            raise InputError(f"{self.noun} cannot be negative, but it is {brief(budget)}")
        return budget

    def _float(self, exact: Real | None) -> float:
        return math.inf if exact is None else as_float(exact)


class Units(Budgets):
    noun = "a quantity"


class Quantities(Budgets):
    """Budgets that are the value of the quantity asked for."""

    def __init__(self, quantities: Budgets, values: Values) -> None:
        super().__init__(quantities.entries, "quantities")
        self._quantities, self._values = quantities, values

    @cached_property
    def exact(self) -> list[Real | None]:
        pairs = zip(self._values.exact, self._quantities.exact, strict=True)
        return [None if quantity is None else value(quantity) for value, quantity in pairs]

    @cached_property
    def floats(self) -> Floats | None:
        values, quantities = self._values.floats, self._quantities.floats
        if values is None or quantities is None:
            return None
        return np.where(np.isinf(quantities), 1, values) * quantities


@dataclass(frozen=True)
class Bids:
    values: Values
    budgets: Budgets | None = None
    names: Sequence[str] | None = None
    supply: Real | None = None
    rows: Sequence[int] | None = None  # Where each bid stands in its table.
    group: str | None = None
    quantities: Budgets | None = None  # The units asked for, or those that a seller can deliver.
    sells: Sequence[bool] | None = None  # None if all of them buy. A seller's value is the cost.
    lists: Mapping[str, Numbers] = field(default_factory=dict)  # By parameter, for `for_each`.

    def __post_init__(self) -> None:
        if not len(self):
            raise InputError("there are no bidders")
        for kind, column in (("budgets", self.budgets), ("names", self.names)):
            if column is not None and len(column) != len(self):
                raise InputError(f"there are {len(self)} values but {len(column)} {kind}")
        if self.supply is not None and self.supply <= 0:
            raise InputError(f"the supply must be above 0, not {brief(self.supply)}")

    def __len__(self) -> int:
        return len(self.values)

    def is_seller(self, index: int) -> bool:
        return self.sells is not None and self.sells[index]

    def name(self, index: int) -> str:
        return str(index + 1) if self.names is None else self.names[index]

    def label(self, index: int) -> str:
        """Tells the bidder from others of the same name."""
        row = "" if self.rows is None else f" (row {self.rows[index]})"
        name = f"bidder {index + 1}" if self.names is None else self.names[index]
        return name + row

    def row(self, index: int) -> int | None:
        return None if self.rows is None else self.rows[index]

    def listed(self, indices: Sequence[int] | Indices, most: int = 3) -> str:
        more = f" and {len(indices) - most:,} more" if len(indices) > most else ""
        return ", ".join(self.label(int(index)) for index in indices[:most]) + more

    @property
    def exact_budgets(self) -> list[Real | None]:
        return [None] * len(self) if self.budgets is None else self.budgets.exact

    @property
    def float_budgets(self) -> Floats | None:
        return np.full(len(self), math.inf) if self.budgets is None else self.budgets.floats
