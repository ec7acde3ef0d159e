"""Algebraic combinations of logarithms: the closed form of Myerson payments."""

from __future__ import annotations

import math
from typing import Any

from .computed import Computed
from .real import Rational, Real, intervals, real
from .surds import is_algebraic, terms_of

_LARGEST_EXPONENT = 256


class LogSum(Real):
    """`constant` plus the sum of `coefficient * log(argument)`, all of them algebraic."""

    __slots__ = ("constant", "logs")
    _rank = 2

    def __init__(self, constant: Real, logs: dict[Real, Real]) -> None:
        self.constant, self.logs = constant, logs

    @property
    def exact(self) -> str:
        parts = [f"{self.constant.exact}"] if self.constant else []
        for argument, coefficient in self.logs.items():
            text = f"{coefficient.exact}"
            multiple = {"1": "", "-1": "-"}.get(text, f"({text})*" if " " in text else f"{text}*")
            parts.append(f"{multiple}log({argument.exact})")
        return " + ".join(parts).replace("+ -", "- ")

    def _enclose(self, bits: int) -> Any:
        log = intervals(bits).log
        terms = (c._enclose(bits) * log(abs(a._enclose(bits))) for a, c in self.logs.items())
        return sum(terms, self.constant._enclose(bits))

    def _add(self, other: Real) -> Real:
        if not isinstance(other, LogSum):
            return _combine(self.constant + other, self.logs)
        logs = dict(self.logs)
        for argument, coefficient in other.logs.items():
            if argument not in logs:
                logs[argument] = coefficient
            elif total := logs.pop(argument) + coefficient:
                logs[argument] = total
        return _combine(self.constant + other.constant, logs)

    def _multiply(self, other: Real) -> Real:
        if isinstance(other, LogSum):
            return Computed(lambda context, a, b: a * b, self, other)
        if not other:
            return other
        return LogSum(self.constant * other, {a: c * other for a, c in self.logs.items()})

    def _inverse(self) -> Real:
        return 1 / Computed(lambda context, x: x, self) if self else 1 / real(0)

    def _is_certainly_zero(self) -> bool:
        """Recognises identities such as log(6) = log(2) + log(3) by multiplying out."""
        if self.constant:
            return False
        first = next(iter(self.logs.values()))
        ratios = {argument: c / first for argument, c in self.logs.items()}
        if not all(map(is_algebraic, ratios.values())):
            return False
        for radicand in {d for ratio in ratios.values() for d in terms_of(ratio)}:
            powers = {a: real(terms_of(ratio).get(radicand, 0)) for a, ratio in ratios.items()}
            scale = math.lcm(*(p.denominator for p in powers.values() if isinstance(p, Rational)))
            if any(abs(power * scale) > _LARGEST_EXPONENT for power in powers.values()):
                return False
            if math.prod(a ** (power * scale) for a, power in powers.items()) != 1:
                return False
        return True


def _combine(constant: Real, logs: dict[Real, Real]) -> Real:
    return LogSum(constant, logs) if logs else constant


def log_of_algebraic(argument: Real) -> Real:
    """Keeps arguments above 1, so that log(1/2) and -log(2) are the same term."""
    if argument == 1:
        return real(0)
    if argument < 1 and is_algebraic(inverse := 1 / argument):
        return LogSum(real(0), {inverse: real(-1)})
    return LogSum(real(0), {argument: real(1)})
