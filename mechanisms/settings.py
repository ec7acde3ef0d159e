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

MOST_BIDDERS = 64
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

    def updated(self, **changes: Any) -> Settings:
        """With these options checked and set. None leaves an option as it is."""
        for name in changes:
            one_of(name, [option.name for option in dataclasses.fields(self)], "option")
        given = {
            name: _checked(name, value) for name, value in changes.items() if value is not None
        }
        given["parameters"] = {**self.parameters, **given.get("parameters", {})}
        settings = dataclasses.replace(self, **given)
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
    """From 3, "2-4", "2,5" or a list."""
    counts: list[Any] = list(given) if isinstance(given, list | tuple | range) else [given]
    if isinstance(given, str):
        spans = [re.fullmatch(r"\s*(\d{1,4})(?:\s*-\s*(\d{1,4}))?\s*", s) for s in given.split(",")]
        if all(span and int(span[1]) <= int(span[2] or span[1]) for span in spans):
            counts = [n for s in spans if s for n in range(int(s[1]), int(s[2] or s[1]) + 1)]
    if not counts or not all(type(n) is int and 1 <= n <= MOST_BIDDERS for n in counts):
        raise InputError(
            f"bidders must be from 1 to {MOST_BIDDERS}, or a range such as 2-4, not {given!r}"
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
        case "payments":
            return one_of(value, ("myerson",), "kind of payments")
        case "ratio" | "supply" | "min_value" | "max_value" | "min_budget" | "max_budget":
            return _checked_number(name, to_real(value, name))
        case "ranked" | "whole" | "zero_budgets":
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


def _checked_number(name: str, number: Real) -> Real:
    if name != "ratio" and not is_algebraic(number):
        raise InputError(f"{name} must be a fraction or a sum of square roots, not {brief(number)}")
    least = 1 if name == "ratio" else 0
    if number < least or name == "supply" and not number:
        bound = "above 0" if name == "supply" else f"at least {least}"
        raise InputError(f"{name} must be {bound}, not {brief(number)}")
    return number
