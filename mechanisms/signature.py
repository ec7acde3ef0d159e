"""Hands a function the inputs that it names, and reads what it returns."""

from __future__ import annotations

import inspect
import reprlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bidproof.exact import InputError, Real, to_real
from bidproof.exact.number import Boxed, Number
from bidproof.exact.real import Rational, as_number
from bidproof.tracing.coins import require_settled
from bidproof.tracing.values.base import Model

from .bids import IllDefined
from .settings import one_of

INPUTS = ("values", "valuations", "budgets", "rng")


@dataclass(frozen=True)
class Signature:
    function: Callable[..., Any]
    inputs: tuple[str, ...]
    positional: tuple[str, ...]
    defaults: Mapping[str, Any]
    declared_rng: str = ""  # The default and the annotation of `rng`, as text.

    @staticmethod
    def of(function: Callable[..., Any], needs_bids: bool = True) -> Signature:
        name = getattr(function, "__name__", type(function).__name__)
        try:
            parameters = list(inspect.signature(function).parameters.values())
        except (TypeError, ValueError):
            raise InputError(f"{name} is no function whose parameters can be read") from None
        named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
        inputs = tuple(p.name for p in named if p.name in INPUTS)
        foreign = [p.name for p in named if p.name not in INPUTS and p.default is p.empty]
        if foreign or needs_bids and not {"values", "valuations"} & {*inputs}:
            raise InputError(_adapter_advice(name, [p.name for p in named if p.default is p.empty]))
        if bound := sorted({*getattr(function, "keywords", ())} & {*INPUTS}):
            raise InputError(f"`{bound[0]}` is bound by the partial, but bidproof has to supply it")
        # A wrapper shows the inner function's parameters, but may hand on only positional ones.
        own = inspect.signature(function, follow_wrapped=False).parameters.values()
        by_position = hasattr(function, "__wrapped__") and any(
            p.kind is p.VAR_POSITIONAL for p in own
        )
        leading = [p for p in named if p.kind is not p.KEYWORD_ONLY] if by_position else []
        return Signature(
            function,
            inputs,
            tuple(p.name for p in named if p.kind is p.POSITIONAL_ONLY or p in leading),
            {p.name: p.default for p in named if p.name not in INPUTS},
            "".join(f"{p.default} {p.annotation}" for p in named if p.name == "rng"),
        )

    def call(self, inputs: Mapping[str, Any], parameters: Mapping[str, Any]) -> Any:
        arguments = {name: inputs[name] for name in self.inputs}
        arguments |= {name: value for name, value in parameters.items() if name in self.defaults}
        leading = [arguments.pop(name, self.defaults.get(name)) for name in self.positional]
        return self.function(*leading, **arguments)

    def typed(self, parameters: Mapping[str, Any]) -> dict[str, Any]:
        """Parameters from text or floats, as the kind of thing that their defaults are."""
        return {
            one_of(name, self.defaults, "parameter"): _like(self.defaults[name], value, name)
            for name, value in parameters.items()
        }


def _like(default: Any, value: Any, name: str) -> Any:
    if isinstance(default, bool):
        return one_of(str(value).lower(), ("true", "false"), f"value for {name}") == "true"
    if isinstance(default, list | tuple) and isinstance(value, str):
        example = default[0] if default else None
        return [_like(example, part.strip(), name) for part in value.strip("[]()").split(",")]
    if isinstance(default, str):
        return value
    if default is not None and as_number(default) is None:
        if isinstance(value, str):
            raise InputError(f"{name} is a {type(default).__name__}, which cannot be set from text")
        return value
    if not isinstance(value, str) and as_number(value) is None:
        return value
    number = to_real(value, name)
    is_count = isinstance(default, int) and isinstance(number, Rational) and number.is_integer()
    return int(number) if is_count else number


def _adapter_advice(name: str, required: list[str]) -> str:
    foreign = [f"`{p}`" for p in required if p not in INPUTS]
    problem = f"requires {', '.join(foreign)}" if foreign else "has no `values` parameter"
    if required[:1] == ["self"]:
        name, required = f"instance.{name}", required[1:]
    passed = [
        f"{p}={p}"
        if p in INPUTS
        else f"{p}={'values' if k == 0 and 'values' not in required else '...'}"
        for k, p in enumerate(required)
    ]
    taken = ["values", *(p for p in required if p in INPUTS[2:])]
    return (
        f"{name} {problem}, but bidproof passes only `values` or `valuations`, `budgets` and "
        "`rng`. Check an adapter instead:\n\n"
        f"    def adapter({', '.join(taken)}):\n"
        f"        allocation, payments = {name}({', '.join(passed)})\n"
        "        return allocation, payments"
    )


def read_result(result: Any, count: int) -> tuple[list[Any], list[Any] | None]:
    """The allocation and the payments, if there are any, still as the function wrote them."""
    rows = _listed(result)
    if rows is None:
        raise IllDefined(f"returns {_shown(result)}, not (allocation, payments) or an allocation")
    if len(rows) == 2 and any(isinstance(row, Mapping) or _listed(row) is not None for row in rows):
        return _column(rows[0], "shares", count), _column(rows[1], "payments", count)
    return _column(rows, "shares", count), None


def finite_numbers(column: list[Any], kind: str) -> list[Real]:
    numbers: list[Any] = []
    for bidder, entry in enumerate(column, 1):
        number = as_number(entry)
        if number is None:
            raise IllDefined(f"returns {_shown(entry)} as the {kind} of bidder {bidder}")
        require_settled(number)
        numbers.append(number)
    return numbers


def _column(given: Any, kind: str, count: int) -> list[Any]:
    column = _listed(given)
    if isinstance(given, Mapping) and (column is None or len(column) != count):
        raise IllDefined(f"returns {kind} in a dict whose keys are not just 0 to {count - 1}")
    if column is None:
        raise IllDefined(f"returns {_shown(given)} in place of a list of {kind}")
    if len(column) != count:
        raise IllDefined(f"returns {len(column)} {kind} for {count} bidder{'s' * (count != 1)}")
    return column


def _listed(given: Any) -> list[Any] | None:
    if isinstance(given, Number | Boxed | str | bytes):
        return None
    if isinstance(given, Mapping):
        keyed_by_bidder = all(i in given for i in range(len(given)))
        return [given[i] for i in range(len(given))] if keyed_by_bidder else None
    is_array = getattr(given, "ndim", 0) > 0
    return list(given) if is_array or isinstance(given, Sequence) else None


def _shown(given: Any) -> str:
    if isinstance(given, Number):
        return "a single number"
    if isinstance(given, Boxed):
        number = Number._coerce(given)
        return repr(number) if type(number) is float else "a single number"
    if given is None or isinstance(given, str | int | float):
        return reprlib.repr(given)
    return f"a {(given._real_type() if isinstance(given, Model) else type(given)).__name__}"
