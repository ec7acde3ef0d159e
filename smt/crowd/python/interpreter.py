"""The whole language: the machine with its loops, comprehensions and libraries."""

from __future__ import annotations

import ast
import importlib
import inspect
import sys
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from ..endings import Unsupported
from . import coins, lists
from .columns import ByIndex, Column, has_ranks, placed
from .library import METHODS, MODELS, Getter, best_of
from .loops import Loop, as_a_for
from .machine import Builtin, Closure, Leaving, Machine, Method
from .numbers import number
from .source import bound_in
from .store import ITERATOR, RANGE, Box, Frame, Later, plain

_signature = cache(inspect.signature)


class Interpreter(Machine):
    def method(self, owner: Any, name: str) -> Method:
        if (lists.kind_of(owner) or type(owner), name) not in METHODS:
            raise Unsupported(f"`.{name}`")
        return Method(owner, name)

    def call_library(self, callee: Builtin | Method, /, *args: Any, **named: Any) -> Any:
        model: Callable[..., Any] | None
        if isinstance(callee, Method):
            model = METHODS[lists.kind_of(callee.owner) or type(callee.owner), callee.name]
            name, args = callee.name, (callee.owner, *args)
        else:
            original = callee.original
            if id(original) not in MODELS and "numpy" in sys.modules:
                importlib.import_module(f"{__package__}.arrays")
            model = original if isinstance(original, Getter) else MODELS.get(id(original))
            name = getattr(original, "__name__", type(original).__name__)
        if model is None:
            raise Unsupported(f"a call of `{name}`")
        try:
            _signature(model).bind(self, *args, **named)
        except TypeError:
            raise Unsupported(f"`{name}` with these arguments") from None
        return model(self, *args, **named)

    def loop(self, node: ast.For | ast.While, frame: Frame) -> None:
        if isinstance(node, ast.For):
            source = self.evaluate(node.iter, frame)
        elif counted := as_a_for(node):
            node, source = counted, self._counted_by(counted.iter, frame)
        else:
            raise Unsupported("a `while`, other than `while k < n and ...: ...; k += 1`,")
        if isinstance(source, Box) and isinstance(self.entries.get(source), Column):
            if frame is self.lent:
                raise Unsupported("a loop over the bidders inside another")
            source = self._aligned(source, node.target, node.body, frame)
            self._name_extremes(node.body, frame)
            is_whole = Loop(self, node, frame, source).run()
        else:
            is_whole = self._fixed_loop(node, frame, source)
        if is_whole:
            self.run(node.orelse, frame)

    def _counted_by(self, ends: ast.expr, frame: Frame) -> Any:
        """The range of a `while`. Python works its end out at each turn, and keeps the counter."""
        for call in (node for node in ast.walk(ends) if isinstance(node, ast.Call)):
            callee = self.evaluate(call.func, frame)
            if "len" in frame.names or not (isinstance(callee, Builtin) and callee.original is len):
                raise Unsupported("a `while` with a `len` of your own")
        start, stop = self.evaluate(ends, frame)
        if number(start).is_fixed:
            raise Unsupported("a `while` that counts in numpy's integers (start from `int(k)`)")
        source = lists.range_of(self, start, stop)
        if isinstance(turns := self.items(source), tuple) and turns:
            raise Unsupported("a `while` that does not go through the bidders")
        return source

    def _aligned(self, source: Any, target: ast.expr, body: Sequence[ast.AST], frame: Frame) -> Any:
        """A range stands for ranks, and not for indices, if it indexes a list in order of value."""
        column = self.entries.get(source) if lists.kind_of(source) == RANGE else None
        if not isinstance(column, Column) or not column.by_position or not column.span:
            return source
        for node in (node for part in body for node in ast.walk(part)):
            match node:
                case ast.Subscript(ast.Name(name), ast.Name(index)) if index in bound_in([target]):
                    box = self.entries.get((frame, name))
                    other = self.entries.get(box) if isinstance(box, Box) else None
                    if isinstance(other, Column) and other.order not in (ByIndex(), column.order):
                        if not has_ranks(other.order):
                            raise other.order.refusal()
                        return self.box(placed(column, other.order, column.span[0]), RANGE)
        return source

    def _name_extremes(self, body: Sequence[ast.AST], frame: Frame) -> None:
        """`max(values)` for each bidder is one bidder, who is best named before the others."""
        for node in (node for part in body for node in ast.walk(part)):
            match node:
                case ast.Call(ast.Name("max" | "min" as which), [ast.Name(name)], []):
                    box = self.entries.get((frame, name))
                    if isinstance(box, Box) and isinstance(self.entries.get(box), Column):
                        best_of(self, self.entries[box], which == "max")
                case ast.Subscript(ast.Name(name), ast.Constant(0) | ast.Slice(None, _, None)):
                    box = self.entries.get((frame, name))
                    column = self.entries.get(box) if isinstance(box, Box) else None
                    if isinstance(column, Column) and not has_ranks(column.order):
                        column.heads(1)

    def _turns(self, source: Any, turn: Callable[[Any], bool]) -> bool:
        """Goes through a list of known length, until a turn says no."""
        reads, items = self.reads_of(source), self.items(source)
        if not isinstance(items, tuple):
            raise Unsupported("going through this list here")
        for item in items:
            if not turn(item):
                return False
            if self.have_changed(reads):
                raise Unsupported("a loop that changes what its own iterator reads")
        return True

    def _fixed_loop(self, node: ast.For, frame: Frame, source: Any) -> bool:
        def turn(item: Any) -> bool:
            self.bind(node.target, item, frame)
            try:
                self.run(node.body, frame)
            except Leaving as leaving:
                if isinstance(leaving.statement, ast.Return):
                    raise
                return isinstance(leaving.statement, ast.Continue)
            return True

        return self._turns(source, turn)

    def comprehension(self, node: ast.ListComp | ast.GeneratorExp, frame: Frame) -> Any:
        [clause, *more] = node.generators
        if more or clause.is_async:
            raise Unsupported("a comprehension with a second `for`")
        names, source = frozenset(bound_in([clause.target])), self.evaluate(clause.iter, frame)
        is_generator = isinstance(node, ast.GeneratorExp)

        def row(item: Any, inner: Frame) -> tuple[Any, ...]:
            self.bind(clause.target, item, inner)
            is_kept = all(self.holds(test, inner) for test in clause.ifs)
            return (self.evaluate(node.elt, inner),) if is_kept else ()

        def scope() -> Frame:
            return Frame(frame.function, names, frame, self.owner)

        items: Any
        if isinstance(source, Box) and isinstance(self.entries.get(source), Column):
            column = self.column(self._aligned(source, clause.target, [node], frame))
            self._name_extremes([node], frame)
            items = self._drawn(node, frame, column)
            if items is None:
                rows = self.put_off(lambda place: row(column.item(place), scope()), column)
                kept = column.where(lambda place: bool(rows(place))) if clause.ifs else column
                items = kept.with_items(lambda place: rows(place)[0])
        elif is_generator:
            fixed = self.items(source)
            with self.apart(self.entries):  # It runs early, so it must change nothing.
                items = self._fixed_rows(self.box(fixed), row, scope())
            for item in items:
                self._require_settled(item)
        else:
            items = self._fixed_rows(source, row, scope())
        if is_generator:
            return self.box(items, ITERATOR, reads=dict(self.entries), runs_code=True)
        return self.box(items)

    def _fixed_rows(self, source: Any, row: Callable[..., Any], inner: Frame) -> tuple[Any, ...]:
        found: list[Any] = []

        def turn(item: Any) -> bool:
            found.extend(row(item, inner))
            return True

        self._turns(source, turn)
        return tuple(found)

    def _require_settled(self, item: Any) -> None:
        """A function or an iterator would see the generator's variable at another time."""
        if isinstance(item, Closure | Later) or lists.kind_of(item) == ITERATOR:
            raise Unsupported("a generator of functions or iterators")
        parts = self.entries[item] if isinstance(item, Box) else item
        if isinstance(parts, tuple):
            for part in parts:
                self._require_settled(part)
        elif not isinstance(parts, Column):
            plain(parts)

    def _drawn(self, node: ast.expr, frame: Frame, column: Column) -> Column | None:
        match node:
            case ast.ListComp(
                ast.Call(ast.Attribute(ast.Name(name), "choice"), [options], []),
                [ast.comprehension(ast.Name(target), _, [])],
            ) if target != name and _is_literal(options):
                if isinstance(rng := self.look_up(name, frame), coins.Coins):
                    return coins.one_each(self, rng, self.evaluate(options, frame), column)
        return None


def _is_literal(node: ast.expr) -> bool:
    parts = node.elts if isinstance(node, ast.List | ast.Tuple) else [node]
    return all(isinstance(part, ast.Constant) for part in parts)
