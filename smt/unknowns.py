"""Writes a query that holds unknowns for z3, and checks the point that comes back.

Between whole numbers `a < b` is written `a + 1 <= b`. That keeps much of what rounding means when
the query is first tried over the reals, where z3 is complete and far quicker.
"""

from __future__ import annotations

import contextlib
import itertools
import math
import random
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from bidproof.exact import Real, real
from bidproof.exact.escapes import Untraceable
from bidproof.exact.number import NEGATIVE, POSITIVE, ZERO
from bidproof.exact.unknowns import ROOT, is_unknown, named, whole_terms

from . import smtlib
from .atoms import Atom, Literal, Point

POINTS_TRIED = 40
MOST_HINTED = 8


class Query:
    """Can all these conditions hold at once? `whole` says whether bids are."""

    def __init__(self, literals: Sequence[Literal], whole: bool) -> None:
        self._literals, self._whole = literals, whole
        self._formulas = [_formula(atom, signs, whole) for atom, signs in literals]
        self._symbols = smtlib.symbols_in(self._formulas)
        self.inputs = [symbol for symbol in self._symbols if not is_unknown(symbol)]
        self.integers = [symbol for symbol in self._symbols if smtlib.is_whole(symbol, whole)]
        self.is_linear = all(atom.degree == 1 for atom, _ in literals) and all(
            map(_is_linear, self._symbols)
        )

    def script(self, over_integers: bool, with_hints: bool = False) -> str:
        lines, facts = [], self._hints() if with_hints else []
        for symbol in self._symbols:
            is_integer = over_integers and symbol in self.integers
            lines.append(f"(declare-const {symbol} {'Int' if is_integer else 'Real'})")
            if is_unknown(symbol):
                is_tight = _are_whole([symbol, *named(symbol).operands], self._whole)
                facts += smtlib.bounds_on(symbol, "", is_tight, symbol if is_integer else None)
            else:
                facts += smtlib.definition(symbol, whole=False)
        return "".join(lines + [f"(assert {formula})" for formula in facts + self._formulas])

    def _hints(self) -> list[str]:
        """True of any two whole numbers. Splitting on one alone never ends if it has no bound."""
        rounded = [symbol for symbol in self.integers if is_unknown(symbol)][:MOST_HINTED]
        return [
            f"(or (= {a} {b}) (<= (+ {a} 1) {b}) (<= (+ {b} 1) {a}))"
            for a, b in itertools.combinations(rounded, 2)
        ]

    def true_model(self, model: Mapping[str, Real]) -> dict[str, Real] | None:
        """The model or a point near it, at which the unknowns' true values meet the conditions."""
        names = self._literals[0][0].ring.names
        for found in self._near(model):
            point = Point(found.get(name, real(0)) for name in names)
            with contextlib.suppress(Untraceable):  # A nested root is too close to call.
                if all(atom.sign_at(point) & signs for atom, signs in self._literals):
                    return found
        return None

    def _near(self, model: Mapping[str, Real]) -> Iterator[dict[str, Real]]:
        """Much of what rounding allows is true of most points, and yet hard for z3 to find."""
        start = {s: real(math.floor(x)) if s in self.integers else x for s, x in model.items()}
        yield start
        draws = random.Random(0)
        for attempt in range(0 if self.is_linear else POINTS_TRIED):
            scale, reach = 1 + attempt % 3, 1 + attempt // 4
            yield {s: x * scale + draws.randint(0, reach) for s, x in start.items()}


def _are_whole(symbols: Sequence[str], whole: bool) -> bool:
    return all(smtlib.is_whole(symbol, whole) for symbol in symbols)


def _is_linear(symbol: str) -> bool:
    if not is_unknown(symbol):
        return not symbol.startswith("sqrt")
    unknown = named(symbol)
    return (
        unknown.kind != ROOT
        and not unknown.has_divisor
        and all(sum(power for _, power in monomial) <= 1 for monomial, _ in unknown.top)
    )


@lru_cache(maxsize=50_000)
def _formula(atom: Atom, signs: int, whole: bool) -> str:
    [terms] = whole_terms(atom.ring.terms(atom.poly))
    text = smtlib.sum_of(terms, "")
    if signs & ZERO or not _are_whole([s for monomial, _ in terms for s, _ in monomial], whole):
        return smtlib.relation(text, signs, "0")
    sides = {POSITIVE: f"(>= {text} 1)", NEGATIVE: f"(<= {text} (- 1))"}
    return smtlib.any_of([side for sign, side in sides.items() if signs & sign])
