"""Runs a function's syntax tree. Syntax that has no case here ends the proof at its line."""

from __future__ import annotations

import ast
import builtins
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import isfinite
from types import FunctionType, ModuleType
from typing import Any, NoReturn

from bidproof.exact import Real, real
from bidproof.mechanisms.valuations import Linear
from bidproof.tracing.places import is_users, place

from ..endings import Crash, Open, Unsupported
from ..line import Place
from . import lists, source
from .columns import Column, length_of
from .numbers import Num, are_equal, compared, negated, number, whole
from .store import ARRAY, ITERATOR, LIST, Box, Frame, Later, Store, plain

DEEPEST_CALL = 24
_LIBRARIES = ("numpy", "math", "itertools", "fractions", "operator", "bidproof")
_MISSING: Any = object()


@dataclass(frozen=True, eq=False)
class Closure:
    tree: source.Function
    function: FunctionType
    parent: Frame | None
    defaults: dict[str, Any]


@dataclass(frozen=True, eq=False)
class Builtin:
    """Something of a library's, which can be called if it has a model."""

    original: Any


@dataclass(frozen=True, eq=False)
class Method:
    owner: Any
    name: str


class Leaving(BaseException):
    """`break`, `continue` or `return`."""

    def __init__(self, statement: ast.stmt, value: Any = None) -> None:
        self.statement, self.value = statement, value


class Machine(Store):
    """The statements and expressions on single values. `Interpreter` adds loops and libraries."""

    depth = 0

    def loop(self, node: ast.For | ast.While, frame: Frame) -> None:
        raise NotImplementedError

    def comprehension(self, node: ast.ListComp | ast.GeneratorExp, frame: Frame) -> Any:
        raise NotImplementedError

    def call_library(self, callee: Builtin | Method, /, *args: Any, **named: Any) -> Any:
        raise NotImplementedError

    def entered(self, value: Any) -> Any:
        """One of Python's values, as the machine holds it."""
        kind = type(value)
        if kind in (bool, str, type(None)) or kind is ModuleType:
            return value
        if kind is int:
            return whole(value)
        if kind is float and isfinite(value) or kind is Fraction or isinstance(value, Real):
            self.meet(fractions=kind is not float)
            return Num(real(value), float if kind is float else None)
        if kind is tuple:
            return tuple(map(self.entered, value))
        if kind is list:
            box = Box(LIST, owner=None)  # It outlives the call, so nobody may change it.
            self.entries[box] = tuple(map(self.entered, value))
            return box
        if kind is FunctionType and is_users(value.__code__):
            return self._closure_of(value)
        if callable(value):
            return Builtin(value)
        raise Unsupported(repr(value) if kind is float else f"a {kind.__name__}")

    def _closure_of(self, function: FunctionType) -> Closure:
        code = function.__code__
        tree = source.tree_of(code, code.co_filename)
        if tree is None:
            raise Unsupported(f"{function.__name__}, whose source cannot be found,")
        positional = code.co_varnames[: code.co_argcount]
        given = dict(zip(positional[::-1], (function.__defaults__ or ())[::-1], strict=False))
        given |= function.__kwdefaults__ or {}
        defaults = {name: Later(lambda x=x: self.entered(x)) for name, x in given.items()}  # type: ignore[misc]
        return Closure(tree, function, None, defaults)

    def _defined(self, node: source.Function, frame: Frame) -> Closure:
        if getattr(node, "decorator_list", None):
            raise Unsupported("a decorator")
        given = node.args
        positional = (*given.posonlyargs, *given.args)
        pairs = [
            *zip(positional[len(positional) - len(given.defaults) :], given.defaults, strict=True),
            *zip(given.kwonlyargs, given.kw_defaults, strict=True),
        ]
        defaults = {name.arg: self.evaluate(value, frame) for name, value in pairs if value}
        for annotation in source.annotations_run_by(node, frame.function.__code__):
            if not source.is_a_type(annotation, frame.function, _names_in_reach(frame)):
                self._refuse(annotation, frame)
        return Closure(node, frame.function, frame, defaults)

    def call(self, callee: Any, /, *args: Any, **named: Any) -> Any:
        if isinstance(callee, Linear):
            callee = Method(callee, "value")
        if isinstance(callee, Builtin | Method):
            return self.call_library(callee, *args, **named)
        if not isinstance(callee, Closure) or self.depth > DEEPEST_CALL:
            raise Unsupported("this call")
        tree = callee.tree
        frame = Frame(callee.function, source.locals_of(tree), callee.parent, self.owner)
        if obstacle := source.obstacle_in(tree):
            self._refuse(obstacle, frame)
        for name, value in _bound(callee, args, named).items():
            self.assign(frame, name, value)
        self.depth += 1
        try:
            if isinstance(tree, ast.Lambda):
                return self.evaluate(tree.body, frame)
            self.run(tree.body, frame)
        except Leaving as leaving:
            return leaving.value
        finally:
            self.depth -= 1
        return None

    def _refuse(self, node: ast.AST, frame: Frame) -> NoReturn:
        text = ast.unparse(node).partition("\n")[0]
        raise located(Unsupported(f"`{text[:50]}`"), node, frame)

    def look_up(self, name: str, frame: Frame) -> Any:
        scope: Frame | None = frame
        while scope is not None and name not in scope.names:
            scope = scope.parent
        if scope is not None:
            if (scope, name) not in self.entries:
                raise Crash(f"read `{name}` before it is set")
            value = self.entries[scope, name]
            return value.value() if isinstance(value, Later) else value
        function = frame.function
        if name in function.__code__.co_freevars and function.__closure__:
            cell = function.__closure__[function.__code__.co_freevars.index(name)]
            try:
                return self.entered(cell.cell_contents)
            except ValueError:
                raise Crash(f"read `{name}` before it is set") from None
        value = function.__globals__.get(name, vars(builtins).get(name, _MISSING))
        if value is _MISSING:
            raise Crash(f"read `{name}`, which is not defined")
        return self.entered(value)

    def run(self, statements: Sequence[ast.stmt], frame: Frame) -> None:
        for statement in statements:
            try:
                self._execute(statement, frame)
            except Open as doubt:
                raise located(doubt, statement, frame) from None

    def _execute(self, node: ast.stmt, frame: Frame) -> None:
        match node:
            case ast.Assign(targets, value):
                result = self.evaluate(value, frame)
                for target in targets:
                    self.bind(target, result, frame)
            case ast.AnnAssign(ast.Name() as name, _, given):
                if given is not None:
                    self.bind(name, self.evaluate(given, frame), frame)
            case ast.AugAssign(ast.Name(name), op, value):
                old = self.look_up(name, frame)
                self.assign(frame, name, self._updated(old, type(op), self.evaluate(value, frame)))
            case ast.AugAssign(ast.Subscript(container, index), op, value):
                owner, key = self.evaluate(container, frame), self.evaluate(index, frame)
                old = lists.read(self, owner, key)
                number(old)  # A list would change in place.
                new = lists.binary(self, type(op), old, self.evaluate(value, frame))
                lists.write(self, owner, key, new)
            case ast.If(test, body, orelse):
                self.run(body if self.holds(test, frame) else orelse, frame)
            case ast.For() | ast.While():
                self.loop(node, frame)
            case ast.Return(ast.expr() as value) if frame is not self.lent:
                raise Leaving(node, self.evaluate(value, frame))
            case ast.Return() | ast.Break() | ast.Continue():
                raise Leaving(node)
            case ast.Expr(value):
                self.evaluate(value, frame)
            case ast.Assert(test):
                if not self.holds(test, frame):
                    raise Crash("fail an assertion")
            case ast.Raise():
                raise Crash("raise an exception")
            case ast.FunctionDef(name):
                self.assign(frame, name, self._defined(node, frame))
            case ast.Import([ast.alias(name, alias)]) if name in _LIBRARIES and name in sys.modules:
                self.assign(frame, alias or name, sys.modules[name])
            case ast.ImportFrom(str(name), names, 0) if name in _LIBRARIES and name in sys.modules:
                for each in names:
                    value = self._attribute(sys.modules[name], each.name)
                    self.assign(frame, each.asname or each.name, value)
            case ast.Pass():
                pass
            case _:
                self._refuse(node, frame)

    def _updated(self, old: Any, op: type[ast.operator], operand: Any) -> Any:
        """`old += operand` and the like, which change a list or an array in place."""
        new = lists.binary(self, op, old, operand)
        if lists.kind_of(old) not in (LIST, ARRAY):
            return new
        if old.kind != new.kind or old.kind == ARRAY and not old.dtype is new.dtype is float:
            raise Unsupported("changing in place an array that may hold ints")
        self.replace(old, self.items(new))
        return old

    def bind(self, target: ast.expr, value: Any, frame: Frame) -> None:
        match target:
            case ast.Name(name):
                self.assign(frame, name, value)
            case ast.Tuple([*parts, ast.Starred(rest)]) | ast.List([*parts, ast.Starred(rest)]):
                items = lists.unpacked_with_rest(self, value, len(parts))
                for part, item in zip([*parts, rest], items, strict=True):
                    self.bind(part, item, frame)
            case ast.Tuple(parts) | ast.List(parts):
                for part in parts:
                    if isinstance(part, ast.Starred):
                        self._refuse(part, frame)
                for part, item in zip(parts, lists.unpacked(self, value, len(parts)), strict=True):
                    self.bind(part, item, frame)
            case ast.Subscript(container, index):
                owner = self.evaluate(container, frame)
                lists.write(self, owner, self.evaluate(index, frame), value)
            case _:
                self._refuse(target, frame)

    def truth(self, value: Any) -> bool:
        if isinstance(value, bool | str | tuple | None):
            return bool(value)
        if isinstance(value, Num):
            return bool(value.value != 0)
        if not isinstance(value, Box) or value.kind in (ARRAY, ITERATOR):
            raise Unsupported("the truth of such a thing")
        items = self.items(value)
        if isinstance(items, Column) and not items.span:
            return bool(items.heads(1))
        return bool(length_of(items) != 0)

    def holds(self, node: ast.expr, frame: Frame) -> bool:
        return self.truth(self.evaluate(node, frame))

    def evaluate(self, node: ast.expr, frame: Frame) -> Any:
        try:
            return self._evaluate(node, frame)
        except Open as doubt:
            raise located(doubt, node, frame) from None

    def _evaluate(self, node: ast.expr, frame: Frame) -> Any:
        match node:
            case ast.Name(name):
                return self.look_up(name, frame)
            case ast.Constant(value):
                return self.entered(value)
            case ast.BinOp(left, op, right):
                first = self.evaluate(left, frame)
                return lists.binary(self, type(op), first, self.evaluate(right, frame))
            case ast.Compare(left, ops, rest):
                first = self.evaluate(left, frame)
                for relation, operand in zip(ops, rest, strict=True):
                    second = self.evaluate(operand, frame)
                    result, first = self._compared(type(relation), first, second), second
                    if len(ops) > 1 and not self.truth(result):
                        break
                return result
            case ast.Subscript(container, index):
                owner = self.evaluate(container, frame)
                return lists.read(self, owner, self.evaluate(index, frame))
            case ast.Call(function, args, keywords) if all(each.arg for each in keywords):
                callee = self.evaluate(function, frame)
                positional = [self.evaluate(each, frame) for each in args]
                named = {str(each.arg): self.evaluate(each.value, frame) for each in keywords}
                if self.has_numpy and any(map(_works_out_reverse, keywords)):
                    raise Unsupported("a `reverse` that may be one of numpy's truth values")
                return self.call(callee, *positional, **named)
            case ast.IfExp(test, body, orelse):
                return self.evaluate(body if self.holds(test, frame) else orelse, frame)
            case ast.BoolOp(junction, operands):
                for operand in operands[:-1]:
                    result = self.evaluate(operand, frame)
                    if self.truth(result) == isinstance(junction, ast.Or):
                        return result
                return self.evaluate(operands[-1], frame)
            case ast.UnaryOp(ast.Not(), operand):
                return not self.holds(operand, frame)
            case ast.UnaryOp(ast.USub(), operand):
                return self.each(negated, self.evaluate(operand, frame))
            case ast.Tuple(parts):
                return tuple([self.evaluate(part, frame) for part in parts])
            case ast.List(parts):
                return self.box(tuple([self.evaluate(part, frame) for part in parts]))
            case ast.Slice(start, stop, step):
                ends = [None if x is None else self.evaluate(x, frame) for x in (start, stop, step)]
                return slice(*ends)
            case ast.Attribute(value, name):
                return self._attribute(self.evaluate(value, frame), name)
            case ast.ListComp() | ast.GeneratorExp():
                return self.comprehension(node, frame)
            case ast.Lambda():
                return self._defined(node, frame)
        self._refuse(node, frame)

    def each(self, operation: Callable[..., Any], *operands: Any) -> Any:
        """On single numbers, or on each place of arrays."""
        if not any(lists.kind_of(operand) == ARRAY for operand in operands):
            return operation(*operands)
        return lists.each(self, operation, *operands, dtype=lists.common_dtype(*operands))

    def _compared(self, op: type[ast.cmpop], left: Any, right: Any) -> Any:
        if op in (ast.Is, ast.IsNot):
            if right is not None or not isinstance(left, Num | bool | str | tuple | Box | None):
                raise Unsupported("`is`, other than `is None`,")
            return (left is None) == (op is ast.Is)
        if op in (ast.In, ast.NotIn):
            if isinstance(right, str):
                raise Unsupported("a search in text")
            return self.contains(right, left) == (op is ast.In)
        if ARRAY in (lists.kind_of(left), lists.kind_of(right)):
            compare = lambda a, b: compared(self.cell, op, a, b)  # noqa: E731
            return lists.each(self, compare, left, right, dtype=bool)
        return compared(self.cell, op, left, right)

    def contains(self, container: Any, wanted: Any) -> bool:
        items = self.sequence(container)
        if lists.kind_of(container) == ARRAY:
            lists.check_types(are_equal, container, plain(wanted), dtype=bool)
        if isinstance(items, tuple):
            return any(are_equal(item, wanted) for item in items)
        column, crowd = self.column(container), self.crowd
        if isinstance(wanted, Num) and (owner := crowd.owner_of(wanted.value)):

            def is_own_index(place: Place) -> bool:
                item = column.item(place) if column.has(place) else whole(crowd.index(place))
                return isinstance(item, Num) and crowd.owner_of(item.value) == place

            if ("indices", column) not in self.cell.memory:
                are_indices = all(crowd.survey(is_own_index))
                self.cell.memory["indices", column] = are_indices
            if self.cell.memory["indices", column]:
                return column.has(owner)
        return column.first(lambda place: are_equal(column.item(place), wanted)) is not None

    def _attribute(self, owner: Any, name: str) -> Any:
        if isinstance(owner, ModuleType):
            if name not in vars(owner):
                raise Unsupported(f"{owner.__name__}.{name}")
            return self.entered(vars(owner)[name])
        if lists.kind_of(owner) == ARRAY and name in ("size", "shape"):
            size = lists.length(self, owner)
            return size if name == "size" else (size,)
        return self.method(owner, name)

    def method(self, owner: Any, name: str) -> Method:
        raise NotImplementedError


def located(doubt: Open, node: ast.AST, frame: Frame) -> Open:
    if doubt.place is None:
        doubt.place = place(frame.function.__code__.co_filename, getattr(node, "lineno", None))
    return doubt


def _works_out_reverse(keyword: ast.keyword) -> bool:
    return keyword.arg == "reverse" and not isinstance(keyword.value, ast.Constant)


def _names_in_reach(frame: Frame | None) -> frozenset[str]:
    return frozenset() if frame is None else frame.names | _names_in_reach(frame.parent)


def _bound(callee: Closure, args: Sequence[Any], named: dict[str, Any]) -> dict[str, Any]:
    given = callee.tree.args
    positional = [each.arg for each in (*given.posonlyargs, *given.args)]
    by_name = {each.arg for each in (*given.args, *given.kwonlyargs)} - {*positional[: len(args)]}
    bound = callee.defaults | dict(zip(positional, args, strict=False)) | named
    is_complete = bound.keys() == set(source.parameters_of(callee.tree))
    if len(args) > len(positional) or not named.keys() <= by_name or not is_complete:
        raise Crash("call a function with the wrong arguments")
    return bound
