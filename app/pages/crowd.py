"""What a page needs of a run's bidders, gathered in one pass and little memory."""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from numpy.typing import NDArray

Row = Mapping[str, Any]  # One of the `bidders` in the JSON of `run`.
MOST_KEPT = 100
BLOCK = 5_000
_NUMBERS = ("value", "budget", "allocation", "payment")


class Crowd:
    def __init__(self, bidders: Iterable[Row]) -> None:
        import numpy as np  # Not before it is needed: workers may have yet to be forked.

        self.count = 0
        self._first: list[Row] = []
        self._largest: dict[str, list[Row]] = {"allocation": [], "payment": []}
        blocks: dict[str, list[Any]] = {key: [] for key in (*_NUMBERS, "over_budget")}
        rest = iter(bidders)
        while rows := list(islice(rest, BLOCK)):
            self.count += len(rows)
            self._first = self._first or rows[:MOST_KEPT]
            self._largest = {key: _top(kept + rows, key) for key, kept in self._largest.items()}
            for key in _NUMBERS:
                texts = [row[key]["decimal"] if row.get(key) else "" for row in rows]
                blocks[key].append(np.array(texts, dtype=bytes))
            blocks["over_budget"].append(np.array([bool(row["over_budget"]) for row in rows]))
        # Numbers stay decimals, in ASCII, and a missing one is empty.
        self.columns: dict[str, NDArray[Any]] = {
            key: np.concatenate(blocks.pop(key)) for key in list(blocks)
        }

    def __len__(self) -> int:
        return self.count

    def has(self, key: str) -> NDArray[Any]:
        present: NDArray[Any] = self.columns[key] != b""
        return present

    def leading(self, most: int, key: str = "allocation") -> list[Row]:
        """Everybody in order if they fit; else those over budget, then the largest."""
        return self._first if self.count <= most else self._largest[key][:most]


def _top(rows: list[Row], key: str) -> list[Row]:
    def size(row: Row) -> tuple[bool, Decimal]:
        return bool(row["over_budget"]), abs(Decimal(row[key]["decimal"] if row[key] else 0))

    return heapq.nlargest(MOST_KEPT, rows, key=size)
