"""What a function's bytecode names and does, whether or not a run gets there."""

from __future__ import annotations

import dis
import inspect
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from types import CodeType
from typing import Any

from bidproof.exact.escapes import Escape
from bidproof.exact.places import place

from . import trust

_ATTRIBUTE_OPS = {"LOAD_ATTR", "LOAD_METHOD", "LOAD_SUPER_ATTR", "STORE_ATTR", "IMPORT_FROM"}
_GLOBAL_OPS = {"LOAD_GLOBAL", "LOAD_NAME", "STORE_GLOBAL", "DELETE_GLOBAL"}


@dataclass(frozen=True)
class Reference:
    """A global name, or a module that is imported inside the function."""

    name: str
    where: str
    is_import: bool = False


@dataclass
class Reading:
    """The sum of all the code that has been read."""

    attributes: dict[str, str] = field(default_factory=dict)  # Each name, and a place that uses it.
    numbers: set[float] = field(default_factory=set)  # Constants, where faults like to sit.
    looks_up_dynamically: str | None = None  # A place where an attribute's name is computed.
    catches_exceptions: bool = False
    compares_identity: bool = False
    sorts_by_method: bool = False
    builds_sets: bool = False

    def note_numbers(self, objects: Iterable[Any]) -> None:
        self.numbers |= {x for x in objects if type(x) in (int, float) and 0 < x < 1e18}

    def read(self, code: CodeType, namespace: dict[str, Any]) -> Iterator[Reference | Escape]:
        """Yields what the code refers to, and whatever in it rules out a proof."""
        steps = [step for step in dis.get_instructions(code) if step.opname != "PUSH_NULL"]
        for index, step in enumerate(steps):
            operation, name, earlier = step.opname, step.argval, steps[max(0, index - 2) : index]
            where = place(code.co_filename, step.positions and step.positions.lineno)
            if name == "attrgetter" and (text := _only_argument(steps[index + 1 : index + 3])):
                self.attributes |= dict.fromkeys(text.split("."), where)
            elif operation in _GLOBAL_OPS:
                # pytest rewrites an `assert` to call its own helpers, but only once it fails.
                yield from [] if name.startswith("@py") else [Reference(name, where)]
            elif operation in _ATTRIBUTE_OPS:
                yield from self._read_attribute(name, namespace.get(str(earlier[-1].argval)), where)
            elif operation == "IMPORT_NAME":
                yield Reference("." * earlier[0].argval + name, where, is_import=True)
            elif operation == "MATCH_CLASS" and {"int", "float", "Fraction"} & {*code.co_names}:
                yield Escape("a pattern tests the type of a number", where, "use isinstance")
            elif operation == "SET_ADD" and not _reaches_a_variable(code, steps, index):
                yield Escape("a set comprehension has no fixed order", where, "write set(...)")
            self.compares_identity |= operation == "IS_OP" and not _is_named_constant(earlier)
            self.builds_sets |= operation == "BUILD_SET"
            self.catches_exceptions |= operation == "PUSH_EXC_INFO"
        self.note_numbers(code.co_consts)
        for constant in code.co_consts:
            if isinstance(constant, CodeType):
                yield from self.read(constant, namespace)

    def _read_attribute(self, name: str, owner: object, where: str) -> Iterator[Escape]:
        self.attributes.setdefault(name, where)
        self.builds_sets |= name == "keys"  # As in `bids.keys() - {winner}`.
        self.sorts_by_method |= name == "argsort" and not inspect.ismodule(owner)
        if name in trust.DYNAMIC_LOOKUPS:
            self.looks_up_dynamically = where
        if name in trust.PRYING_ATTRIBUTES:
            yield Escape(f"`{name}` can tell how the code is run", where, "leave it out")
        if name == "argpartition":
            yield Escape("`argpartition` promises no order", where, "use argsort")


def _reaches_a_variable(code: CodeType, steps: list[dis.Instruction], index: int) -> bool:
    """Whether a guard will see a set comprehension's result. Python 3.12 gives it no frame."""
    depth = 0
    for start in reversed(steps[:index]):
        depth += (start.opname == "SET_ADD") - (start.opname == "BUILD_SET")
        if depth < 0:
            break
    after = (step for step in steps[index:] if not _is_within(step.positions, start.positions))
    return code.co_name == "<setcomp>" or next(after, start).opname.startswith("STORE_FAST")


def _is_within(inner: Any, outer: Any) -> bool:
    if None in (*inner, *outer):
        return True
    starts_later = (inner.lineno, inner.col_offset) >= (outer.lineno, outer.col_offset)
    ends = [(span.end_lineno, span.end_col_offset) for span in (inner, outer)]
    return bool(starts_later and ends[0] <= ends[1])


def _is_named_constant(steps: list[dis.Instruction]) -> bool:
    """`x is None` and `x is Kind.FIRST` are not about bids."""
    names = [step.opname for step in steps]
    return names[-1] in ("LOAD_CONST", "LOAD_GLOBAL") or names == ["LOAD_GLOBAL", "LOAD_ATTR"]


def _only_argument(following: list[dis.Instruction]) -> str | None:
    """The text in `f("text")`, given the instructions that come after `f`."""
    match following:
        case [first, second] if first.opname == "LOAD_CONST" and "CALL" in second.opname:
            return first.argval if isinstance(first.argval, str) else None
    return None
