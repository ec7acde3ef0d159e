"""Settles what each column is for, from the flags, the header and the first bids."""

from __future__ import annotations

from collections.abc import Sequence

from bidproof.exact import InputError
from bidproof.mechanisms.settings import one_of

from .header import Header
from .layout import Layout, flag
from .shape import Shape
from .sides import side_column
from .spellings import SELLERS_OWN, VAGUE_VALUE, bare, headed, headers, position


class Roles:
    """`columns` has the position of each column in use.

    Beside the roles of the flags there are `label`, for a first column that has no other use,
    where a sum may be marked, and `seller's value` and `seller's quantity`.
    """

    def __init__(self, header: Header, shape: Shape, layout: Layout, notes: list[str]) -> None:
        self._header, self._shape, self._layout, self._notes = header, shape, layout, notes
        self._bids = shape.lines[header.body :]
        self.columns = {role: self.column(text, flag(role)) for role, text in layout.chosen.items()}
        needs = layout.needs
        if needs.buyers and needs.sellers:
            self._find_the_sellers_own()
        for role in headers(needs):
            if role == "budget" and layout.quantity_column is not None and not needs.quantities:
                continue
            if role not in self.columns and (found := self._by_spelling(role)) is not None:
                self.columns[role] = found
        if "value" not in self.columns:
            self.columns["value"] = self._likely_values()
        others = self._free()
        if "group" in self.columns:
            others.append(self.columns["group"])
        if (side := side_column(header.cells, self._bids, others)) is not None:
            self.columns.setdefault("side", side)
        is_indexed = header.row is not None and not header.cells[0].strip() and 0 in shape.usual
        if "name" not in self.columns and is_indexed and 0 in self._free():
            self.columns["name"] = 0  # As pandas and R write their row names.
        self.has_sure_names = "name" in self.columns
        if not self.has_sure_names and (names := self._likely_names()) is not None:
            self.columns["name"] = names
        if shape.first_column in self._free():
            self.columns["label"] = shape.first_column

    def column(self, text: str, option: str) -> int:
        """The one that an option names, by its header or by its number."""
        cells = self._header.cells
        found, counted = headed(text, cells), position(text, len(cells))
        if counted is not None and not self._numbers_are_headers():
            return counted
        if not found and self._header.row is None:
            raise InputError(
                f"{option} names {text!r}, but there is no header; "
                f"give a column's number from 1 to {len(cells)}, or pass --header-row"
            )
        if not found:
            one_of(text, [cell.strip() for cell in cells], f"column for {option}:")
        if len(found) > 1:
            raise InputError(
                f"{self._listed(found)} could each be meant by {option}; give a number"
            )
        if counted not in (None, found[0]):
            self._notes.append(f"{option} {text} is column {found[0] + 1}, which is headed so.")
        return found[0]

    def _find_the_sellers_own(self) -> None:
        """Such as `cost` beside `value`. Alone, it is the column of both sides."""
        words = {k: bare(self._header.cells[k]) for k in self._free()}
        for role, spellings in SELLERS_OWN.items():
            own = [k for k, word in words.items() if word in spellings]
            known = headers(self._layout.needs)[role]
            others = [k for k, word in words.items() if word in known and k not in own]
            if len(own) == 1 and others and role not in self.columns:
                self.columns[f"seller's {role}"] = own[0]

    def _numbers_are_headers(self) -> bool:
        cells = self._header.cells
        numbers = [
            text for text in self._layout.mentioned if position(text, len(cells)) is not None
        ]
        return all(headed(text, cells) for text in numbers)

    def _free(self) -> list[int]:
        taken = set(self.columns.values())
        return [k for k in range(len(self._header.cells)) if k not in taken]

    def _listed(self, columns: Sequence[int]) -> str:
        return " and ".join(f"{self._header.title(k)!r} (column {k + 1})" for k in columns)

    def _by_spelling(self, role: str) -> int | None:
        known = headers(self._layout.needs)[role]
        words = {k: bare(self._header.cells[k]) for k in self._free()}
        ranks = {k: known.index(word) for k, word in words.items() if word in known}
        if not ranks:
            return None
        found, best = list(ranks), min(ranks.values())
        if best == 0 or role == "name":
            found = [k for k in ranks if ranks[k] == best]
        if len(found) == 1:
            return found[0]
        if role == "quantity" and "budget" in self.columns and not self._layout.needs.quantities:
            return None  # The auction can do without it.
        raise InputError(
            f"{self._listed(found)} could each be the {role}; choose with {flag(role)}"
        )

    def _likely_values(self) -> int:
        header = self._header
        if header.row is None:
            found = [k for k in self._free() if k in self._shape.numeric]
        else:
            found = [k for k in self._free() if bare(header.cells[k]) == VAGUE_VALUE]
        if len(found) == 1:
            self._notes.append(
                f"The values are taken from {header.title(found[0])!r}; "
                "--value-column names another."
            )
            return found[0]
        if header.row is None:
            first = self._bids[0]
            raise InputError(
                f"there is no header, since row {first.number} looks like a bid: "
                f"{quoted(first.cells)}; give the number of the column of values with "
                "--value-column, or pass --header-row"
            )
        place = f" in row {header.row}" if header.row else ""
        noun = "value" if self._layout.needs.buyers else "cost"
        raise InputError(
            f"no column of {noun}s among {quoted(header.cells)}{place}; "
            f"head one `{noun}` or `bid`, or name it with --value-column"
        )

    def _likely_names(self) -> int | None:
        """The first column of words; below an unknown header, only if most bids differ in it."""
        for k in self._free():
            words = [str(line.cells[k]) for line in self._bids if k in line.words]
            count = len(words) if self._header.row is None else len(set(words))
            if 2 * count > len(self._bids):
                return k
        return None


def quoted(cells: Sequence[object]) -> str:
    listed = ", ".join(repr(str(cell).strip()[:30]) for cell in cells[:20])
    return listed if len(cells) <= 20 else f"{listed} and {len(cells) - 20:,} more"
