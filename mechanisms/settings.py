"""What a mechanism declares about itself: its domain, its claims and its hints."""

from __future__ import annotations

import dataclasses
import difflib
import functools
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar, overload

from bidproof.exact import InputError, Real, brief, real, to_real
from bidproof.exact.surds import is_algebraic

from .counts import AndUp
from .spans import spans

MOST_BIDDERS = 64
MOST_GOODS = 12
# Each class contains those before it, except that `units` stands alone.
VALUATION_CLASSES = ("linear", "concave", "subadditive", "arbitrary", "non-monotone", "units")

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Settings:
    """The options of `@bidproof.mechanism`, which docs/reference.md describes."""

    name: str | None = None
    bidders: tuple[int, ...] = (2, 3)
    properties: tuple[Any, ...] | None = None
    expect_refuted: tuple[str, ...] = ()
    ratio: Real | None = None
    budgets: str = "public"
    payments: str | None = None
    ranked: bool = False
    valuations: tuple[str, ...] = VALUATION_CLASSES[:4]
    supply: Real = real(1)
    zero_budgets: bool = False
    min_value: Real = real(0)
    max_value: Real | None = None
    min_budget: Real = real(0)
    max_budget: Real | None = None
    whole: bool = False
    condition: Callable[..., Any] | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    validate: Callable[..., Any] | None = None
    price: Callable[..., Any] | None = None
    closed_form: Callable[..., Any] | None = None
    vectorized: Callable[..., Any] | None = None
    quantities: str | None = None
    unit_demand: bool = False
    sellers: int | None = None
    for_all: tuple[str, ...] = ()  # Each as NAME or NAME=LOW..HIGH.
    for_each: tuple[str, ...] = ()
    slots: tuple[Real, ...] = ()  # The best first.
    goods: int | None = None
    supply_is_set: bool = False  # No option: it follows from `supply`.

    def updated(self, **changes: Any) -> Settings:
        """With these options checked and set. None leaves an option as it is."""
        for name in changes:
            one_of(name, OPTIONS, "option")
        given = {
            name: _checked(name, value) for name, value in changes.items() if value is not None
        }
        given["supply_is_set"] = self.supply_is_set or "supply" in given
        settings = dataclasses.replace(self, **given | self._parameters_with(given))
        for low, high in (("min_value", "max_value"), ("min_budget", "max_budget")):
            if getattr(settings, high) is not None and getattr(settings, low) > getattr(
                settings, high
            ):
                raise InputError(f"{low} is above {high}")
        if settings.payments == "myerson" and (settings.whole or settings.condition):
            raise InputError(
                "Myerson payments integrate over every lower value, "
                "so they cannot go with `whole` or `condition`"
            )
        return settings

    def _parameters_with(self, given: dict[str, Any]) -> dict[str, Any]:
        """A parameter is set, or ranged over in one way. What is given now overrides the rest."""
        ranged = {
            kind: {span.name: str(span) for span in spans(given.get(kind, ()), kind)}
            for kind in ("for_all", "for_each")
        }
        fixed = {*given.get("parameters", {}), *given.keys() & {"supply"}}
        named = [*fixed, *ranged["for_all"], *ranged["for_each"]]
        for name in named:
            if named.count(name) > 1:
                raise InputError(f"{name} is given twice; set it, or name it in one range")
        kept = {name: value for name, value in self.parameters.items() if name not in named}
        if "supply" in self.parameters and "supply" in fixed:
            kept["supply"] = self.parameters["supply"]
        merged: dict[str, Any] = {"parameters": kept | dict(given.get("parameters", {}))}
        for kind, new in ranged.items():
            old = (str(span) for span in spans(getattr(self, kind), kind) if span.name not in named)
            merged[kind] = (*old, *new.values())
        return merged


OPTIONS = tuple(f.name for f in dataclasses.fields(Settings) if f.name != "supply_is_set")


@overload
def mechanism(function: F, /, **options: Any) -> F: ...
@overload
def mechanism(**options: Any) -> Callable[[F], F]: ...
def mechanism(function: Any = None, /, **options: Any) -> Any:
    """Records settings and claims on a function, which stays callable as it was."""

    def declare(decorated: F) -> F:
        if not callable(decorated):
            raise InputError(f"@mechanism takes keyword options only, not {decorated!r}")
        decorated.__bidproof__ = declared(decorated).updated(**options)  # type: ignore[attr-defined]
        return decorated

    return declare if function is None else declare(function)


def declared(function: object) -> Settings:
    settings = getattr(function, "__bidproof__", None)
    if isinstance(settings, Settings):
        return settings
    return declared(function.func) if isinstance(function, functools.partial) else Settings()


def one_of(given: Any, known: Iterable[str], kind: str) -> str:
    """Refuses an unknown name, and lists the near matches."""
    names = list(known)
    if given in names:
        return str(given)
    near = difflib.get_close_matches(str(given), names, n=3, cutoff=0.6)
    near += [
        name for name in names if name not in near and str(given).lower() in re.split("[-_]", name)
    ]
    hint = f"did you mean {' or '.join(near)}?" if near else f"choose from: {', '.join(names)}"
    raise InputError(f"unknown {kind} {given!r}; {hint}" if names else f"unknown {kind} {given!r}")


def bidder_counts(given: Any) -> tuple[int, ...]:
    """From 3, "2-4", "2,5" or a list. The last may be open, as in "2+" and "1-3,4+"."""
    parts = given.split(",") if isinstance(given, str) else given
    *fixed, last = parts if isinstance(parts, list | tuple) and parts else [given]
    least = re.fullmatch(r"\s*(\d{1,4})\+\s*", str(last))
    if least and 1 <= int(least[1]) <= MOST_BIDDERS:
        rest = ",".join(fixed) if isinstance(given, str) else fixed
        return *(bidder_counts(rest) if fixed else ()), AndUp(least[1])
    counts: list[Any] = list(given) if isinstance(given, list | tuple | range) else [given]
    if isinstance(given, str):
        spans = [re.fullmatch(r"\s*(\d{1,4})(?:\s*-\s*(\d{1,4}))?\s*", s) for s in given.split(",")]
        if all(span and int(span[1]) <= int(span[2] or span[1]) for span in spans):
            counts = [n for s in spans if s for n in range(int(s[1]), int(s[2] or s[1]) + 1)]
    if not counts or not all(type(n) is int and 1 <= n <= MOST_BIDDERS for n in counts):
        raise InputError(
            f"bidders must be from 1 to {MOST_BIDDERS}, or a range such as 2-4 or 2+, not {given!r}"
        )
    return tuple(sorted(set(counts)))


def _checked(name: str, value: Any) -> Any:
    listed = tuple(value) if isinstance(value, list | tuple | set) else (value,)
    match name:
        case "bidders":
            return bidder_counts(value)
        case "properties" | "expect_refuted":
            return listed
        case "valuations":
            return tuple(one_of(kind, VALUATION_CLASSES, "class of valuations") for kind in listed)
        case "budgets":
            return one_of(value, ("public", "private"), "kind of budgets")
        case "quantities":
            return one_of(value, ("public", "private"), "kind of quantities")
        case "for_all" | "for_each":
            return tuple(map(str, spans(value, name)))
        case "slots":
            return _slots(value.split(",") if isinstance(value, str) else listed)
        case "sellers" | "goods":
            most = MOST_BIDDERS if name == "sellers" else MOST_GOODS
            expected = f"a whole number from 1 to {most}"
            fits = type(value) is int and 1 <= value <= most
        case "payments":
            return one_of(value, ("myerson",), "kind of payments")
        case "ratio" | "supply" | "min_value" | "max_value" | "min_budget" | "max_budget":
            return _checked_number(name, to_real(value, name))
        case "ranked" | "whole" | "zero_budgets" | "unit_demand":
            expected, fits = "True or False", isinstance(value, bool)
        case "name":
            expected, fits = "text", isinstance(value, str)
        case "parameters":
            expected, fits = "a dict", isinstance(value, Mapping)
        case _:
            expected, fits = "a function", callable(value)
    if not fits:
        raise InputError(f"{name} must be {expected}, not {value!r}")
    return value


def _slots(given: Iterable[Any]) -> tuple[Real, ...]:
    clicks = [_checked_number("a slot", to_real(slot, "a slot")) for slot in given]
    if not any(clicks):
        raise InputError("slots must list the clicks of each slot, some above 0, as in 5,3,1")
    return tuple(sorted(clicks, reverse=True))


def _checked_number(name: str, number: Real) -> Real:
    if name != "ratio" and not is_algebraic(number):
        raise InputError(f"{name} must be a fraction or a sum of square roots, not {brief(number)}")
    if name in ("min_value", "max_value"):
        return number
    least = 1 if name == "ratio" else 0
    if number < least or name == "supply" and not number:
        bound = "above 0" if name == "supply" else f"at least {least}"
        raise InputError(f"{name} must be {bound}, not {brief(number)}")
    return number
