"""Finds a function's syntax tree, and reads off what binds names in it."""

from __future__ import annotations
import __future__

import ast
import linecache
import warnings
from collections.abc import Iterable, Iterator
from functools import cache
from types import CodeType, FunctionType

from bidproof.tracing.source import nested_code

Function = ast.FunctionDef | ast.Lambda
_SCOPES = (ast.FunctionDef, ast.Lambda, ast.ListComp, ast.GeneratorExp, ast.SetComp, ast.DictComp)
# These change what a function or its names mean, even on a line that never runs.
_NEVER = (
    *(ast.Yield, ast.YieldFrom, ast.Await, ast.AsyncFunctionDef, ast.Global, ast.Nonlocal),
    *(ast.NamedExpr, ast.Match, ast.ClassDef, ast.ExceptHandler),
)
_IN_A_TYPE = (
    *(ast.Name, ast.Attribute, ast.Subscript, ast.Constant, ast.Tuple, ast.List),
    *(ast.BinOp, ast.BitOr, ast.Load),
)


@cache
def tree_of(code: CodeType, filename: str) -> Function | None:
    """None unless the file's text compiles to the very code that is running."""
    flags = code.co_flags & __future__.annotations.compiler_flag

    def is_compiled_from(statements: list[ast.stmt]) -> bool:
        module = compile(ast.Module(statements, []), filename, "exec", flags, dont_inherit=True)
        return code in nested_code(module)

    try:
        with warnings.catch_warnings(action="ignore"):
            body = ast.parse("".join(linecache.getlines(filename))).body
            # A notebook compiles one statement at a time.
            if not is_compiled_from(body) and not any(is_compiled_from([each]) for each in body):
                return None
    except (SyntaxError, ValueError):
        return None
    found = [
        node
        for statement in body
        for node in ast.walk(statement)
        if isinstance(node, Function)
        and getattr(node, "name", "<lambda>") == code.co_name
        and min(n.lineno for n in (node, *getattr(node, "decorator_list", ())))
        == code.co_firstlineno
    ]
    return found[0] if len(found) == 1 else None


def within(nodes: Iterable[ast.AST]) -> Iterator[ast.AST]:
    """These nodes and all inside them that belongs to the same scope."""
    for node in nodes:
        yield node
        if not isinstance(node, _SCOPES):
            yield from within(ast.iter_child_nodes(node))


def bound_in(nodes: Iterable[ast.AST]) -> list[str]:
    names = []
    for node in within(nodes):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names.append(node.id)
        elif isinstance(node, ast.FunctionDef):
            names.append(node.name)
        elif isinstance(node, ast.alias):
            names.append((node.asname or node.name).partition(".")[0])
    return names


def parameters_of(function: Function) -> list[str]:
    given = function.args
    return [each.arg for each in (*given.posonlyargs, *given.args, *given.kwonlyargs)]


def annotations_run_by(function: Function, code: CodeType) -> list[ast.expr]:
    """Those that Python works out when `code` comes to this definition."""
    if isinstance(function, ast.Lambda) or code.co_flags & __future__.annotations.compiler_flag:
        return []
    found = [node.annotation for node in within([function.args]) if isinstance(node, ast.arg)]
    return [annotation for annotation in (*found, function.returns) if annotation]


def is_a_type(annotation: ast.expr, function: FunctionType, local: frozenset[str]) -> bool:
    """Whether it is the like of `list[float] | None`, made of globals, and raises nothing."""
    for node in ast.walk(annotation):
        is_local = isinstance(node, ast.Name) and node.id in (
            *local,
            *function.__code__.co_freevars,
        )
        if is_local or not isinstance(node, _IN_A_TYPE):
            return False
    try:
        eval(compile(ast.Expression(annotation), "<annotation>", "eval"), function.__globals__)
    except Exception:
        return False
    return True


@cache
def locals_of(function: Function) -> frozenset[str]:
    body = function.body if isinstance(function.body, list) else [function.body]
    return frozenset((*parameters_of(function), *bound_in(body)))


@cache
def obstacle_in(function: Function) -> ast.AST | None:
    if function.args.vararg or function.args.kwarg:
        return function.args.vararg or function.args.kwarg
    for node in ast.walk(function):
        if isinstance(node, _NEVER) or isinstance(node, ast.Name) and node.id.startswith("__"):
            return node
    return None
