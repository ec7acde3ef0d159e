"""The relation of a call's result."""

from __future__ import annotations

import ast
import inspect
import math
import operator
import sys
import types
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from bidproof.exact import real

from .expressions import Expressions
from .relations import (
    BIDDER,
    COUNT,
    NUMBER,
    OWN,
    RANGE,
    SAME,
    VALUE,
    Crowd,
    Lineup,
    Relation,
    Row,
    Unrelated,
    detached,
    either,
    follows_the_bidders,
    is_bidder,
    is_number,
    is_same,
    is_value,
    item_of,
    lineup_of,
    orders_by_value,
    require,
)
from .scope import NOT_GLOBAL

_ON_NUMBERS = (abs, bool, float, int, round, real, Fraction, math.floor, math.ceil)
_OF_LISTS = {"append", "extend", "insert", "pop", "remove", "reverse", "copy", "index", "count"}

Options = dict[str, ast.expr]


def _is_among(function: Any, functions: Iterable[Any]) -> bool:
    return any(function is each for each in functions)


class Calls(Expressions):
    def of_call(self, node: ast.Call) -> Relation:
        scope, function = self.scope, self.scope.global_at(node.func)
        arguments, options = node.args, _options(node)
        if function is NOT_GLOBAL and isinstance(node.func, ast.Attribute):
            return self._of_method(self.of(node.func.value), node.func.attr, arguments, options)
        if len(arguments) == 1 and _is_among(function, (sorted, max, min)):
            return self.of_ordering(function, self.iterated(arguments[0]), options)
        if len(arguments) == 1 and not options:
            if _is_among(function, (any, all)) and isinstance(arguments[0], ast.GeneratorExp):
                require(self._stops_alike(arguments[0]))
            if _is_among(function, (list, tuple, sum, any, all, len)):
                return self._of_whole(function, self.iterated(arguments[0]))
            if function is range and self.of(arguments[0]) is COUNT:
                return Crowd(OWN) if scope.reading.guess(node) else RANGE
        if name := _name_in_numpy(function):
            return self._of_numpy(name, node, options)
        given = [*map(self.of, arguments)]
        named = {name: self.of(value) for name, value in options.items()}
        if _is_among(function, (*_ON_NUMBERS, max, min)) and not options:
            if _is_among(function, (float, real)) and given == [VALUE]:
                return VALUE
            return scope.operate_on(*given)
        if function is range:
            scope.operate_on(*given)
            return RANGE
        if type(function) is types.FunctionType:
            is_about_bidders = not all(map(is_same, [*given, *named.values()]))
            if is_about_bidders or scope.per_bidder or COUNT in given:
                return self._of_helper(function, given, named)
        return scope.do_anything_with(self.of(node.func), *given, *named.values())

    def iterated(self, node: ast.expr) -> Relation:
        if isinstance(node, ast.GeneratorExp):
            return self.of_comprehension(node)
        function = self.scope.global_at(node.func) if isinstance(node, ast.Call) else None
        if not _is_among(function, (zip, enumerate, reversed)):
            return self.of(node)
        assert isinstance(node, ast.Call)
        # A generator in here would run by turns with the loop that reads it.
        require(node.args and not any(isinstance(x, ast.GeneratorExp) for x in node.args))
        self.scope.operate_on(*map(self.of, _options(node).values()))
        first, *rest = sequences = [self.iterated(each) for each in node.args]
        if not any(isinstance(each, Crowd) for each in sequences):
            self.scope.operate_on(*(each for each in sequences if not isinstance(each, Lineup)))
            if function is reversed:
                return lineup_of(item_of(first))
            items = map(item_of, sequences) if function is zip else (NUMBER, item_of(first))
            return lineup_of(Row(tuple(items)))
        require(all(isinstance(each, Crowd) and each.is_everybody for each in sequences))
        if function is zip:
            return Crowd(Row(tuple(map(item_of, sequences))))
        require(function is enumerate and not rest and not node.keywords)
        return Crowd(Row((OWN, item_of(first))))

    def of_ordering(self, function: Any, sequence: Relation, options: Options) -> Relation:
        """`sorted`, `max` or `min`."""
        require(options.keys() <= {"key", "reverse", "default"})
        inner, item = self.within(sequence)
        key = _key_of(inner, options["key"], item) if "key" in options else item
        if isinstance(sequence, Crowd):
            require(orders_by_value(key))
            self.scope.reading.orders_bidders = True
        else:
            self.scope.operate_on(key)
        if "reverse" in options:
            self.scope.operate_on(self.of(options["reverse"]))
        if function is sorted:
            return lineup_of(item)
        if "default" in options:
            return either(detached(item), self.of(options["default"]))
        return detached(item)

    def _stops_alike(self, generator: ast.GeneratorExp) -> bool:
        """One run may stop before a bidder whom the other reaches, so no test may raise."""
        loop = generator.generators[0]
        sequence = self.iterated(loop.iter)
        if not isinstance(sequence, Crowd):
            return True
        if loop.ifs or not isinstance(generator.elt, ast.Compare):
            return False
        inner, item = self.within(sequence)
        inner.scope.bind(loop.target, item)
        return all(
            isinstance(side, ast.Name | ast.Constant) and is_number(inner.of(side))
            for side in (generator.elt.left, *generator.elt.comparators)
        )

    def _of_whole(self, function: Any, sequence: Relation) -> Relation:
        if not isinstance(sequence, Lineup | Crowd):
            self.scope.operate_on(SAME, sequence)
            return NUMBER if function is len else SAME
        if function is len:
            return COUNT if isinstance(sequence, Crowd) and sequence.is_everybody else NUMBER
        if function is tuple:
            require(isinstance(sequence, Crowd))  # As an array's index, it is no list of places.
        if function is list or function is tuple:
            return replace(sequence, is_array=False)
        return self.within(sequence)[0].scope.operate_on(sequence.item)

    def _of_method(
        self, owner: Relation, name: str, arguments: list[ast.expr], options: Options
    ) -> Relation:
        scope = self.scope
        if name == "sort" and not arguments and not isinstance(owner, Crowd):
            require(not scope.per_bidder)
            self.of_ordering(sorted, owner, options)
            return SAME
        given = [*map(self.of, [*arguments, *options.values()])]
        match owner, name, given:
            case Crowd(item, is_everybody=True), "index", [wanted] if is_value(item):
                require(is_number(wanted))
                return BIDDER
            case Crowd(item), "count", [wanted]:
                require(is_number(item) and is_number(wanted))
                return NUMBER
            case Crowd() | Lineup(), "copy", []:
                return owner
            case Crowd(is_array=True) | Lineup(is_array=True), "tolist", []:
                return replace(owner, is_array=False)
            case Lineup(item), "index", [wanted]:
                require(is_bidder(item) and is_bidder(wanted))
                return NUMBER
            case Lineup(item), "append", [added]:
                require(not scope.per_bidder and either(item, added) == item)
                return SAME
            case Lineup(item), "pop", _:
                require(not scope.per_bidder and all(map(is_same, given)))
                return item
        if name in _OF_LISTS and not scope.per_bidder:
            return scope.operate_on(SAME, owner, *given)
        return scope.do_anything_with(owner, *given)

    def _of_numpy(self, name: str, node: ast.Call, options: Options) -> Relation:
        scope, given = self.scope, [*map(self.of, node.args)]
        named = {option: self.of(value) for option, value in options.items() if option != "dtype"}
        casts = "dtype" in options and scope.global_at(options["dtype"]) is not float
        require(all(map(is_same, named.values())) and not scope.per_bidder)
        if name in ("zeros", "ones") and given == [COUNT] and not (casts or named):
            return Crowd(SAME, is_array=True) if scope.reading.guess(node) else SAME
        if len(given) != 1 or not follows_the_bidders(given[0]):
            return scope.do_anything_with(*given, *map(self.of, options.values()))
        item = item_of(given[0])
        require(is_number(item) and not casts and named.keys() <= {"kind", "stable"})
        if name in ("array", "asarray"):
            return Crowd(item, is_array=True)
        require(is_value(item) and name in _ORDERINGS_IN_NUMPY)
        scope.reading.orders_bidders = True
        return _ORDERINGS_IN_NUMPY[name]

    def _of_helper(self, function: Any, given: list[Relation], named: dict[str, Any]) -> Relation:
        signature = inspect.signature(function, follow_wrapped=False)
        try:
            bound = signature.bind(*given, **named).arguments
        except TypeError:
            raise Unrelated from None
        return self.scope.reading.call(function, dict(bound), self.scope)


_ORDERINGS_IN_NUMPY: dict[str, Relation] = {
    "argsort": Lineup(BIDDER, is_array=True),
    **dict.fromkeys(("argmax", "argmin"), BIDDER),
    **dict.fromkeys(("max", "min"), NUMBER),
    "sort": SAME,
}


def _name_in_numpy(function: Any) -> str | None:
    numpy = sys.modules.get("numpy")
    names = (*_ORDERINGS_IN_NUMPY, "array", "asarray", "zeros", "ones") if numpy else ()
    return next((name for name in names if getattr(numpy, name) is function), None)


def _options(call: ast.Call) -> Options:
    options = {keyword.arg: keyword.value for keyword in call.keywords if keyword.arg}
    require(len(options) == len(call.keywords))
    return options


def _key_of(inner: Expressions, key: ast.expr, item: Relation) -> Relation:
    match key:
        case ast.Lambda(ast.arguments([], [parameter], None, [], _, None, []), body):
            inner.scope.names[parameter.arg] = item
            return inner.of(body)
        case ast.Attribute(column, "__getitem__"):
            return inner.item_at(inner.of(column), item)
        case ast.Call(function, [ast.Constant(int(place))], []) if isinstance(item, Row):
            is_getter = inner.scope.global_at(function) is operator.itemgetter
            require(is_getter and place < len(item.parts))
            return item.parts[place]
    return inner.scope.do_anything_with(inner.of(key), item)
