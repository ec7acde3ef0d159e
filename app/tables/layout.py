"""What the user says about a table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .needs import Needs


@dataclass(frozen=True)
class Layout:
    """The flags of the same names, and what the mechanisms need."""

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
    side_column: str | None = None
    header_row: int | None = None  # 0 says that there is none.
    where: Sequence[tuple[str, str]] | None = None  # Pairs of a column and a value.
    needs: Needs = Needs()

    @property
    def chosen(self) -> dict[str, str]:
        """The columns named by flags, by their role."""
        columns = {
            "name": self.name_column,
            "value": self.value_column,
            "budget": self.budget_column,
            "quantity": self.quantity_column,
            "side": self.side_column,
            "supply": self.supply_column,
            "group": self.group_by,
            **{list_role(name): name for name in self.needs.lists},
        }
        return {role: column for role, column in columns.items() if column is not None}

    @property
    def mentioned(self) -> list[str]:
        """Every column that some flag names."""
        return [*self.chosen.values(), *(column for column, _ in self.where or ())]


def list_role(parameter: str) -> str:
    return f"--for-each {parameter}"


def flag(role: str) -> str:
    if role.startswith("--"):
        return role
    return "--group-by" if role == "group" else f"--{role}-column"
