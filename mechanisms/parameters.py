"""The parameters of a mechanism that are no bids: those that are set, and those ranged over."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from bidproof.exact import InputError, real

from .domain import Domain
from .settings import Settings
from .signature import HANDED_SETTINGS, Signature
from .spans import spans


def fixed_parameters(name: str, signature: Signature, settings: Settings) -> dict[str, Any]:
    """Those that are set, and the settings that the function asks for by name."""
    parameters = signature.typed(settings.parameters)
    for setting in HANDED_SETTINGS:
        if setting in signature.required and setting not in signature.inputs:
            if setting in parameters:
                raise InputError(f"{name} gets `{setting}` from --{setting}, and not from --set")
            given = getattr(settings, setting)
            parameters[setting] = list(given) if isinstance(given, tuple) else given
    return parameters


def market_inputs(signature: Signature, settings: Settings) -> set[str]:
    """The inputs that mean something to a market. Most of those ranged over are mere numbers."""
    lists = {span.name for span in spans(settings.for_each, "for_each")}
    numbers = {span.name for span in spans(settings.for_all, "for_all")}
    if "costs" in lists and "values" not in signature.inputs:
        raise InputError("costs are bids, so --for-each does not fit them; use --max-value")
    if "purse" in lists and "values" not in signature.inputs and "costs" in signature.inputs:
        raise InputError("the purse is one number, so --for-each does not fit it; use --for-all")
    amounts = {"quantities", "capacities"}
    if not settings.quantities:
        amounts &= {*signature.required}
    return {*signature.inputs} - (lists - amounts) - (numbers - {"supply", "purse"})


def validate_with(
    validate: Callable[..., Any], fixed: dict[str, Any], settings: Settings, domain: Domain
) -> None:
    """Lets its ValueError through. A parameter that is ranged over is tried at both ends."""
    lowest: dict[str, Any] = {}
    highest: dict[str, Any] = {}
    for span in spans((*settings.for_all, *settings.for_each), "a range"):
        part = domain.parts[span.name]
        low = part.allowed.nearest(real(1 if part.allowed.open_below else 0))
        high = low if span.high is None else span.high
        is_list = part not in domain.public
        lowest[span.name], highest[span.name] = ([low], [high]) if is_list else (low, high)
    validate(**fixed, **lowest)
    if highest:
        validate(**fixed, **highest)
