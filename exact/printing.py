"""Decides whether the text that user code is making from a number is only ever printed.

Text can carry a bid back into the outcome (`str(bid) == "7"`), so formatting is harmless only
where the source shows that the text flows to `print` or to a logger and nowhere else.
"""

import ast
import builtins
import inspect
import itertools
import linecache
import logging
import pprint
import sys
import warnings
from functools import lru_cache
from types import CodeType, FrameType
from typing import Any

from .places import user_frames

_TEXT_FUNCTIONS = (str, repr, format, ascii, list, tuple)
_TEXT_METHODS = {"format", "join", "ljust", "rjust", "center", "strip", "upper", "lower"}
_LOG_METHODS = {"debug", "info", "warning", "error", "exception", "critical", "log"}
_CARRIERS = (ast.JoinedStr, ast.FormattedValue, ast.Tuple, ast.List, ast.Starred, ast.keyword)
_SCOPES = (ast.FunctionDef, ast.Lambda, ast.Module, ast.ClassDef)


def only_printed(frame: FrameType | None) -> bool:
    callee: FrameType | None = None
    for caller in user_frames(frame):
        found = _running_node(caller.f_code, caller.f_lasti)
        if found is None:
            return False
        flow = _Flow(caller, found[1])
        returned_here = (
            callee is not None and callee.f_back is caller and flow.calls(found[0], callee)
        )
        if not (returned_here or flow.makes_text(found[0])) or not flow.is_harmless(found[0]):
            return False
        if not flow.returned:
            return True
        callee = caller
    return False


@lru_cache(maxsize=1024)
def _running_node(code: CodeType, offset: int) -> tuple[ast.AST, dict[ast.AST, ast.AST]] | None:
    """The expression that an instruction belongs to, and every node's parent."""
    line, end_line, column, end_column = next(
        itertools.islice(code.co_positions(), offset // 2, None)
    )
    linecache.checkcache(code.co_filename)
    try:
        tree = ast.parse("".join(linecache.getlines(code.co_filename)))
    except SyntaxError:
        return None
    matches = [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.Call | ast.BinOp | ast.JoinedStr | ast.FormattedValue)
        and (node.end_lineno, node.end_col_offset) == (end_line, end_column)
        and (node.lineno, node.col_offset) <= (line, column)
    ]
    parents = {child: node for node in ast.walk(tree) for child in ast.iter_child_nodes(node)}
    return (matches[-1], parents) if matches else None


class _Flow:
    """Follows a piece of text through the source of one running function."""

    def __init__(self, frame: FrameType, parents: dict[ast.AST, ast.AST]) -> None:
        self.frame, self.parents = frame, parents
        self.returned = False
        self.followed: set[str] = set()

    def calls(self, node: ast.AST, callee: FrameType) -> bool:
        called = self._resolve(node.func) if isinstance(node, ast.Call) else None
        return getattr(called, "__code__", None) is callee.f_code

    def makes_text(self, node: ast.AST) -> bool:
        if isinstance(node, ast.Call):
            return (
                self._prints(node) or self._passes_text(node) or self._resolve(node.func) is float
            )
        return not isinstance(node, ast.BinOp) or isinstance(node.op, ast.Mod)

    def is_harmless(self, node: ast.AST) -> bool:
        if isinstance(node, ast.Call) and self._prints(node):
            return True
        parent = self.parents[node]
        match parent:
            case ast.Expr():
                return True
            case ast.Return():
                self.returned = True
                return True
            case ast.Assign(targets=[ast.Name(id=name)]) | ast.AugAssign(ast.Name(name), ast.Add()):
                return self._variable_is_harmless(name, parent)
            case ast.Call(func=ast.Attribute(value=ast.Name(id=name), attr="append")):
                return self._variable_is_harmless(name, parent, must_be_new_list=True)
            case ast.Call():
                passes = self._prints(parent) or self._passes_text(parent)
            case ast.Attribute(attr="append"):
                return isinstance(self.parents[parent], ast.Call)
            case ast.Attribute(attr=attribute):
                passes = attribute in _TEXT_METHODS
            case ast.BinOp(left=left, op=operator):
                template = isinstance(operator, ast.Mod) and isinstance(left, ast.Constant)
                passes = isinstance(operator, ast.Add) or template and isinstance(left.value, str)  # type: ignore[attr-defined]
            case ast.ListComp(elt=element) | ast.GeneratorExp(elt=element):
                passes = element is node
            case ast.IfExp(test=test):
                passes = test is not node
            case _:
                passes = isinstance(parent, _CARRIERS)
        return passes and self.is_harmless(parent)

    def _variable_is_harmless(self, name: str, at: ast.AST, must_be_new_list: bool = False) -> bool:
        """A local variable that nobody else can see, and whose every use is harmless."""
        scope = at
        while not isinstance(scope, _SCOPES):
            scope = self.parents[scope]
        if not isinstance(scope, ast.FunctionDef):
            return False
        uses = [node for node in ast.walk(scope) if isinstance(node, ast.Name) and node.id == name]
        stores = [self.parents[use] for use in uses if not isinstance(use.ctx, ast.Load)]
        shared = any(
            isinstance(node, ast.Global | ast.Nonlocal)
            and name in node.names
            or isinstance(node, ast.arg)
            and node.arg == name
            for node in ast.walk(scope)
        )
        if shared or not stores or must_be_new_list and not all(map(_assigns_new_list, stores)):
            return False
        if name in self.followed:
            return True
        self.followed.add(name)
        return all(self.is_harmless(use) for use in uses if isinstance(use.ctx, ast.Load))

    def _passes_text(self, call: ast.Call) -> bool:
        if isinstance(call.func, ast.Attribute):
            on_text = isinstance(call.func.value, ast.Constant | ast.JoinedStr)
            on_text = on_text or isinstance(self._resolve(call.func.value), str)
            return on_text and call.func.attr in _TEXT_METHODS
        return any(self._resolve(call.func) is function for function in _TEXT_FUNCTIONS)

    def _prints(self, call: ast.Call) -> bool:
        function = self._resolve(call.func)
        if function is print or function is pprint.pprint or function is warnings.warn:
            streams = [k.value for k in call.keywords if k.arg in ("file", "stream", None)]
            return all(self._is_console(stream) for stream in streams)
        if not isinstance(call.func, ast.Attribute):
            return False
        if call.func.attr == "write":
            return self._is_console(call.func.value)
        owner = self._resolve(call.func.value)
        is_logger = owner is logging or isinstance(owner, logging.Logger)
        return is_logger and call.func.attr in _LOG_METHODS

    def _is_console(self, node: ast.AST) -> bool:
        return any(self._resolve(node) is stream for stream in (sys.stdout, sys.stderr))

    def _resolve(self, node: ast.AST) -> Any:
        """What a dotted name refers to just now, found without running any code."""
        if isinstance(node, ast.Attribute):
            return inspect.getattr_static(self._resolve(node.value), node.attr, None)
        if isinstance(node, ast.Name):
            for namespace in (self.frame.f_locals, self.frame.f_globals, vars(builtins)):
                if node.id in namespace:
                    return namespace[node.id]
        return None


def _assigns_new_list(statement: ast.AST) -> bool:
    match statement:
        case ast.Assign(targets=[_], value=ast.List()):
            return True
    return False
