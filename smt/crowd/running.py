"""Runs a mechanism on a crowd, and reads what it returns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields
from typing import Any

from bidproof.exact import Real, real
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.settings import Settings
from bidproof.mechanisms.signature import Signature
from bidproof.mechanisms.valuations import Linear
from bidproof.tracing.coins import FixedCoins
from bidproof.tracing.numpy_draws import styled
from bidproof.tracing.places import place as place_in_file
from bidproof.tracing.rng import Rng

from .endings import Crash, Open, Unsupported
from .line import Crowd, Place
from .python import lists
from .python.coins import Coins
from .python.columns import Column, Items, item_at, length_of
from .python.interpreter import Interpreter
from .python.machine import Closure
from .python.numbers import Num, number

_INPUTS = ("values", "valuations", "budgets", "rng")
# Any other setting, and any that is added later, must have its default. A proof for all real bids
# also covers those that are whole or meet a condition.
_SETTINGS = (
    *("name", "bidders", "properties", "expect_refuted", "ratio", "budgets", "payments", "ranked"),
    *("valuations", "supply", "supply_is_set", "zero_budgets", "min_value", "max_value"),
    *("min_budget", "max_budget", "whole", "condition", "parameters", "validate", "price"),
    *("closed_form", "vectorized"),
)


def why_out_of_reach(mechanism: Mechanism) -> str | None:
    """Only the market for one good is covered, with values of at least 0 and perhaps budgets."""
    settings, defaults = mechanism.settings, Settings()
    others = [f.name for f in fields(Settings) if f.name not in _SETTINGS]
    beyond = [name for name in mechanism.signature.inputs if name not in _INPUTS]
    beyond += [name for name in others if getattr(settings, name) != getattr(defaults, name)]
    if beyond:
        return f"a proof for any number of bidders does not cover `{beyond[0]}`"
    if not mechanism.market.is_plain or settings.min_value < 0:
        return "a proof for any number of bidders covers only one good, at values of at least 0"
    if type(styled(Rng(FixedCoins()), mechanism.signature.declared_rng)) is not Rng:
        return "a proof for any number of bidders does not cover numpy's generators"
    return None


class CrowdOutcome:
    """One run. A share or a payment is worked out when it is read."""

    def __init__(self, mechanism: Mechanism, crowd: Crowd, is_careful: bool = False) -> None:
        self._crowd, self._function = crowd, mechanism.function
        machine = Interpreter(crowd, is_careful, mechanism.settings.whole)
        self._lists = self._blaming_it(lambda: _read(mechanism, machine))
        self.has_payments = len(self._lists) == 2 and not mechanism.myerson

    def share(self, place: Place) -> Any:
        return self._blaming_it(lambda: self._entry(self._lists[0], place))

    def payment(self, place: Place) -> Any:
        return self._blaming_it(lambda: self._entry(self._lists[1], place))

    def _entry(self, items: Items, place: Place) -> Any:
        entry = item_at(self._crowd, items, self._crowd.index(place))
        if isinstance(entry, bool):
            raise Unsupported("a truth value as a share or a payment")
        return number(entry).value

    def _blaming_it(self, work: Callable[[], Any]) -> Any:
        try:
            return work()
        except (Unsupported, Crash) as doubt:
            if doubt.place is None and (code := getattr(self._function, "__code__", None)):
                doubt.place = place_in_file(code.co_filename, code.co_firstlineno)
            raise


def _read(mechanism: Mechanism, machine: Interpreter) -> list[Items]:
    result = _called(mechanism, machine, mechanism.signature)
    rows = machine.sequence(result)
    columns = [rows]
    if isinstance(rows, tuple) and len(rows) == 2 and any(map(lists.kind_of, rows)):
        if not all(map(lists.kind_of, rows)):
            raise Crash("return something else in the place of a list")
        columns = [machine.sequence(row) for row in rows]
    if not mechanism.myerson and mechanism.returns_payments is not (len(columns) == 2):
        raise Crash("return payments on some profiles and none on others")
    if any(length_of(column) != machine.crowd.size for column in columns):
        raise Crash("return a list of the wrong length")
    return columns


def _called(mechanism: Mechanism, machine: Interpreter, signature: Signature) -> Any:
    crowd, function = machine.crowd, machine.entered(signature.function)
    if not isinstance(function, Closure):
        raise Unsupported("anything but a plain function")
    items: dict[str, Callable[[Place], Any]] = {
        "values": lambda place: Num(crowd.value(place), is_bid=True),
        "budgets": lambda place: Num(crowd.budget(place), is_bid=True),
        "valuations": lambda place: Linear(crowd.value(place)),
    }
    arguments = {
        name: Coins() if name == "rng" else machine.box(Column.of_all(crowd, items[name]))
        for name in signature.inputs
    }
    for name, value in mechanism.parameters.items():
        if name in signature.defaults:
            machine.entered(signature.defaults[name])  # What is set takes the type of the default.
            arguments[name] = Num(value) if isinstance(value, Real) else machine.entered(value)
    positional = [
        arguments.pop(name) if name in arguments else machine.entered(signature.defaults[name])
        for name in signature.positional
    ]
    return machine.call(function, *positional, **arguments)


def hinted_price(mechanism: Mechanism, crowd: Crowd) -> Any:
    """Nothing trusts it: any number of at least 0 will do."""
    assert mechanism.settings.price is not None
    signature = mechanism.signature.of_helper(mechanism.settings.price, mechanism.parameters)
    price = number(_called(mechanism, Interpreter(crowd, is_careful=False), signature)).value
    if price < 0:
        raise Open("the hinted price may be below 0")
    return real(0) + price
