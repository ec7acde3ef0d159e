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
from types import CodeType, FrameType, ModuleType
from typing import Any

from .places import user_frames

_TEXT_FUNCTIONS = (str, repr, format, ascii, list, tuple, float, int, round)
_TEXT_METHODS = {"format", "join", "ljust", "rjust", "center", "strip", "upper", "lower", "replace"}
_LOG_METHODS = {"debug", "info", "warning", "error", "exception", "critical", "log"}
_CARRIERS = (ast.JoinedStr, ast.FormattedValue, ast.Tuple, ast.List, ast.Starred, ast.keyword)
_SCOPES = (ast.FunctionDef, ast.Lambda, ast.Module, ast.ClassDef)


def only_printed(frame: FrameType | None) -> bool:
    callee: FrameType | None = None
    for caller in user_frames(frame):
        found = _running_node(caller.f_code, caller.f_lasti)
        if found is None:
            return False
        flow = _Flow(found[1], caller.f_locals, caller.f_globals)
        returned_here = (
            callee is not None and callee.f_back is caller and flow.calls(found[0], callee)
        )
        if not (returned_here or flow.makes_text(found[0])) or not flow.is_harmless(found[0]):
            return False
        if not flow.returned:
            return True
        callee = caller
    return False


Parents = dict[ast.AST, ast.AST]


@lru_cache(maxsize=1024)
def _parents(code: CodeType) -> Parents:
    """Every node of the code's file, with its parent."""
    linecache.checkcache(code.co_filename)
    try:
        tree = ast.parse("".join(linecache.getlines(code.co_filename)))
    except SyntaxError:
        return {}
    return {child: node for node in ast.walk(tree) for child in ast.iter_child_nodes(node)}


@lru_cache(maxsize=1024)
def _running_node(code: CodeType, offset: int) -> tuple[ast.AST, Parents] | None:
    """The expression that an instruction belongs to."""
    line, end_line, column, end_column = next(
        itertools.islice(code.co_positions(), offset // 2, None)
    )
    matches = [
        node
        for node in _parents(code)
        if isinstance(node, ast.Call | ast.BinOp | ast.JoinedStr | ast.FormattedValue)
        and (node.end_lineno, node.end_col_offset) == (end_line, end_column)
        and (node.lineno, node.col_offset) <= (line, column)
    ]
    return (matches[-1], _parents(code)) if matches else None


class _Flow:
    """Follows a piece of text through the source of one function."""

    def __init__(self, parents: Parents, variables: Any, module: Any, depth: int = 0) -> None:
        self.parents, self.depth = parents, depth
        self.namespaces = variables, module, vars(builtins)
        self.returned = False
        self.followed: set[str] = set()

    def calls(self, node: ast.AST, callee: FrameType) -> bool:
        called = self._resolve(node.func) if isinstance(node, ast.Call) else None
        return getattr(called, "__code__", None) is callee.f_code

    def makes_text(self, node: ast.AST) -> bool:
        if isinstance(node, ast.Call):
            return self._prints(node) or self._passes_text(node)
        if isinstance(node, ast.BinOp):
            return isinstance(node.op, ast.Mod) and self._is_text(node.left)
        return True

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
            case ast.Assign(targets=[ast.Name(id=name)]):
                return self._variable_is_harmless(name, parent)
            case ast.For(target=ast.Name(id=name), body=[ast.Expr(ast.Call() as call)], orelse=[]):
                if not all(isinstance(a, ast.Name) for a in call.args) or not self._prints(call):
                    return False  # How often another loop runs could tell the length of the text.
                return self._variable_is_harmless(name, parent)
            case ast.AugAssign(target=ast.Name(id=name), op=ast.Add()):
                return self._variable_is_harmless(name, parent, changed=True)
            case ast.Call(func=ast.Attribute(value=ast.Name(id=name), attr="append")):
                return self._variable_is_harmless(name, parent, changed=True)
            case ast.Call():
                if self._only_prints_argument(parent, node):
                    return True
                passes = self._prints(parent) or self._passes_text(parent)
            case ast.Attribute(attr="append"):
                return isinstance(self.parents[parent], ast.Call)
            case ast.Attribute(attr=attribute):
                passes = attribute in _TEXT_METHODS
            case ast.BinOp(left=left, op=ast.Mod()):
                passes = self._is_text(left)
            case ast.BinOp(op=operator):
                passes = isinstance(operator, ast.Add)
            case ast.ListComp(elt=element) | ast.GeneratorExp(elt=element):
                passes = element is node
            case ast.IfExp(test=test):
                passes = test is not node
            case _:
                passes = isinstance(parent, _CARRIERS)
        return passes and self.is_harmless(parent)

    def _variable_is_harmless(self, name: str, at: ast.AST, changed: bool = False) -> bool:
        """A local whose every use is harmless. If it is changed in place, it has no other name."""
        scope = self._scope_of(at)
        if not isinstance(scope, ast.FunctionDef):
            return False
        nodes = list(ast.walk(scope))
        uses = [node for node in nodes if isinstance(node, ast.Name) and node.id == name]
        stores = [self.parents[use] for use in uses if not isinstance(use.ctx, ast.Load)]
        is_parameter = any(isinstance(node, ast.arg) and node.arg == name for node in nodes)
        is_shared = any(isinstance(n, ast.Global | ast.Nonlocal) and name in n.names for n in nodes)
        is_own = stores and not is_parameter and all(map(_assigns_afresh, stores))
        is_shared |= any(self._scope_of(use) is not scope for use in uses)
        if is_shared or changed and not is_own:
            return False
        if name in self.followed:
            return True
        self.followed.add(name)
        return all(self.is_harmless(use) for use in uses if isinstance(use.ctx, ast.Load))

    def _scope_of(self, node: ast.AST) -> ast.AST:
        while not isinstance(node, _SCOPES):
            node = self.parents[node]
        return node

    def _only_prints_argument(self, call: ast.Call, argument: ast.AST) -> bool:
        """Follows the text into the user's own logging function or method."""
        function = self._resolve(call.func)
        is_plain = not any(isinstance(given, ast.Starred) for given in call.args)
        if not inspect.isfunction(function) or argument not in call.args or not is_plain:
            return False
        code, parents = function.__code__, _parents(function.__code__)
        found = [
            n for n in parents if isinstance(n, ast.FunctionDef) and n.lineno == code.co_firstlineno
        ]
        if not found or self.depth > 2:
            return False
        owner = self._resolve(call.func.value) if isinstance(call.func, ast.Attribute) else sys
        is_method = not isinstance(owner, ModuleType | type)
        takes = found[0].args
        names = [parameter.arg for parameter in (*takes.posonlyargs, *takes.args)]
        position = call.args.index(argument) + is_method
        name = names[position] if position < len(names) else takes.vararg and takes.vararg.arg
        variables = dict.fromkeys((*code.co_varnames, *code.co_freevars))
        variables |= {names[0]: owner} if is_method and names else {}
        inner = _Flow(parents, variables, function.__globals__, self.depth + 1)
        return (
            bool(name) and inner._variable_is_harmless(str(name), found[0]) and not inner.returned
        )

    def _is_text(self, node: ast.AST) -> bool:
        given = node.value if isinstance(node, ast.Constant) else self._resolve(node)
        return isinstance(node, ast.JoinedStr) or isinstance(given, str)

    def _passes_text(self, call: ast.Call) -> bool:
        if isinstance(call.func, ast.Attribute):
            return self._is_text(call.func.value) and call.func.attr in _TEXT_METHODS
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
            return next((names[node.id] for names in self.namespaces if node.id in names), None)
        if isinstance(node, ast.Call) and self._resolve(node.func) is logging.getLogger:
            return logging.root
        return None


def _assigns_afresh(statement: ast.AST) -> bool:
    match statement:
        case (
            ast.AugAssign()
            | ast.Assign(
                targets=[_], value=ast.List() | ast.Constant() | ast.JoinedStr() | ast.BinOp()
            )
        ):
            return True
    return False
