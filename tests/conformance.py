"""Holds a line of Python, run on models, against the same line run for real.

A line may use the numbers a, b and c, their list xs, and numpy's array of them v. Each is tried
on ints, floats and mixes, both as exact numbers and as symbolic ones that follow a point.
"""

import ast
import collections
import itertools
import linecache
import math
import random
import warnings
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

import numpy as np

from bidproof.exact import real
from bidproof.exact.escapes import Untraceable
from bidproof.exact.number import Number, sign_bit
from bidproof.exact.ring import Outgrown, ring_of
from bidproof.exact.symbolic import Symbolic, parts, variable
from bidproof.exact.unknowns import Unknown
from bidproof.tracing.program import Program
from bidproof.tracing.run import Choices
from bidproof.tracing.syntax import REFUSALS
from bidproof.tracing.values import scalar
from bidproof.tracing.values.base import Model
from bidproof.tracing.values.dicts import Dict
from bidproof.tracing.values.sets import FrozenSet
from bidproof.tracing.values.text import Text

HEADER = """
import abc, bisect, collections, collections.abc, contextlib, copy, dataclasses, datetime, decimal
import enum, fractions, functools, heapq, itertools, json, logging, math, numbers, operator
import pprint, re, statistics, sys, types, typing, warnings
import numpy as np
def line(a, b, c):
    xs = [a, b, c]
"""
# Floats hold these exactly, so that a tie is one on both sides.
NUMBERS = [0, 0, 1, 1, 2, 3, 7, -2, 0.0, 1.0, 2.0, 0.5, 2.5, 3.0, -1.5]
SPECIAL = [math.inf, -math.inf, math.nan]
ANY_TEXT = object()


def inputs(seed):
    chance = random.Random(seed)
    yield from ([0, 0, 0], [0.0, 0.0, 0.0], [2, 2, 1], [1.0, 3.0, 3.0], [3, 1, 2], [0.5, 2.5, 1.5])
    for _ in range(6):
        yield chance.choices(NUMBERS, k=3)
    for special in SPECIAL:
        yield chance.sample([special, *chance.choices(NUMBERS, k=2)], 3)


class _AtPoint:
    ring = ring_of(("x0", "x1", "x2"))

    def __init__(self, numbers):
        self.point = [real(x if math.isfinite(x) else 0) for x in numbers]

    def value_of(self, number):
        top, bottom = (self.ring.evaluate(poly, self.point) for poly in parts(self.ring, number))
        return top / bottom

    def decide(self, top, bottom, signs):
        value = self.ring.evaluate(top, self.point) / self.ring.evaluate(bottom, self.point)
        return bool(sign_bit(value._sign()) & signs)

    def is_bounded(self, number, limit):
        return True

    def unknown(self, kind, number):
        return Unknown(kind, (), ()).value(self.value_of(number), real(1))


@dataclass(frozen=True)
class _Scripted(Choices):
    numbers: tuple = ()
    script: list = field(default_factory=list)

    def pick(self, options, earlier_picks):
        if earlier_picks == len(self.script):
            self.script.append([0, options])
        return self.script[earlier_picks][0]

    def are_ints(self, bids, run):
        own = [type(self.numbers[k]) is int for k in bids if k < len(self.numbers)]
        derived = [bid.is_integer() for k, bid in bids.items() if k >= len(self.numbers)]
        return all(own + derived)

    def advance(self):
        while self.script and self.script[-1][0] + 1 == self.script[-1][1]:
            self.script.pop()
        if self.script:
            self.script[-1][0] += 1
        return bool(self.script)


def described(value, tracer=None):
    """Its type and its contents, the same for a real value and for its model."""
    kind = value._real_type() if isinstance(value, Model) else type(value)
    if isinstance(value, Text):
        return "str", ANY_TEXT
    if kind is np.ndarray:
        cells = [described(x, tracer) for x in value.flatten().tolist()]
        return "array", str(value.dtype), value.shape, cells
    if issubclass(kind, int | float | Fraction | Decimal | np.number | np.bool):
        number = Number._coerce(value)
        if isinstance(number, Number):
            number = number._settled()
            number = (
                tracer.value_of(number) if isinstance(number, Symbolic) else number
            ).approximate()
        return kind.__name__, f"{number + 0.0:.11g}"
    if isinstance(value, dict | Dict):
        return kind.__name__, [described(pair, tracer) for pair in value.items()]
    if isinstance(value, set | frozenset | FrozenSet):
        members = value._members() if isinstance(value, FrozenSet) else value
        return kind.__name__, sorted(str(described(x, tracer)[1:]) for x in members)
    if isinstance(value, list | tuple | collections.deque):
        return kind.__name__, [described(x, tracer) for x in value]
    return ("str", str(value)) if isinstance(value, str) else (kind.__name__, repr(value))


def _agree(real_one, modelled):
    if isinstance(real_one, list | tuple) and isinstance(modelled, list | tuple):
        return len(real_one) == len(modelled) and all(map(_agree, real_one, modelled))
    return modelled is ANY_TEXT or real_one == modelled


def _real_outcome(function, numbers):
    try:
        with warnings.catch_warnings(action="ignore"):
            return described(function(*numbers))
    except Exception as error:
        return "raises", type(error).__name__


def _modelled_outcomes(program, function, numbers, is_symbolic):
    """One for each order that Python leaves open, or None where the model gives up."""
    tracer = _AtPoint(numbers)
    choices = _Scripted(numbers=tuple(x for x in numbers if math.isfinite(x)))

    def handed(k, number):
        if not math.isfinite(number):
            return scalar.as_scalar(number)
        return scalar.bid(variable(tracer, f"x{k}") if is_symbolic else real(number), False)

    while True:
        try:
            with program.tracing(choices), warnings.catch_warnings(action="ignore"):
                twin = program.twin(function)
                yield described(twin(*itertools.starmap(handed, enumerate(numbers))), tracer)
        except (Untraceable, Outgrown):
            yield None
        except Exception as error:
            yield "raises", type(error).__name__, isinstance(error, REFUSALS)
        if not choices.advance():
            return


def compiled(line):
    *statements, result = line.split("; ")
    statements = ["v = np.array(xs)"] * ("v" in _names(line)) + statements + [f"return {result}"]
    body = "\n".join(statements).replace("\n", "\n    ")
    source, filename = f"{HEADER}    {body}\n", f"<line {hash(line)}>"
    linecache.cache[filename] = 0, None, source.splitlines(True), filename
    namespace = {"__name__": __name__}
    exec(compile(source, filename, "exec"), namespace)
    return namespace["line"]


def _names(line):
    nodes = ast.walk(ast.parse(line.replace("; ", "\n")))
    return {node.id for node in nodes if isinstance(node, ast.Name)}


def assert_conforms(line):
    """A model may give up on some inputs, but never answer wrongly, and must answer a fair part."""
    function = compiled(line)
    program, answered = Program(function), 0
    for numbers, is_symbolic in itertools.product(inputs(line), (False, True)):
        expected = _real_outcome(function, numbers)
        found = list(_modelled_outcomes(program, function, numbers, is_symbolic))
        if None not in found:
            outcomes = [each[:2] if each[0] == "raises" else each for each in found]
            is_right = any(_agree(expected, outcome) for outcome in outcomes)
            # An error that may be a refusal sends the function to be run untouched.
            is_refused = expected[0] == "raises" and found[0][0] == "raises" and found[0][2]
            assert is_right or is_refused, f"{line} on {numbers}: {found}, not {expected}"
            answered += 1
    assert answered >= 8, f"{line} is hardly ever modelled"


def lines(text):
    return [line.strip().replace(" \\n ", "\n") for line in text.strip().splitlines()]
