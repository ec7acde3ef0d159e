"""Rewrites the syntax that no method of a value could see into calls of `syntax.py`."""

from __future__ import annotations

import ast
import types
from typing import TypeVar

Node = TypeVar("Node", bound=ast.AST)
RUNTIME = "__bidproof_syntax__"
_OPERATORS = {ast.Div: "divide", ast.Mod: "modulo", ast.Pow: "power"}


def is_twin(item: object) -> bool:
    return type(item) is types.FunctionType and RUNTIME in getattr(item, "__builtins__", ())


def _runtime(name: str) -> ast.expr:
    return ast.Attribute(ast.Name(RUNTIME, ast.Load()), name, ast.Load())


def _call(node: ast.AST, name: str, *args: ast.expr) -> ast.expr:
    return ast.copy_location(ast.Call(_runtime(name), list(args), []), node)


def _pair(key: ast.expr, value: ast.expr) -> ast.expr:
    return ast.Tuple([key, value], ast.Load())


def _is_singleton(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and (node.value is None or type(node.value) is bool)


def _watching(body: list[ast.stmt]) -> list[ast.stmt]:
    """Shows the runtime each exception that leaves these statements, before any handler."""
    report = ast.Expr(_call(body[0], "before_handling"))
    handler = ast.ExceptHandler(None, None, [report, ast.Raise()])
    return [ast.copy_location(ast.Try(body, [handler], [], []), body[0])]


class Rewriter(ast.NodeTransformer):
    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        return _call(node, "literal", node) if type(node.value) is float else node

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        self.generic_visit(node)
        if not isinstance(node.ctx, ast.Load):
            node.value = _call(node, "owner_to_change", node.value)
            return node
        if node.attr.startswith("__") and not node.attr.endswith("__"):
            return node  # The compiler mangles a private name, which only a user's class has.
        return _call(node, "attribute", node.value, ast.Constant(node.attr))

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        self.generic_visit(node)
        if not isinstance(node.ctx, ast.Load):
            node.value = _call(node, "changing", node.value)
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        name = _OPERATORS.get(type(node.op))
        return node if name is None else _call(node, name, node.left, node.right)

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.stmt:
        self.generic_visit(node)
        if isinstance(node.op, ast.Div):
            node.value = _call(node, "divisor", node.value)
        return node

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        tests = [isinstance(op, ast.Is | ast.IsNot) for op in node.ops]
        is_harmless = not any(tests) or (
            _is_singleton(node.comparators[-1])
            and (len(tests) == 1 or all(isinstance(op, ast.Is) for op in node.ops))
        )
        self.generic_visit(node)
        if is_harmless:
            return node
        if len(tests) > 1:
            return _call(node, "not_modelled", ast.Constant("a chain of comparisons with `is`"))
        name = "is_same" if isinstance(node.ops[0], ast.Is) else "is_other"
        return _call(node, name, node.left, node.comparators[0])

    def visit_Dict(self, node: ast.Dict) -> ast.expr:
        self.generic_visit(node)
        pairs = [
            ast.Starred(_call(node, "unpacked", value), ast.Load())
            if key is None
            else _pair(key, value)
            for key, value in zip(node.keys, node.values, strict=True)
        ]
        return _call(node, "Dict", ast.List(pairs, ast.Load()))

    def visit_DictComp(self, node: ast.DictComp) -> ast.expr:
        self.generic_visit(node)
        return _call(node, "Dict", ast.ListComp(_pair(node.key, node.value), node.generators))

    def visit_Set(self, node: ast.Set) -> ast.expr:
        self.generic_visit(node)
        return _call(node, "Set", ast.List(node.elts, ast.Load()))

    def visit_SetComp(self, node: ast.SetComp) -> ast.expr:
        self.generic_visit(node)
        return _call(node, "Set", ast.ListComp(node.elt, node.generators))

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.expr:
        self.generic_visit(node)
        return _call(node, "joined", ast.Constant(""), ast.List(node.values, ast.Load()))

    def visit_FormattedValue(self, node: ast.FormattedValue) -> ast.expr:
        self.generic_visit(node)
        spec = node.format_spec or ast.Constant("")
        return _call(node, "formatted", node.value, ast.Constant(node.conversion), spec)

    def visit_Try(self, node: ast.Try | ast.TryStar) -> ast.stmt:
        self.generic_visit(node)
        node.body = _watching(node.body)
        if node.finalbody:  # A `return` there would swallow an exception from anywhere.
            node.orelse = node.orelse and _watching(node.orelse)
            for handler in node.handlers:
                handler.body = _watching(handler.body)
        return node

    visit_TryStar = visit_Try

    def visit_Raise(self, node: ast.Raise) -> ast.stmt:
        self.generic_visit(node)
        node.exc = node.exc and _call(node, "deliberate", node.exc)
        return node

    def visit_With(self, node: ast.With) -> ast.stmt:
        self.generic_visit(node)
        body = node.body
        for item in reversed(node.items):
            body = [ast.copy_location(ast.With([item], _watching(body)), node)]
        return body[0]

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.stmt:
        self.generic_visit(node)
        node.bases = [_call(base, "base_class", base) for base in node.bases]
        node.decorator_list.insert(0, ast.copy_location(_runtime("adopt"), node))
        return node

    def visit_match_case(self, node: ast.match_case) -> ast.match_case:
        """A pattern can hold no call. It compares and tests types, which the models answer."""
        for pattern in ast.walk(node.pattern):
            if isinstance(pattern, ast.MatchClass) and any(
                n[:2] == "__" for n in pattern.kwd_attrs
            ):
                node.guard = _call(pattern, "not_modelled", ast.Constant("this pattern"))
        return self._visit_all_but(node, "pattern")

    # Annotations are compiled to text, and never run.
    def visit_arg(self, node: ast.arg) -> ast.arg:
        return node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AnnAssign:
        return self._visit_all_but(node, "annotation")

    def _visit_all_but(self, node: Node, field: str) -> Node:
        kept = getattr(node, field)
        setattr(node, field, None)
        self.generic_visit(node)
        setattr(node, field, kept)
        return node
