"""Integrals of quotients of polynomials: in closed form where possible, else as proven bounds."""

from typing import Any

import flint

from .computed import between
from .errors import Undecided
from .functions import log
from .polynomials import ROOT_BITS, Polynomial, ends_of_ball
from .real import Real, real
from .surds import terms_of


class Divergent(ArithmeticError):
    """The integrand has a pole at an end of the interval."""


def integral(top: Polynomial, bottom: Polynomial, low: Real, high: Real) -> Real:
    """The integral of top/bottom, where `bottom` has no root strictly between the two ends."""
    whole, top = divmod(top, bottom)
    primitive = whole.antiderivative()
    total = primitive(high) - primitive(low)
    for root, _ in [root for root in bottom.roots() if root.low is root.high]:
        factor = Polynomial.of(-root, 1)
        power = 0
        while not bottom(root):
            bottom, power = divmod(bottom, factor)[0], power + 1
        # Partial fractions: peel off weight/(t - root)^k, from the highest k down.
        for k in range(power, 0, -1):
            weight = top(root) / bottom(root)
            top = divmod(top - bottom * Polynomial.of(weight), factor)[0]
            if weight:
                total += weight * _integral_of_power(low - root, high - root, k)
    return total + _enclosed(top, bottom, low, high) if top.degree >= 0 else total


def _integral_of_power(low: Real, high: Real, k: int) -> Real:
    """The integral of 1/t^k."""
    if not low or not high:
        raise Divergent
    return log(high / low) if k == 1 else real(high ** (1 - k) - low ** (1 - k)) / (1 - k)


def _enclosed(top: Polynomial, bottom: Polynomial, low: Real, high: Real) -> Real:
    def ball(number: Real) -> Any:
        return sum(flint.arb(c) * flint.arb(d).sqrt() for d, c in terms_of(number).items())

    with flint.ctx.workprec(ROOT_BITS):
        above, below = (flint.acb_poly([ball(c) for c in p.coefficients]) for p in (top, bottom))
        result = flint.acb.integral(lambda t, _: above(t) / below(t), ball(low), ball(high)).real
        if not result.is_finite():
            raise Undecided("an integral could not be bounded")
        return between(*ends_of_ball(result))
