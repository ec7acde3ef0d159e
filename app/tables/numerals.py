"""Reads amounts as people write them, into text that `exact.parse` reads."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

from bidproof.exact import InputError, parse

from .source import Typed

_CODES = "USD EUR GBP CHF JPY CNY CAD AUD NZD SEK NOK DKK PLN CZK HUF INR BRL RUB KRW MXN ZAR"
_SIGN = "[$¢£¤¥\u20a0-\u20c0]"
CURRENCY = (
    rf"(?:[A-Z]{{1,2}})?{_SIGN}|{'|'.join(_CODES.split())}|S?Fr\.?|kr\.?|zł|Kč|Ft|Rs\.?|円|元"
)
_MONEY = re.compile(rf"([-+]?) ?(?:({CURRENCY}) ?)?(.*?)(?: ?({CURRENCY}))?", re.DOTALL)
_CODE_OF = {"$": "USD", "US$": "USD", "€": "EUR", "£": "GBP", "Fr.": "CHF", "Fr": "CHF"}
_FRACTION = re.compile(r"(?:(\d+) )?(\d+) ?/ ?(\d+)")
_FORMULA = re.compile(r"sqrt|log|phi|φ")
# Thousands come in threes, or as in India. The groups' separator is used throughout.
_DECIMAL = (
    r"(?=.?\d)(?:[1-9]\d{0,2}([OTHER _'])\d{3}(?:\1\d{3})*|[1-9]\d?(?:OTHER\d\d)+OTHER\d{3}|\d*)"
    r"(?:MARK\d*)?(?:[eE][-+]?\d+)?"
)
_DECIMALS = {
    mark: re.compile(_DECIMAL.replace("MARK", re.escape(mark)).replace("OTHER", re.escape(other)))
    for mark, other in ((".", ","), (",", "."))
}
_LOOKALIKES = str.maketrans(
    "−–’ʼ⁄，．／＋－＄￥￡٫٬", "--''/,./+-$¥£.'", "\u200b\u200e\u200f\ufeff"
)
MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Amount:
    """A cell's number for each decimal mark under which it has one."""

    readings: dict[str, str]
    currency: str | None = None

    @property
    def evidence(self) -> str | None:
        """The decimal mark, if the cell gives it away."""
        return next(iter(self.readings)) if len(self.readings) == 1 else None


def amount_of(cell: str, signed: bool = False) -> Amount:
    """Raises InputError with what is wrong, to follow the cell's content."""
    if isinstance(cell, Typed):
        return Amount(dict.fromkeys(".,", _checked(str(cell), signed)))
    text = _ascii(cell)
    sign, before, body, after = _MONEY.fullmatch(text).groups()  # type: ignore[union-attr]
    if not sign and body[:1] in ("+", "-"):
        sign, body = body[0], body[1:]
    currency = before or after
    if _FORMULA.search(body):
        readings = dict.fromkeys(".,", body)
    elif fraction := _FRACTION.fullmatch(body):
        whole, top, bottom = fraction.groups()
        number = f"({whole} + {top}/{bottom})" if whole else f"{top}/{bottom}"
        readings = dict.fromkeys(".,", number)
    else:
        body = re.sub(r"(?<=\d[.,])--?$", "00", body)  # 12.- is twelve francs.
        readings = {
            mark: re.sub(rf"[^\deE+\-\{mark}]", "", body).replace(",", ".")
            for mark, pattern in _DECIMALS.items()
            if pattern.fullmatch(body)
        }
    if not readings:
        bracketed = re.fullmatch(r"\([^-+*/()]*\d[^-+*/()]*\)|.*\d-", body)
        if bracketed and signed:
            raise InputError("needs a minus sign in front, if it is negative")
        raise InputError("is negative" if bracketed else "is not a number")
    checked = {mark: _checked(sign.strip("+") + text, signed) for mark, text in readings.items()}
    return Amount(checked, _CODE_OF.get(currency, currency))


def _ascii(cell: str) -> str:
    """Not NFKC, which makes 102 of 10² and 11/2 of 1½."""
    if not cell.isascii():
        cell = re.sub("[¼-¾⅐-⅞]", lambda f: " " + unicodedata.normalize("NFKC", f[0]), cell)
        cell = re.sub(r"\d", lambda digit: str(int(digit[0])), cell).translate(_LOOKALIKES)
    # Spreadsheets keep a number as text with 'x or ="x".
    return re.sub(r"""^'|^="(.*)"$""", r"\1", " ".join(cell.split()))


def _checked(text: str, signed: bool) -> str:
    if re.fullmatch(r"[0-9]{1,100}\.?[0-9]{0,100}", text):
        return text
    try:
        number = parse(text)
    except InputError as error:
        _, cannot, why = str(error).rpartition("': ")
        raise InputError(f"cannot be used: {why}" if cannot else "is not a number") from None
    if number < 0 and not signed:
        raise InputError("is negative")
    return text
