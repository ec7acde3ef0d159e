"""What the user says about a table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Layout:
    """The flags of the same names."""

    name_column: str | None = None
    value_column: str | None = None
    budget_column: str | None = None
    quantity_column: str | None = None
    supply_column: str | None = None
    group_by: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    missing_budget: str | None = None
    header_row: int | None = None  # 0 says that there is none.
    where: Sequence[tuple[str, str]] | None = None  # Pairs of a column and a value.

    @property
    def chosen(self) -> dict[str, str]:
        """The columns named by flags, by their role."""
        columns = {
            "name": self.name_column,
            "value": self.value_column,
            "budget": self.budget_column,
            "quantity": self.quantity_column,
            "supply": self.supply_column,
            "group": self.group_by,
        }
        return {role: column for role, column in columns.items() if column is not None}

    @property
    def mentioned(self) -> list[str]:
        """Every column that some flag names."""
        return [*self.chosen.values(), *(column for column, _ in self.where or ())]


def flag(role: str) -> str:
    return "--group-by" if role == "group" else f"--{role}-column"
