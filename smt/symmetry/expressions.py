"""The relation of each kind of expression, but for calls."""

from __future__ import annotations

import ast
import functools
from dataclasses import replace

from .relations import (
    BIDDER,
    COUNT,
    MAYBE_BIDDER,
    MINUS_OWN,
    MINUS_VALUE,
    NONE,
    NUMBER,
    OWN,
    SAME,
    VALUE,
    Crowd,
    Lineup,
    Relation,
    Row,
    Unrelated,
    can_change,
    crowd_of,
    detached,
    either,
    is_bidder,
    is_bidder_or_none,
    is_number,
    is_same,
    is_value,
    item_of,
    lineup_of,
    require,
)
from .scope import NOT_GLOBAL, Scope

_NEGATED: dict[Relation, Relation] = {VALUE: MINUS_VALUE, MINUS_VALUE: VALUE, OWN: MINUS_OWN}
_MADE_OF_THEIR_PARTS = (ast.Attribute, ast.Dict, ast.Set, ast.JoinedStr, ast.FormattedValue)


class Expressions:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope

    def of_call(self, node: ast.Call) -> Relation:
        raise NotImplementedError

    def iterated(self, node: ast.expr) -> Relation:
        """As `of`, where an iterator is used up on the spot."""
        raise NotImplementedError

    def of(self, node: ast.expr) -> Relation:
        scope = self.scope
        if (found := scope.global_at(node)) is not NOT_GLOBAL:
            return scope.reading.constant(found)
        match node:
            case ast.Constant(value):
                return scope.reading.constant(value)
            case ast.Name(name):
                require(not (scope.writes_per_bidder and can_change(scope.local(name))))
                return scope.local(name)
            case ast.Tuple(parts):
                return Row(tuple(map(self.of, parts)))
            case ast.List([]):
                return Lineup(BIDDER) if scope.reading.guess(node) else SAME
            case ast.List(items):
                return lineup_of(functools.reduce(either, map(self._of_entry, items)))
            case ast.ListComp():
                return self.of_comprehension(node)
            case ast.IfExp(test, yes, no):
                self.test(test)
                return either(self.of(yes), self.of(no))
            case ast.BoolOp(_, operands):
                return scope.operate_on(*map(self.of, operands))
            case ast.UnaryOp(ast.Not(), operand):
                self.test(operand)
                return NUMBER
            case ast.UnaryOp(operator, operand):
                return self._of_sign(operator, self.of(operand))
            case ast.BinOp():
                return self._of_arithmetic(node)
            case ast.Compare(left, [operator], [right]):
                return self._of_comparison(operator, self.of(left), self.of(right))
            case ast.Compare(left, _, others):
                return scope.operate_on(*map(self.of, [left, *others]))
            case ast.Subscript(owner, index):
                return self._of_subscript(owner, index)
            case ast.Slice(lower, upper, step):
                scope.operate_on(*(self.of(part) for part in (lower, upper, step) if part))
                return SAME
            case ast.Call():
                return self.of_call(node)
        require(isinstance(node, _MADE_OF_THEIR_PARTS))
        children = [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]
        return scope.do_anything_with(*map(self.of, children))

    def _of_entry(self, node: ast.expr) -> Relation:
        """Of what an entry in a list display adds."""
        if not isinstance(node, ast.Starred):
            return self.of(node)
        sequence = self.iterated(node.value)
        require(not isinstance(sequence, Crowd))
        return self.within(sequence)[1]

    def test(self, node: ast.expr) -> None:
        """Both runs take the same branch."""
        if isinstance(node, ast.BoolOp):
            for operand in node.values:
                self.test(operand)
            return
        relation = self.of(node)
        if not isinstance(relation, Lineup | Crowd) or relation.is_array:
            self.scope.operate_on(relation)

    def within(self, sequence: Relation) -> tuple[Expressions, Relation]:
        """A scope for one item of a sequence, and that item."""
        if isinstance(sequence, Crowd):
            return type(self)(self.scope.for_one_bidder()), sequence.item
        if not isinstance(sequence, Lineup):
            self.scope.operate_on(SAME, sequence)
        return type(self)(self.scope.copy()), item_of(sequence)

    def of_comprehension(self, node: ast.ListComp | ast.GeneratorExp) -> Relation:
        require(len(node.generators) == 1 and not node.generators[0].is_async)
        [loop] = node.generators
        sequence = self.iterated(loop.iter)
        inner, item = self.within(sequence)
        inner.scope.bind(loop.target, item)
        for condition in loop.ifs:
            inner.test(condition)
        result = inner.of(node.elt)
        if not isinstance(sequence, Crowd):
            return lineup_of(result)
        if any(inner._keeps_one_value(condition, loop.target) for condition in loop.ifs):
            return lineup_of(result)  # Tied bidders are in the same order in both runs.
        return crowd_of(result, sequence.is_everybody and not loop.ifs)

    def _keeps_one_value(self, condition: ast.expr, target: ast.expr) -> bool:
        """It reads `value == top`, where `top` is a number from outside the loop."""
        match condition:
            case ast.Compare(left, [ast.Eq()], [right]):
                return (
                    is_value(self.of(left))
                    and is_number(self.of(right))
                    and not names_in(right) & names_in(target)
                )
        return False

    def _of_sign(self, operator: ast.unaryop, operand: Relation) -> Relation:
        if isinstance(operator, ast.USub):
            if operand in _NEGATED:
                return _NEGATED[operand]
            if isinstance(operand, Crowd) and operand.is_array and is_value(operand.item):
                return replace(operand, item=_NEGATED[operand.item])
        return self.scope.operate_on(operand)

    def _of_arithmetic(self, node: ast.BinOp) -> Relation:
        match node:
            case ast.BinOp(
                ast.Subscript(ast.Name(first) as name, ast.Slice(None, ast.Name(cut) as at, None)),
                ast.Add(),
                ast.Subscript(
                    ast.Name(second),
                    ast.Slice(ast.BinOp(ast.Name(again), ast.Add(), ast.Constant(1)), None, None),
                ),
            ) if (first, cut) == (second, again) and is_bidder(self.of(at)):
                column = self.of(name)  # All but one bidder.
                if isinstance(column, Crowd) and column.is_everybody and not column.is_array:
                    return replace(column, is_everybody=False)
        left, right = self.of(node.left), self.of(node.right)
        if isinstance(node.op, ast.Mult):
            for single, item, times in ((node.left, left, right), (node.right, right, left)):
                if _has_one_entry(single) and item is SAME and times is COUNT:
                    return Crowd(SAME) if self.scope.reading.guess(node) else SAME
        if isinstance(node.op, ast.Add) and isinstance(left, Lineup) and not left.is_array:
            require(left == right)
            return left
        result = self.scope.operate_on(left, right)
        return result if isinstance(node.op, ast.Add | ast.Sub | ast.Mult) else SAME

    def _of_comparison(self, operator: ast.cmpop, left: Relation, right: Relation) -> Relation:
        if isinstance(operator, ast.Eq | ast.NotEq) and all(map(is_bidder_or_none, (left, right))):
            return NUMBER
        if isinstance(operator, ast.Is | ast.IsNot):
            require(right is NONE and (is_bidder_or_none(left) or is_same(left)))
            return NUMBER
        if isinstance(operator, ast.In | ast.NotIn) and isinstance(right, Lineup | Crowd):
            if not (is_bidder(left) and is_bidder(right.item)):
                require(is_number(left) and is_number(right.item))
            return NUMBER
        return self.scope.operate_on(left, right)

    def _of_subscript(self, owner: ast.expr, index: ast.expr) -> Relation:
        key = self.of(index)
        if isinstance(owner, ast.Name) and key is OWN and self.scope.per_bidder == 1:
            return self.item_at(self.scope.local(owner.id), key)
        sequence = self.of(owner)
        match sequence, index:
            case Row(parts), ast.Constant(int(place)) if place < len(parts):
                return parts[place]
            case Lineup(), ast.Slice():
                return sequence
            case Crowd(is_array=False), ast.Slice(None, None, None):
                return sequence
        return self.item_at(sequence, key)

    def item_at(self, sequence: Relation, key: Relation) -> Relation:
        match sequence:
            case Crowd(item, is_everybody=True) if is_bidder(key):
                return item if key is OWN else detached(item)
            case Crowd(item, is_everybody=True, is_array=False) if key is MAYBE_BIDDER:
                return detached(item)
            case Crowd(is_array=True) if isinstance(key, Lineup) and key.item is BIDDER:
                return SAME
            case Lineup(item) if is_number(key):
                return item
            case Lineup(item) if is_same(key) and is_bidder(item):
                return MAYBE_BIDDER  # The key may be a slice, or an array's mask.
            case Lineup(item, is_array=False) if is_same(key):
                self.scope.reading.needs_plain_data = True  # Among which there is no slice.
                return item
            case Lineup() | Crowd():
                raise Unrelated
        return self.scope.operate_on(SAME, sequence, key)


def _has_one_entry(node: ast.expr) -> bool:
    entries = node.elts if isinstance(node, ast.List) else []
    return len(entries) == 1 and not isinstance(entries[0], ast.Starred)


def names_in(node: ast.AST) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}
