"""Makes mutants of a mechanism: one small change each, in its function or in a helper."""

import ast
import copy
import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, zip_longest

from subjects import Subject

COMPARISONS = {
    ast.Lt: (ast.LtE, ast.Gt),
    ast.LtE: (ast.Lt, ast.GtE),
    ast.Gt: (ast.GtE, ast.Lt),
    ast.GtE: (ast.Gt, ast.LtE),
    ast.Eq: (ast.GtE, ast.LtE),
}
ARITHMETIC = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult}
OPPOSITES = {"min": "max", "max": "min", "math.floor": "math.ceil"}


@dataclass(frozen=True)
class Mutant:
    subject: Subject
    kind: str
    before: str
    after: str
    source: str

    def __str__(self) -> str:
        if not self.before:
            return self.subject.name
        return f"{self.subject.name}, {self.before} -> {self.after}"


def sample(subject: Subject, count: int) -> list[Mutant]:
    """A seeded choice that takes from each kind of change in turn."""
    mutants, kinds = list(all_mutants(subject)), {}
    random.Random(subject.name).shuffle(mutants)
    for mutant in mutants:
        kinds.setdefault(mutant.kind, []).append(mutant)
    return list(filter(None, chain(*zip_longest(*kinds.values()))))[:count]


def all_mutants(subject: Subject) -> Iterator[Mutant]:
    tree = ast.parse(subject.source)
    nodes = [node for line in _statements(tree, subject.name) for node in ast.walk(line)]
    parents = {child: node for node in nodes for child in ast.iter_child_nodes(node)}
    for node in nodes:
        shown = node  # A lone name or number says nothing, so some code around it is quoted.
        while len(ast.unparse(shown)) < 10 and isinstance(
            parents.get(shown), ast.expr | ast.Assign
        ):
            shown = parents[shown]
        for kind, changed in _changes(node):
            # Seeding deepcopy's memo makes it put `changed` where `node` was.
            after, source = (
                ast.unparse(copy.deepcopy(t, {id(node): changed})) for t in (shown, tree)
            )
            yield Mutant(subject, kind, ast.unparse(shown), after, source)


def _statements(tree: ast.Module, name: str) -> Iterator[ast.stmt]:
    functions = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}
    reached = [functions.pop(name)]
    for function in reached:
        for statement in function.body:
            yield statement
            names = [node.id for node in ast.walk(statement) if isinstance(node, ast.Name)]
            reached += [functions.pop(used) for used in names if used in functions]


def _changes(node: ast.AST) -> Iterator[tuple[str, ast.expr]]:
    match node:
        case ast.Compare(left, [operator], right):
            for other in COMPARISONS.get(type(operator), ()):
                yield "comparison", ast.Compare(left, [other()], right)
        case ast.Constant(bool(flag)):
            yield "constant", ast.Constant(not flag)
        case ast.Constant(int(number)):
            yield from (("constant", ast.Constant(number + step)) for step in (1, -1))
        case ast.Name(name, ast.Load()) if name.isupper():
            for operator in (ast.Add, ast.Sub):
                yield "off by one", ast.BinOp(node, operator(), ast.Constant(1))
        case ast.BinOp(left, operator, right) if type(operator) in ARITHMETIC:
            yield "arithmetic", ast.BinOp(left, ARITHMETIC[type(operator)](), right)
        case ast.Call(function, arguments, keywords) if ast.unparse(function) in OPPOSITES:
            opposite = ast.parse(OPPOSITES[ast.unparse(function)], mode="eval").body
            yield "opposite", ast.Call(opposite, arguments, keywords)
            if len(arguments) == 2:
                yield from (("dropped cap", argument) for argument in arguments)
        case ast.IfExp(_, body, _):
            yield "dropped guard", body
