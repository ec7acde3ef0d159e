"""Hands a function the inputs that it names, and reads what it returns."""

from __future__ import annotations

import inspect
import reprlib
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bidproof.exact import InputError, Real, to_real
from bidproof.exact.number import Boxed, Number
from bidproof.exact.real import Rational, as_number
from bidproof.tracing.coins import require_settled
from bidproof.tracing.values.base import Model

from .bids import Bundle, IllDefined, Profile, WrongShape
from .settings import Settings, one_of
from .spans import spans

INPUTS = ("values", "valuations", "budgets", "rng")
# These are inputs only where they have no default.
MARKET_INPUTS = ("quantities", "costs", "capacities")
# A parameter of this name and without a default gets the setting.
HANDED_SETTINGS = ("supply", "slots")


@dataclass(frozen=True)
class Signature:
    function: Callable[..., Any]
    inputs: tuple[str, ...]
    positional: tuple[str, ...]
    defaults: Mapping[str, Any]  # Of the fixed parameters. None for one that has no default.
    required: tuple[str, ...]  # The parameters without a default.
    declared_rng: str = ""  # The default and the annotation of `rng`, as text.

    @staticmethod
    def of(function: Callable[..., Any], settings: Settings) -> Signature:
        """Of a mechanism."""
        name, named = _name_of(function), _named_parameters(function)
        required = [p.name for p in named if p.default is p.empty]
        supplied = {*INPUTS, *(each for each in MARKET_INPUTS if each in required)}
        supplied |= {"quantities", "capacities"} if settings.quantities else set()
        for kind in ("for_all", "for_each"):
            lists = INPUTS if kind == "for_each" else supplied
            free = [p.name for p in named if p.name not in lists]
            for span in spans(getattr(settings, kind), kind):
                supplied.add(_ranged(span.name, free, f"--{kind.replace('_', '-')}", name))
        fixed = {*settings.parameters, *(s for s in HANDED_SETTINGS if getattr(settings, s))}
        signature = Signature._of(function, supplied, fixed)
        if not {"values", "valuations", "costs"} & {*signature.inputs}:
            raise InputError(_adapter_advice(name, required, supplied | fixed))
        return signature

    def of_helper(self, function: Callable[..., Any], fixed: Collection[str]) -> Signature:
        """Of a function that is called beside this one, such as the domain's condition."""
        return Signature._of(function, {*INPUTS, *self.inputs}, fixed)

    @staticmethod
    def _of(function: Callable[..., Any], supplied: set[str], fixed: Collection[str]) -> Signature:
        named = _named_parameters(function)
        inputs = tuple(p.name for p in named if p.name in supplied)
        required = [p.name for p in named if p.default is p.empty]
        if {*required} - supplied - {*fixed}:
            raise InputError(_adapter_advice(_name_of(function), required, {*supplied, *fixed}))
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
            {
                p.name: None if p.default is p.empty else p.default
                for p in named
                if p.name not in supplied
            },
            tuple(required),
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


def _name_of(function: Callable[..., Any]) -> str:
    return getattr(function, "__name__", type(function).__name__)


def _named_parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        name = _name_of(function)
        raise InputError(f"{name} is no function whose parameters can be read") from None
    return [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]


def _ranged(parameter: str, free: list[str], flag: str, name: str) -> str:
    if parameter in free:
        return parameter
    if flag == "--for-all" and parameter in ("quantities", "capacities"):
        raise InputError(f"{parameter} is a list; bound it with --for-each {parameter}=1..5")
    fitting = f"choose from: {', '.join(free)}" if free else "add one, as in `reserve`"
    rule = "it must name a parameter that is no bid"
    raise InputError(f"{flag} {parameter} does not fit {name}: {rule}; {fitting}")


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


def _adapter_advice(name: str, required: list[str], supplied: set[str]) -> str:
    unknown = [p for p in required if p not in supplied]
    foreign = [f"`{p}`" for p in unknown]
    if unknown and {"values", "valuations", "costs"} & {*required} and required[0] != "self":
        first = unknown[0]
        flags = "--slots 5,3,1" if first == "slots" else f"--set {first}=10 or --for-all {first}"
        each = "" if first in ("slots", "purse") else f", or --for-each {first} for a list"
        ways = f"Pass {flags}{each}. Or check"
    else:
        ways = "Check"
    problem = f"requires {', '.join(foreign)}" if foreign else "has no `values` parameter"
    if required[:1] == ["self"]:
        name, required = f"instance.{name}", required[1:]
    has_bids = bool({"values", "costs"} & {*required})
    passed = [
        f"{p}={p}" if p in supplied else f"{p}={'...' if k or has_bids else 'values'}"
        for k, p in enumerate(required)
    ]
    taken = [p for p in required if p in supplied and p != "valuations"]
    taken = taken if has_bids else ["values", *taken]
    return (
        f"{name} {problem}, but bidproof passes only `values` or `valuations`, `budgets`, "
        f"`quantities`, `costs`, `capacities` and `rng`. {ways} an adapter instead:\n\n"
        f"    def adapter({', '.join(taken)}):\n"
        f"        allocation, payments = {name}({', '.join(passed)})\n"
        "        return allocation, payments"
    )


def read_result(
    result: Any, profile: Profile, goods: int | None = None
) -> tuple[list[Any], list[Any] | None]:
    """The allocation and the payments, if there are any, still as the function wrote them."""
    rows = _listed(result)
    if rows is None:
        raise IllDefined(f"returns {_shown(result)}, not (allocation, payments) or an allocation")
    if len(rows) == 2 and _is_pair(rows, goods):
        return _column(rows[0], "shares", profile), _column(rows[1], "payments", profile)
    return _column(rows, "shares", profile), None


def _is_pair(rows: list[Any], goods: int | None) -> bool:
    """Otherwise they are the shares of two bidders."""
    if goods is not None:
        return any(_listed(share) is not None for share in _listed(rows[0]) or ())
    return any(isinstance(row, Mapping) or _listed(row) is not None for row in rows)


def finite_numbers(column: list[Any], kind: str) -> list[Real]:
    return [_finite(entry, kind, bidder) for bidder, entry in enumerate(column, 1)]


def bundles(column: list[Any], goods: int) -> list[Any]:
    found = []
    for bidder, entry in enumerate(column, 1):
        share = _listed(entry)
        if share is None or len(share) != goods:
            what = _shown(entry) if share is None else f"a list of {len(share)}"
            raise WrongShape(
                f"returns {what} as the share of bidder {bidder}; with --goods {goods}, "
                f"allocation[i] is a list of {goods}, an amount of each good"
            )
        found.append(Bundle(_finite(amount, "share", bidder) for amount in share))
    return found


def _finite(entry: Any, kind: str, bidder: int) -> Any:
    number = as_number(entry)
    if number is None:
        raise IllDefined(f"returns {_shown(entry)} as the {kind} of bidder {bidder}")
    require_settled(number)
    return number


def _column(given: Any, kind: str, profile: Profile) -> list[Any]:
    column, count = _listed(given), len(profile)
    if isinstance(given, Mapping) and (column is None or len(column) != count):
        raise IllDefined(f"returns {kind} in a dict whose keys are not just 0 to {count - 1}")
    if column is None:
        raise IllDefined(f"returns {_shown(given)} in place of a list of {kind}")
    if len(column) != count:
        raise WrongShape(f"returns {len(column)} {kind} for {_crowd(profile)}")
    return column


def _crowd(profile: Profile) -> str:
    def counted(count: int, noun: str) -> str:
        return f"1 {noun}" if count == 1 else f"{count} {noun}s"

    buyers, sellers = profile.sides.count(False), profile.sides.count(True)
    if not buyers or not sellers:
        return counted(len(profile), "seller" if sellers else "bidder")
    return (
        f"{counted(buyers, 'buyer')} and {counted(sellers, 'seller')}; "
        f"each list must hold {len(profile)}, the buyers and then the sellers"
    )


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
