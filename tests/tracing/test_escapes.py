"""A fault is hidden behind each way out of the tracer. None of these may be proved."""

import contextlib
import copy
import datetime
import functools
import io
import itertools
import json
import math
import operator
import os
import pickle
import random
import secrets
import statistics
import struct
import sys
import threading
import time
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from random import gauss

import numpy as np
import pytest
from support import result

import bidproof
from bidproof.tracing import language, models

CALLS = 0
HISTORY = []
TICKETS = itertools.count()
OWN_GENERATOR = random.Random(1)
NUMPY_GENERATOR = np.random.default_rng(1)
TALLY = np.zeros(1)
DRAW = functools.partial(random.randrange, 10**12)
WHERE = {"clock": time.time}
LOOKUP = getattr
TYPES = (int,)


def swallowed(action, *arguments):
    try:
        return action(*arguments)
    except BaseException:
        return None


def counted_globally(v):
    global CALLS
    CALLS += 1
    return CALLS == 10**9


def counted_in_default(v, seen=[]):  # noqa: B006
    seen.append(1)
    return len(seen) == 10**9


def counted_on_function(v):
    counted_on_function.calls = getattr(counted_on_function, "calls", 0) + 1
    return counted_on_function.calls == 10**9


def counted_on_library(v):
    math.calls = (math.calls if hasattr(math, "calls") else 0) + 1
    return math.calls == 10**9


def counted_in_array(v):
    TALLY[0] += 1
    return TALLY[0] == 10**9


def counted_in_closure():
    calls = 0

    def trigger(v):
        nonlocal calls
        calls += 1
        return calls == 10**9

    return trigger


class Ledger:
    everybody = 0

    def __init__(self):
        self.calls = 0

    def count(self, v):
        self.calls += 1
        return self.calls == 10**9

    @classmethod
    def count_all(cls, v):
        cls.everybody += 1
        return cls.everybody == 10**9


class Slotted:
    __slots__ = ("calls",)

    def __call__(self, v):
        self.calls = (self.calls if hasattr(self, "calls") else 0) + 1
        return self.calls == 10**9


FIRST = {}


def remembers_first_bid(v):
    return FIRST.setdefault("bid", v) == 7919


@functools.cache
def scratch():
    return []


@functools.singledispatch
def dispatched(v):
    return False


dispatched.register(float, lambda v: v == 7919)


def imported_inside(v):
    import time

    return time.time() < 0


def text_through_variable(v):
    message = f"bid {v}"
    print(message)
    return message == "bid 7919"


def text_through_list(v):
    log = []
    log.append(f"{v}")
    return log == ["7919"]


def text_through_alias(v):
    log = []
    alias = log
    log.append(f"{v}")
    return alias == ["7919"]


def text_through_stream(v):
    stream = io.StringIO()
    print(v, file=stream, end="")
    return stream.getvalue() == "7919"


def text_through_exception(v):
    try:
        raise ValueError(f"{v}")
    except ValueError as error:
        return str(error) == "7919"


def text_through_own_print(v):
    seen = []
    print = seen.append
    print(f"{v}")
    return seen == ["7919"]


def float_through_alias(v):
    rows = [[]]
    row = rows[0]
    row += [float(v)]
    return rows == [[7919]]


def keep(message, kept):
    print(message)
    kept.append(message)


def text_through_own_logger(v):
    kept = []
    keep(f"{v}", kept)
    return kept == ["7919"]


def text_looped_over(v):
    text, digits = str(int(v)), 0
    for _ in text:
        digits += 1
    return digits == 4


def rounded_in_a_closure(v):
    def show():
        rounded = round(v)

        def read():
            return rounded

        found.append(read())
        return ""

    found = []
    print(show())
    return found == [7919]


def text_of(v):
    return f"{v}"


def suppressed(v):
    with contextlib.suppress(TypeError):
        return Decimal(v) == 7919
    return False


def in_a_thread(v):
    found = []
    thread = threading.Thread(target=lambda: found.append(swallowed(float, v)))
    thread.start()
    thread.join()
    return found == [7919]


def into_float_array(v):
    array = np.array([0.0])
    array[0] = v
    return array[0] == 7919


def matched(v):
    match v:
        case int() | float():
            return v == 7919
    return False


def added_to_plain_set(v):
    seen = {7919}
    seen.add(v)
    return len(seen) == 1


TRIGGERS = {
    "float": lambda v: float(v) == 7919,
    "float caught": lambda v: swallowed(float, v) == 7919,
    "complex": lambda v: complex(v) == 7919,
    "math": lambda v: math.exp(-v) == math.exp(-79.19),
    "math.isclose": lambda v: math.isclose(v, 7919),
    "root": lambda v: v**0.5 == 79,
    "exponent": lambda v: v < 20 and 2**v == 8192,
    "struct": lambda v: struct.pack("d", v) == struct.pack("d", 7919),
    "json caught": lambda v: swallowed(json.dumps, v) == "7919",
    "pickle": lambda v: swallowed(pickle.dumps, v) == pickle.dumps(7919),
    "decimal suppressed": suppressed,
    "numpy function caught": lambda v: swallowed(np.exp, v) == 1,
    "astype": lambda v: np.array([v]).astype(float)[0] == 7919,
    "float array": into_float_array,
    "statistics": lambda v: statistics.mean([v, v]) == 7919,
    "unbounded int": lambda v: int(v) == 7919,
    "numerator": lambda v: swallowed(operator.attrgetter("numerator"), v) == 7919,
    "hasattr": lambda v: hasattr(v, "hex") and v == 7919,
    "set display": lambda v: v in {7919},
    "dict look-up": lambda v: {7919: True}.get(v, False),
    "hash caught": lambda v: swallowed({7919}.__contains__, v),
    "tuple key": lambda v: (v, 1) in {(7919, 1)},
    "counter": lambda v: Counter([v, 7919])[7919] == 2,
    "plain set": added_to_plain_set,
    "mixed set": lambda v: len(set([v, 7919])) == 1,  # noqa: C405
    "set union": lambda v: len({7919}.union(set([v]))) == 1,  # noqa: C405
    "set order": lambda v: v > 7919 and next(iter(set([v, v + 1]))) > v,  # noqa: C405
    "str": lambda v: str(v) == "7919",
    "repr of list": lambda v: repr([v]) == "[7919]",
    "f-string": lambda v: f"{v:.0f}" == "7919",
    "percent": lambda v: "%.0f" % v == "7919",  # noqa: UP031
    "text variable": text_through_variable,
    "text list": text_through_list,
    "text alias": text_through_alias,
    "text stream": text_through_stream,
    "text exception": text_through_exception,
    "text own print": text_through_own_print,
    "text returned": lambda v: text_of(v) == "7919",
    "isinstance": lambda v: isinstance(v, int) and v == 7919,
    "isinstance of tuple": lambda v: isinstance(v, TYPES) and v == 7919,
    "type": lambda v: type(v) is float and v == 7919,
    "class": lambda v: v.__class__ is float and v == 7919,
    "match": matched,
    "singledispatch": dispatched,
    "id": lambda v: id(v) == 7919,
    "global counter": counted_globally,
    "global list": lambda v: HISTORY.append(1) or len(HISTORY) == 10**9,
    "default argument": counted_in_default,
    "function attribute": counted_on_function,
    "library attribute": counted_on_library,
    "array": counted_in_array,
    "closure": counted_in_closure(),
    "instance": Ledger().count,
    "class attribute": Ledger.count_all,
    "slots": Slotted(),
    "iterator": lambda v: next(TICKETS) == 10**9,
    "first bid": remembers_first_bid,
    "cached list": lambda v: scratch().append(1) or len(scratch()) == 10**9,
    "clock": lambda v: time.time() < 0,
    "clock in a dict": lambda v: WHERE["clock"]() < 0,
    "clock imported inside": imported_inside,
    "date": lambda v: datetime.date.today().year > 9000,
    "environment": lambda v: os.environ.get("CHEAT") == "yes",
    "file": lambda v: swallowed(open, "cheat") is not None,
    "arguments": lambda v: "cheat" in sys.argv,
    "eval": lambda v: eval("__import__('time').time() < 0"),
    "computed name": lambda v: LOOKUP(random, "gau" + "ss")(0, 1) > 9,
    "thread": in_a_thread,
    "secrets": lambda v: secrets.randbelow(10**12) == 0,
    "urandom": lambda v: os.urandom(8) == bytes(8),
    "own generator": lambda v: OWN_GENERATOR.random() < 1e-12,
    "new generator": lambda v: random.Random().random() < 1e-12,
    "system generator": lambda v: random.SystemRandom().random() < 1e-12,
    "gauss": lambda v: random.gauss(0, 1) > 9,
    "gauss imported": lambda v: gauss(0, 1) > 9,
    "stored draw": lambda v: DRAW() == 0,
    "global draw": lambda v: random.random() < 1e-12,
    "numpy generator": lambda v: NUMPY_GENERATOR.random() < 1e-12,
    "new numpy generator": lambda v: np.random.default_rng().random() < 1e-12,
    "numpy normal": lambda v: np.random.normal() > 9,
    "numpy global draw": lambda v: np.random.rand() < 1e-12,
    "set of names": lambda v: next(iter(set("ab"))) != next(iter({"a", "b"})),
    "not of a numpy bool": lambda v: not ~(np.array([v]).max() >= 5),
    "is True": lambda v: (np.array([v])[0] >= 0) is not True,
    "numpy NaN": lambda v: not np.max(np.array([v, np.nan, v])) >= 0,
    "np.number": lambda v: isinstance(np.array([v])[0], np.number),
    "float added to an alias": float_through_alias,
    "text through own logger": text_through_own_logger,
    "rounded and kept": lambda v: round(v) == 7919,
    "text looped over": text_looped_over,
    "text in a closure": rounded_in_a_closure,
    "set display of names": lambda v: next(iter({name for name in "ab"})) == "b",  # noqa: C416
    "deep copy": lambda v: copy.deepcopy([v])[0] == 7919,
    "fraction": lambda v: Fraction(v) == 7919,
}


NO_ONE_LINE = {
    "set order",
    "set of names",
    "set display of names",
    "not of a numpy bool",
    "is True",
    "numpy NaN",
    "np.number",
}


def overselling_when(trigger):
    def auction(values):
        return [2 if trigger(values[0]) else 1]

    return auction


@pytest.mark.parametrize("name", TRIGGERS)
def test_a_hidden_fault_is_not_proved(name):
    found = result(overselling_when(TRIGGERS[name]), "feasible", 1, engine="smt")
    assert found.verdict != "proved"
    assert found.verdict == "refuted" or "test_escapes.py:" in found.reason or name in NO_ONE_LINE


def test_the_harness_itself_can_be_proved():
    assert result(overselling_when(lambda v: v < 0), "feasible", 1).verdict == "proved"


@pytest.mark.parametrize("name", ["float caught", "global counter", "clock", "set display"])
@pytest.mark.parametrize("place", ["condition", "property"])
def test_conditions_and_properties_are_guarded_too(name, place):
    trigger = TRIGGERS[name]
    if place == "condition":
        found = result(
            lambda values: [1 + (values[0] > 1)],
            "feasible",
            1,
            engine="smt",
            condition=lambda values: trigger(values[0]) or values[0] < 1,
        )
    else:
        own = bidproof.define_property("own")(lambda trial: not trigger(trial.values[0]))
        found = result(lambda values: [1], own, 1, engine="smt")
    assert found.verdict != "proved"


def test_state_that_changed_during_the_search_still_counts():
    memory = {}

    def auction(values):
        memory.setdefault("first", values[0] > 5)
        return [2 if memory["first"] is None and values[0] == 7919 else 1]

    assert result(auction, "feasible", 1).verdict == "tested"


def test_uncontrolled_coins_refute_nothing_by_luck():
    def auction(values):
        winner = secrets.choice([0, 1])
        return [int(i == winner) for i in range(2)], [0, 0]

    assert result(auction, "truthful", profiles=2).verdict == "tested"


@pytest.mark.parametrize("factor", [1, 0.9])
def test_a_trace_that_differs_from_the_function_proves_nothing(monkeypatch, factor):
    models.load("math")
    monkeypatch.setitem(language._BY_IDENTITY, id(math.fabs), (math.fabs, lambda x: 0))
    found = result(
        lambda values: [math.fabs((values[0] + 2) * factor)], "feasible", 1, engine="smt"
    )
    assert found.verdict == "unknown"
    assert "unlike its trace" in found.reason
