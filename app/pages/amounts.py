"""Reads the numbers of a JSON result, and writes them for people."""

from __future__ import annotations

from decimal import ROUND_FLOOR, Context, Decimal
from typing import Any

from .markup import Html, shortened, tag

DIGITS = 6
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def decimal_of(number: Any) -> Decimal | None:
    """From `{"exact", "decimal"}` or a plain number."""
    text = number["decimal"] if isinstance(number, dict) else number
    return None if text is None else Decimal(str(text))


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISED)


def rounded(number: Decimal, digits: int = DIGITS) -> str:
    """With `≈` if digits were dropped. Whole units stay, up to a million million."""
    if number.is_infinite():
        return "−∞" if number < 0 else "∞"
    if not number:
        return "0"
    is_plain = -5 < number.adjusted() < 12
    kept = Context(max(digits, number.adjusted() + 1) if is_plain else digits).normalize(number)
    mantissa, _, exponent = f"{kept:e}".partition("e")
    text = f"{kept:,f}" if is_plain else f"{mantissa}×{power_of_ten(int(exponent))}"
    return "≈" * (kept != number) + text.replace("-", "−")


def figure_of(number: Any) -> Html:
    """A number for a table. Its exact form shows when pointed at."""
    size = decimal_of(number)
    if size is None:
        return Html("–")
    text = rounded(size)
    exact = number.get("exact") if isinstance(number, dict) else None
    if exact and text.startswith("≈") and len(exact) <= 5:
        return tag("span", exact.replace("-", "−"), title=text)
    return tag("span", text, title=shortened(exact or str(size), 200) if "≈" in text else None)


def percent(part: Decimal | None, whole: Decimal | None) -> str | None:
    """Rounded down, so that only the whole is 100%."""
    if part is None or not whole:
        return None
    share = Context(12).plus(100 * part / whole)  # Without the noise of floats.
    if 0 < share < Decimal("0.1"):
        return "<0.1%"
    if abs(share) >= 10**6:
        return f"{rounded(share)}%"
    return f"{share.quantize(Decimal('0.1'), ROUND_FLOOR).normalize():,f}%"
