"""Follows the relations of a function's names through its statements."""

from __future__ import annotations

import ast
import functools
import inspect
import linecache
from dataclasses import replace
from typing import Any

from bidproof.tracing.source import twin_code

from .calls import Calls
from .relations import (
    BIDDER,
    MAYBE_BIDDER,
    OWN,
    SAME,
    UNKNOWN,
    Crowd,
    Lineup,
    Relation,
    Row,
    Unrelated,
    either,
    is_same,
    require,
)
from .scope import Scope

DEEPEST_CALL = 6
_NO_PLAIN_CALL = (
    inspect.CO_GENERATOR
    | inspect.CO_COROUTINE
    | inspect.CO_ASYNC_GENERATOR
    | inspect.CO_VARARGS
    | inspect.CO_VARKEYWORDS
)

Names = dict[str, Relation]


def result_of(function: Any, arguments: Names, caller: Scope) -> Relation:
    require(caller.depth < DEEPEST_CALL and not function.__code__.co_flags & _NO_PLAIN_CALL)
    require(not hasattr(function, "__signature__"))
    names = dict(arguments)
    for name, parameter in inspect.signature(function, follow_wrapped=False).parameters.items():
        if name not in names:
            names[name] = caller.reading.constant(parameter.default)
    body = _Body(replace(caller, function=function, names=names, depth=caller.depth + 1))
    body.run([*_statements_of(function.__code__), ast.Return(None)])
    return functools.reduce(either, body.results) if body.results else UNKNOWN


@functools.lru_cache(maxsize=64)
def _parsed(text: str) -> ast.Module:
    return ast.parse(text)


def _statements_of(code: Any) -> list[ast.stmt]:
    require(twin_code(code))  # The text that is cached now compiles to this very code.
    found = [
        node
        for node in ast.walk(_parsed("".join(linecache.getlines(code.co_filename))))
        if isinstance(node, ast.FunctionDef) and node.name == code.co_name
        if (node.decorator_list[0] if node.decorator_list else node).lineno == code.co_firstlineno
    ]
    require(len(found) == 1)
    return found[0].body


def _merged(*ways: Names) -> Names:
    """A name that one way leaves unbound raises in both runs, or in neither."""
    names: Names = {}
    for way in ways:
        for name, relation in way.items():
            names[name] = either(names.get(name, relation), relation)
    return names


def _is_new_list(node: ast.expr, scope: Scope) -> bool:
    is_call = isinstance(node, ast.Call) and scope.global_at(node.func) is list
    return is_call or isinstance(node, ast.ListComp)


class _Body:
    def __init__(self, scope: Scope) -> None:
        self.scope, self.code = scope, Calls(scope)
        self.results: list[Relation] = []
        self.jumps: list[Names] = []  # At each `break` and `continue` of the innermost loop.

    def run(self, statements: list[ast.stmt]) -> bool:
        """Whether a run can get to their end."""
        for before, statement in zip([None, *statements], statements, strict=False):
            if not self._sorts_new_list(before, statement) and not self._step(statement):
                return False
        return True

    def _sorts_new_list(self, before: ast.stmt | None, statement: ast.stmt) -> bool:
        """Sorting a crowd in place changes its relation, so it must have no other name."""
        match before, statement:
            case (
                ast.Assign([ast.Name(made)], value),
                ast.Expr(ast.Call(ast.Attribute(ast.Name(name), "sort"), [], keywords)),
            ) if made == name and _is_new_list(value, self.scope):
                # While it is being sorted, a list looks empty to its own key.
                sequence, self.scope.names[name] = self.scope.local(name), UNKNOWN
                options = {keyword.arg or "": keyword.value for keyword in keywords}
                self.scope.names[name] = self.code.of_ordering(sorted, sequence, options)
                return True
        return False

    def _step(self, statement: ast.stmt) -> bool:
        scope, code = self.scope, self.code
        match statement:
            case ast.Return(ast.List([_, _] as parts)) if scope.depth == 1:
                self.results.append(Row(tuple(map(code.of, parts))))
                return False
            case ast.Return(value):
                self.results.append(code.of(value or ast.Constant(None)))
                return False
            case ast.Raise():
                return False  # Nothing that is read here catches it, and a proof rules it out.
            case ast.Break() | ast.Continue():
                self.jumps.append(dict(scope.names))
                return False
            case ast.Pass() | ast.AnnAssign(value=None):
                pass
            case ast.Expr(value):
                code.of(value)
            case ast.Assert(test):
                code.test(test)
            case ast.Assign(targets, value):
                relation = code.of(value)
                for target in targets:
                    self._assign(target, relation)
            case ast.AnnAssign(target, _, ast.expr() as value):
                self._assign(target, code.of(value))
            case ast.AugAssign(target, operator, value):
                require(not scope.per_bidder)  # On a list or an array it works in place.
                require(is_same(code.of(target)) and is_same(code.of(value)))
                self._assign(target, code.of(ast.BinOp(target, operator, value)))
            case ast.If(test, body, otherwise):
                code.test(test)
                return self._branch(body, otherwise)
            case ast.While(_, _, []) | ast.For(_, _, _, []):
                self._loop(statement)
            case _:
                raise Unrelated
        return True

    def _assign(self, target: ast.expr, relation: Relation) -> None:
        scope = self.scope
        if isinstance(target, ast.Tuple) and isinstance(relation, Row):
            require(len(target.elts) == len(relation.parts))
            for each, part in zip(target.elts, relation.parts, strict=True):
                self._assign(each, part)
        elif not isinstance(target, ast.Subscript):
            scope.bind(target, relation)
        elif scope.per_bidder:
            require(scope.writes_per_bidder and scope.per_bidder == 1 and is_same(relation))
            require(isinstance(target.value, ast.Name) and self.code.of(target.slice) is OWN)
            require(_is_writable(scope.local(target.value.id)))  # type: ignore[attr-defined]
            scope.operate_on(relation)
        else:
            owner, key = self.code.of(target.value), self.code.of(target.slice)
            is_place = key in (BIDDER, Lineup(BIDDER), Lineup(BIDDER, is_array=True))
            is_place |= key is MAYBE_BIDDER and owner == Crowd(SAME)
            require(_is_writable(owner) and is_place or is_same(owner) and is_same(key))
            require(is_same(relation))

    def _branch(self, *ways: list[ast.stmt]) -> bool:
        start, ends = self.scope.names, []
        for statements in ways:
            self.scope.names = dict(start)
            if self.run(statements):
                ends.append(self.scope.names)
        self.scope.names = _merged(*ends)
        return bool(ends)

    def _loop(self, loop: ast.For | ast.While) -> None:
        scope, item = self.scope, None
        if isinstance(loop, ast.For):
            require(not isinstance(loop.iter, ast.GeneratorExp))
            sequence = self.code.iterated(loop.iter)
            if isinstance(sequence, Crowd):
                self._loop_over_bidders(loop, sequence)
                return
            item = self.code.within(sequence)[1]
        outer_jumps, start = self.jumps, None
        while start != scope.names:
            start, self.jumps = dict(scope.names), []
            if isinstance(loop, ast.While):
                self.code.test(loop.test)
            elif item is not None:
                scope.bind(loop.target, item)
            self.run(loop.body)
            scope.names = _merged(start, scope.names, *self.jumps)
        self.jumps = outer_jumps

    def _loop_over_bidders(self, loop: ast.For, crowd: Crowd) -> None:
        """The runs take its turns in different orders, so no turn may see another's work."""
        nodes = list(ast.walk(loop))
        require(not self.scope.per_bidder)
        require(not any(isinstance(node, ast.Break | ast.Return) for node in nodes))
        names = (node for node in nodes if isinstance(node, ast.Name))
        assigned = {name.id: UNKNOWN for name in names if isinstance(name.ctx, ast.Store)}
        self.scope.names.update(assigned)
        turn = replace(self.scope.for_one_bidder(), writes_per_bidder=True)
        turn.bind(loop.target, crowd.item)
        _Body(turn).run(loop.body)


def _is_writable(owner: Relation) -> bool:
    return isinstance(owner, Crowd) and owner.is_everybody and owner.item is SAME
