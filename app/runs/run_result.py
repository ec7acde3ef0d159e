"""What running an auction returns."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from bidproof.exact import Real, Undecided, to_json
from bidproof.mechanisms.arrays import Floats
from bidproof.mechanisms.valuations import Linear, Oracle, valuation_to_json
from bidproof.tracing.rng import Draw, describe_draws

from ..results.verdicts import FORMAT
from ..tables.bids import Bids
from .output.outcome import outcome_text

FLOAT_DIGITS, SAMPLE_DIGITS = 12, 6
MOST_LISTED, LARGEST_LISTED = 1_000, 20
TOTALS = ("supply", "sold", "share_sold", "liquid_welfare", "optimum", "ratio", "revenue")


@dataclass(frozen=True, eq=False)
class RunResult:
    """One auction's outcome, with the bidders in the order given.

    Numbers are `Real`s, in lists. Under float arithmetic they are floats, in numpy arrays.
    """

    mechanism: str
    arithmetic: Literal["exact", "float"]
    supply: Real
    allocation: Sequence[Real] | Floats  # In units of the supply.
    payments: Sequence[Real] | Floats | None
    sold: Real | float
    liquid_welfare: Real | float
    revenue: Real | float | None
    optimum: Real | float | None  # None where it is out of reach.
    over_budget: Sequence[int]  # The bidders, from 0, who pay more than the budget in any outcome.
    _bids: Bids = field(repr=False)
    seed: int | None = None
    expectation: Literal["exact", "sampled"] | None = None
    samples: int | None = None
    # For a sample: half the width of the 99% confidence interval, by the name of each mean.
    margins: Mapping[str, Any] = field(default_factory=dict, repr=False)
    notes: tuple[str, ...] = ()
    _draws: Sequence[Draw] = field(default=(), repr=False)
    _over_quantity: Sequence[int] = field(default=(), repr=False)
    paid_out: Real | float | None = None  # What the sellers get. `revenue` is what the buyers pay.
    _welfare_name: str | None = field(default=None, repr=False)  # None in a plain market.

    @property
    def draws(self) -> list[str]:
        """What the coins decided, such as `partition: S, T, S`."""
        return describe_draws(self._draws, len(self._draws))

    @property
    def share_sold(self) -> Real | float:
        sold = self.sold
        if not self.supply:  # No seller has come.
            return sold
        return sold / (self.supply if isinstance(sold, Real) else self.supply.approximate())

    @property
    def ratio(self) -> Real | float | None:
        """The optimum over the liquid welfare."""
        best, welfare = self.optimum, self.liquid_welfare
        try:
            if best is None or not welfare > 0:
                return None
        except Undecided:
            return None
        return best / welfare if isinstance(welfare, Real) else float(best) / welfare

    def to_json(self) -> dict[str, Any]:
        return {**self._summary(), "bidders": list(self._bidders())}

    def __str__(self) -> str:
        return self._text()

    def _text(self, table_notes: Sequence[str] = ()) -> str:
        count, listed = len(self.allocation), None
        if count > MOST_LISTED:
            near = [x.approximate() if isinstance(x, Real) else x for x in self.allocation]
            listed = heapq.nlargest(LARGEST_LISTED, range(count), key=near.__getitem__)
        return outcome_text(self._summary(), list(self._bidders(listed)), count, table_notes)

    def _summary(self) -> dict[str, Any]:
        totals = {name: number_json(getattr(self, name), self.margins.get(name)) for name in TOTALS}
        if (margin := self.margins.get("liquid_welfare")) is not None and self.ratio is not None:
            best, welfare = float(self.optimum or 0), float(self.liquid_welfare)
            low = f"{best / (welfare + margin):.{SAMPLE_DIGITS}g}"
            high = f"{best / (welfare - margin):.{SAMPLE_DIGITS}g}" if welfare > margin else None
            totals["ratio"] = {**number_json(self.ratio, 0), "interval": [low, high]}
        return {
            "format": FORMAT,
            "mechanism": self.mechanism,
            "arithmetic": self.arithmetic,
            **totals,
            "seed": self.seed,
            "draws": self.draws,
            "expectation": self.expectation,
            "samples": self.samples,
            "notes": list(self.notes),
            **self._of_the_market(),
        }

    def _of_the_market(self) -> dict[str, Any]:
        data: dict[str, Any] = {}
        if self._welfare_name is not None:
            data["welfare_name"] = self._welfare_name
        if self._bids.sells is not None:
            data["seller_count"] = sum(self._bids.sells)
            data["paid_out"] = number_json(self.paid_out, self.margins.get("paid_out"))
        return data

    def _bidders(self, indices: Sequence[int] | None = None) -> Iterator[dict[str, Any]]:
        bids = self._bids
        over_budget, over_quantity = set(self.over_budget), set(self._over_quantity)
        values, budgets = self._inputs()
        columns = {"allocation": self.allocation, "payment": self.payments}
        margins = {
            "allocation": self.margins.get("allocation"),
            "payment": self.margins.get("payments"),
        }
        for i in range(len(bids)) if indices is None else indices:
            entry: dict[str, Any] = {"name": bids.name(i), "row": bids.row(i)}
            if bids.sells is not None:
                entry["side"] = "sell" if bids.sells[i] else "buy"
            value = values[i]
            if isinstance(value, Linear | float):
                entry["value"] = number_json(value.per_unit if isinstance(value, Linear) else value)
            else:
                valuation = None if isinstance(value, Oracle) else valuation_to_json(value)
                entry |= {"value": None, "valuation": valuation}
            entry["budget"] = number_json(budgets[i])
            if bids.quantities is not None and self._welfare_name is not None:
                entry["quantity"] = number_json(bids.quantities.exact[i])
            for key, column in columns.items():
                margin = None if (widths := margins[key]) is None else widths[i]
                entry[key] = None if column is None else number_json(column[i], margin)
            entry["over_budget"] = i in over_budget
            if bids.quantities is not None:
                entry["over_quantity"] = i in over_quantity
            yield entry

    def _inputs(self) -> tuple[Any, Any]:
        bids = self._bids
        if isinstance(self.optimum, float):
            return bids.values.floats, bids.float_budgets
        return bids.values.exact, bids.exact_budgets


def number_json(number: Real | float | None, margin: float | None = None) -> Any:
    if isinstance(number, Real):
        return to_json(number)
    if number is None or number == math.inf:
        return None
    if margin is None:
        return {"exact": None, "decimal": f"{number:.{FLOAT_DIGITS}g}"}
    low, mean, high = (f"{number + side * margin:.{SAMPLE_DIGITS}g}" for side in (-1, 0, 1))
    return {"exact": None, "decimal": mean, "interval": [low, high]}
