"""Text made from a symbolic bid. It can be stored, printed and returned, but decide nothing."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Iterable
from typing import Any, NoReturn

from bidproof.exact.escapes import escape

from ..places import place_of_frame
from ..run import current
from .base import Model
from .scalar import Scalar

# These give text and raise nothing, whatever the text holds.
_GROWING = {"upper", "lower", "title", "capitalize", "ljust", "rjust", "center", "zfill"}
_SHRINKING = {"strip", "lstrip", "rstrip", "replace", "removeprefix", "removesuffix"}


class Text(Model):
    __slots__ = ("sample", "may_be_empty", "number", "made_at")
    _real = str

    def __init__(self, sample: str, may_be_empty: bool = True) -> None:
        """`sample` is the text as it would be with every symbolic number at 1."""
        self.sample, self.may_be_empty = sample, may_be_empty
        self.number: Scalar | None = (
            None  # The number, if this is all of its digits and nothing else.
        )
        self.made_at = place_of_frame(sys._getframe())

    def _refuse(self, *_: object) -> NoReturn:
        escape(
            f"text that was made from a bid or an address, at {self.made_at}, decides something",
            "compare the numbers themselves",
        )

    _plain = __len__ = __iter__ = __contains__ = __hash__ = _refuse
    __lt__ = __le__ = __gt__ = __ge__ = __int__ = __float__ = __mod__ = _refuse

    def __eq__(self, other: object) -> Any:
        return self._refuse() if isinstance(other, str | Text) else NotImplemented

    def __bool__(self) -> bool:
        return self._refuse() if self.may_be_empty else True

    def __format__(self, spec: str) -> str:
        current().on_text()
        return format(self.sample, spec)

    def __str__(self) -> str:
        return format(self)

    def __repr__(self) -> str:
        return repr(format(self))

    def __add__(self, other: Any) -> Any:
        return joined("", [self, other])

    def __radd__(self, other: Any) -> Any:
        return joined("", [other, self])

    def __mul__(self, count: Any) -> Text:
        return Text(self.sample * count)

    __rmul__ = __mul__

    def __getitem__(self, part: Any) -> Text:
        return Text(self.sample[part]) if isinstance(part, slice) else self._refuse()

    def __deepcopy__(self, memo: object) -> Text:
        return self

    def _attribute(self, name: str) -> Any:
        if name == "join":
            return functools.partial(joined, self)
        if name not in _GROWING | _SHRINKING:
            return self._refuse() if self._has(name) else super()._attribute(name)
        may_be_empty = self.may_be_empty or name in _SHRINKING
        return lambda *args: Text(getattr(self.sample, name)(*args), may_be_empty)


def written(write: Callable[..., str], /, *args: Any, **options: Any) -> Any:
    """The text that `write` gives, as Text if a symbolic bid or an address went into it."""
    run = current()
    outer, was_rounded = run.writing, run.rounded
    bids_in_it: list[bool] = []
    run.writing = bids_in_it
    try:
        text = write(*args, **options)
    finally:
        run.writing, run.rounded = outer, was_rounded
    return Text(text, not text) if bids_in_it or " at 0x" in text else text


def sample_of(text: Any) -> Any:
    return text.sample if isinstance(text, Text) else text


def joined(separator: Any, parts: Iterable[Any]) -> Any:
    parts = list(parts)
    text = sample_of(separator).join(map(sample_of, parts))
    if not any(isinstance(part, Text) for part in (separator, *parts)):
        return text
    return Text(text, all(p.may_be_empty if isinstance(p, Text) else not p for p in parts))


def describing(method: Callable[..., Any]) -> Callable[..., Any]:
    """Lets a user's `__repr__` or `__str__` return Text, where Python insists on a str."""

    def describe(*args: Any) -> Any:
        run = current()
        outer, run.writing = run.writing, None
        try:
            text = method(*args)
        finally:
            run.writing = outer
        return str(text) if isinstance(text, Text) and outer is not None else text

    return describe
