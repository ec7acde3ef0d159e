"""The names in force at one place in a function, and what a whole reading has relied on."""

from __future__ import annotations

import ast
import builtins
import math
import types
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from bidproof.exact import Real

from .relations import (
    NONE,
    NUMBER,
    SAME,
    UNKNOWN,
    Lineup,
    Relation,
    Row,
    detached,
    is_number,
    is_same,
    lineup_of,
    require,
)

NOT_GLOBAL = object()


@dataclass
class Reading:
    """One attempt to relate the runs. Any attempt that succeeds is a proof."""

    call: Callable[[Any, dict[str, Relation], Scope], Relation]  # Reads a function's body.
    # `range(n)` may count bidders or ranks, and so on. Each attempt settles these in one way.
    script: list[bool]
    guesses: dict[ast.AST, bool] = field(default_factory=dict)
    # The runs take the bidders in different orders, so work for one bidder must have no effects.
    # An object of an unknown kind could give arithmetic one, so only one of these may be true.
    meets_unknown_objects: bool = False
    needs_plain_data: bool = False
    orders_bidders: bool = False  # Otherwise a sorted trace has nothing to save.

    def guess(self, node: ast.AST) -> bool:
        """Whether this list is taken to be about bidders."""
        if node not in self.guesses:
            if len(self.script) == len(self.guesses):
                self.script.append(True)
            self.guesses[node] = self.script[len(self.guesses)]
        return self.guesses[node]

    def constant(self, value: Any) -> Relation:
        if value is None:
            return NONE
        if type(value) in (int, bool, Fraction) or isinstance(value, Real):
            return NUMBER
        if type(value) is float:
            return NUMBER if math.isfinite(value) else SAME
        parts = value if type(value) in (list, tuple) else [value]
        if not all(type(x) in (int, float, Fraction, str) or isinstance(x, Real) for x in parts):
            self.meets_unknown_objects = True
        return SAME


@dataclass
class Scope:
    reading: Reading
    function: Any
    names: dict[str, Relation]
    depth: int = 0  # Of calls.
    per_bidder: int = 0  # How many loops over a crowd, comprehensions and keys this is inside.
    # Inside a `for` over a crowd, each turn may touch only its own bidder's place in a list.
    writes_per_bidder: bool = False

    def copy(self) -> Scope:
        return replace(self, names=dict(self.names))

    def for_one_bidder(self) -> Scope:
        names = {name: detached(relation) for name, relation in self.names.items()}
        return replace(self, names=names, per_bidder=self.per_bidder + 1)

    def operate_on(self, *operands: Relation) -> Relation:
        """An operation that has no effects on plain data, on what is the same in both runs."""
        require(all(map(is_same, operands)))
        if all(map(is_number, operands)):
            return NUMBER
        if self.per_bidder:
            self.reading.needs_plain_data = True
        return SAME

    def do_anything_with(self, *operands: Relation) -> Relation:
        """Whatever code does, it does alike in both runs if all that it is given is the same."""
        require(not self.per_bidder and all(map(is_same, operands)))
        self.reading.meets_unknown_objects = True
        return SAME

    def bind(self, target: ast.expr, relation: Relation) -> None:
        if isinstance(target, ast.Name):
            self.names[target.id] = relation
            return
        require(isinstance(target, ast.Tuple | ast.List))
        targets: list[ast.expr] = target.elts  # type: ignore[attr-defined]
        is_starred = any(isinstance(each, ast.Starred) for each in targets)
        if isinstance(relation, Row) and len(relation.parts) == len(targets) and not is_starred:
            for each, part in zip(targets, relation.parts, strict=True):
                self.bind(each, part)
            return
        if isinstance(relation, Lineup):
            item, rest = relation.item, lineup_of(relation.item)
        else:
            item = rest = self.operate_on(SAME, relation)
        for each in targets:
            if isinstance(each, ast.Starred):
                self.bind(each.value, rest)
            else:
                self.bind(each, item)

    def local(self, name: str) -> Relation:
        relation = self.names.get(name, UNKNOWN)
        require(relation is not UNKNOWN)
        return relation

    def global_at(self, node: ast.expr) -> Any:
        """The object that a name from outside the function, or a module's attribute, stands for."""
        if isinstance(node, ast.Attribute):
            module = self.global_at(node.value)
            is_module = type(module) is types.ModuleType
            return vars(module).get(node.attr, NOT_GLOBAL) if is_module else NOT_GLOBAL
        code = self.function.__code__
        if not isinstance(node, ast.Name) or node.id.startswith("__"):
            return NOT_GLOBAL
        if node.id in (*self.names, *code.co_varnames, *code.co_cellvars):
            return NOT_GLOBAL
        if node.id in code.co_freevars:
            try:
                return self.function.__closure__[code.co_freevars.index(node.id)].cell_contents
            except ValueError:
                return NOT_GLOBAL
        return self.function.__globals__.get(node.id, vars(builtins).get(node.id, NOT_GLOBAL))
