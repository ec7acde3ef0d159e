"""States a claim in full, as a certificate records it."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from bidproof.exact import Real
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.settings import OPTIONS, Settings
from bidproof.properties.definition import Property

# Any other setting counts as part of the claim, and so does one that is added later.
_NO_PART_OF_A_PROOF = (
    *("bidders", "properties", "expect_refuted", "valuations"),
    *("validate", "closed_form", "vectorized"),
)
PROVED_SETTINGS = tuple(name for name in OPTIONS if name not in _NO_PART_OF_A_PROOF)


def statement(mechanism: Mechanism, prop: Property) -> dict[str, Any]:
    """The same in every process, so that it can be compared."""
    defaults, settings = Settings(), {}
    for name in PROVED_SETTINGS:
        value = getattr(mechanism.settings, name)
        always = name == "supply" or name == "budgets" and mechanism.has_budgets
        if name not in ("name", "parameters") and (always or value != getattr(defaults, name)):
            settings[name] = _shown(value)
    parameters = {**mechanism.signature.defaults, **mechanism.parameters}
    return {
        "mechanism": mechanism.name,
        "property": prop.name,
        "domain": str(mechanism.domain),
        "valuations": "linear",
        "settings": settings,
        "parameters": {name: _shown(value) for name, value in parameters.items()},
    }


def _shown(value: Any) -> str:
    if isinstance(value, Real):
        return value.exact or f"~{value.decimal()}"
    if isinstance(value, str | int | float | Fraction | Decimal | None):
        return str(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_shown, value))}]"
    if isinstance(value, set | frozenset):
        return f"{{{', '.join(sorted(map(_shown, value)))}}}"
    if isinstance(value, Mapping):
        pairs = sorted(f"{_shown(key)}: {_shown(item)}" for key, item in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, functools.partial):
        return f"{_shown(value.func)} with {_shown(value.args)} and {_shown(value.keywords)}"
    if hasattr(value, "tolist") and not isinstance(value, type):
        return _shown(value.tolist())
    return str(getattr(value, "__qualname__", f"a {type(value).__name__}"))
