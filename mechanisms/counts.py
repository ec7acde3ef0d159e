"""A number of bidders that stands for itself and every larger one."""

from __future__ import annotations


class AndUp(int):
    """`2+`. It sorts and counts as 2, but is equal only to another `2+` and to its own text."""

    def __repr__(self) -> str:
        return f"{int(self)}+"

    def __format__(self, spec: str) -> str:
        return repr(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AndUp | str) and str(other) == str(self)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(repr(self))


def count_to_json(bidders: int) -> int | str:
    return str(bidders) if isinstance(bidders, AndUp) else bidders
