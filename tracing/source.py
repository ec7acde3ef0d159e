"""Finds the source that a function was compiled from, and compiles its twin from that.

Text counts as the source only if it compiles to the very code that is running. So a file that was
edited since its import is never mistaken for it.
"""

import __future__

import ast
import copy
import linecache
import sys
import warnings
from collections.abc import Iterator
from functools import cached_property, lru_cache
from types import CodeType

from .rewriting import Rewriter

_LAZY_ANNOTATIONS = __future__.annotations.compiler_flag


def nested_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)


def _start(code: CodeType) -> tuple[int, int]:
    """Where its body begins, which tells two lambdas on a line apart."""
    starts = [(line, column or 0) for line, _, column, end in code.co_positions() if line and end]
    return min(starts, default=(0, 0))


def _namesakes(code: CodeType, modules: list[CodeType]) -> list[CodeType]:
    found = [
        each
        for module in modules
        for each in nested_code(module)
        if (each.co_name, each.co_firstlineno) == (code.co_name, code.co_firstlineno)
    ]
    return sorted(found, key=_start)


class Source:
    def __init__(self, text: str, filename: str, flags: int) -> None:
        self._text, self._filename, self._flags = text, filename, flags
        self._twins: dict[ast.stmt, CodeType] = {}

    @cached_property
    def _tree(self) -> ast.Module:
        return ast.parse(self._text)

    def _compiled(self, statements: list[ast.stmt], flags: int) -> CodeType:
        module = ast.Module(statements, [])
        flags |= ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
        code: CodeType = compile(module, self._filename, "exec", flags, dont_inherit=True)
        return code

    def _statements_at(self, line: int) -> list[ast.stmt]:
        def first_line(statement: ast.stmt) -> int:
            return min(n.lineno for n in (statement, *getattr(statement, "decorator_list", ())))

        return [s for s in self._tree.body if first_line(s) <= line <= (s.end_lineno or 0)]

    @cached_property
    def _as_module(self) -> CodeType:
        code: CodeType = compile(self._text, self._filename, "exec", self._flags, dont_inherit=True)
        return code

    @cached_property
    def _as_test_module(self) -> CodeType:
        from _pytest.assertion.rewrite import rewrite_asserts

        tree = ast.parse(self._text)
        rewrite_asserts(tree, self._text.encode(), self._filename)
        return self._compiled(tree.body, self._flags)

    def _compilations(self, line: int) -> Iterator[list[CodeType]]:
        """As an import, a notebook and pytest would compile it."""
        yield [self._as_module]
        yield [self._compiled([statement], self._flags) for statement in self._statements_at(line)]
        if "pytest" in sys.modules:
            yield [self._as_test_module]

    def twin_of(self, code: CodeType) -> CodeType | None:
        for modules in self._compilations(code.co_firstlineno):
            originals = _namesakes(code, modules)
            if code in originals:
                statements = self._statements_at(code.co_firstlineno)
                twins = _namesakes(code, [self._rewritten(statement) for statement in statements])
                starts = set(map(_start, originals))
                if len(twins) == len(originals) == len(starts):
                    return twins[originals.index(code)]
        return None

    def _rewritten(self, statement: ast.stmt) -> CodeType:
        if statement not in self._twins:
            rewritten = ast.fix_missing_locations(Rewriter().visit(copy.deepcopy(statement)))
            self._twins[statement] = self._compiled([rewritten], _LAZY_ANNOTATIONS)
        return self._twins[statement]


_source = lru_cache(maxsize=256)(Source)


def _texts(filename: str) -> Iterator[str]:
    yield "".join(linecache.getlines(filename))
    linecache.checkcache(filename)
    yield "".join(linecache.getlines(filename))
    if filename == "<string>":  # Under `python -c`, the source is among the arguments.
        yield from sys.orig_argv[1:]


def twin_code(code: CodeType) -> CodeType | None:
    """None if there is no source."""
    for text in _texts(code.co_filename):
        source = _source(text, code.co_filename, code.co_flags & _LAZY_ANNOTATIONS)
        try:
            with warnings.catch_warnings(action="ignore"):
                twin = source.twin_of(code)
        except (SyntaxError, ValueError, ImportError):
            continue
        if twin is not None:
            return twin
    return None


def imports_in(code: CodeType) -> Iterator[tuple[str, tuple[str, ...], int]]:
    """The arguments for `__import__` of each import statement within a function."""
    for node in _nodes_of(code, "import "):
        if isinstance(node, ast.Import):
            yield from ((alias.name, (), 0) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module or "", tuple(alias.name for alias in node.names), node.level


def line_of(code: CodeType, name: str) -> int:
    """The first line of a function that assigns to a name, or else that mentions it."""
    mentions = [
        (isinstance(node.ctx, ast.Load), node.lineno)
        for node in _nodes_of(code, name)
        if isinstance(node, ast.Name) and node.id == name
    ]
    return min(mentions, default=(True, code.co_firstlineno))[1]


def _nodes_of(code: CodeType, needed_text: str) -> list[ast.AST]:
    lines = {line for each in nested_code(code) for _, _, line in each.co_lines() if line}
    file = linecache.getlines(code.co_filename)
    if not any(needed_text in file[line - 1] for line in lines if line <= len(file)):
        return []
    try:
        statements = _source("".join(file), code.co_filename, 0)._statements_at(code.co_firstlineno)
    except (SyntaxError, ValueError):
        return []
    nodes = (node for statement in statements for node in ast.walk(statement))
    return [node for node in nodes if getattr(node, "lineno", None) in lines]
