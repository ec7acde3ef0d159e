"""The only file that talks to z3: is a conjunction of sign conditions satisfiable, and where?"""

from __future__ import annotations

import enum
import time
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

import z3

from bidproof.exact import Real, real
from bidproof.exact.polynomials import Polynomial

from . import smtlib
from .atoms import Atom, Literal

VERSION = f"z3 {z3.get_version_string()}"
FIRST_SECONDS = 0.4

Model = dict[str, Real]


class NoModel(enum.Enum):
    UNSAT = "there is no such point"
    UNKNOWN = "z3 gave no answer in time"
    UNNAMED = "it holds only points with no closed form in square roots"


@lru_cache(maxsize=50_000)
def _parsed(formula: str, whole: bool) -> Any:
    header = smtlib.declarations(smtlib.symbols_in([formula]), whole)
    return z3.parse_smt2_string(f"{''.join(header)}(assert {formula})")[0]


@lru_cache(maxsize=50_000)
def _literal(atom: Atom, signs: int) -> tuple[Any, frozenset[str]]:
    formula = smtlib.relation(atom.text, signs)
    return _parsed(formula, False), frozenset(smtlib.symbols_in([formula]))


@cache
def _variable(symbol: str) -> Any:
    return z3.Real(symbol)


@cache
def _tactic(name: str, seed: int) -> Any:
    if name != "shuffled":
        return z3.Tactic(name)
    return z3.Then("simplify", z3.With("qfnra-nlsat", shuffle_vars=True, reorder=False, seed=seed))


def _attempts(linear: bool, whole: bool) -> Iterator[tuple[Any, float]]:
    """A hard query is often easy for another method, or in another order of variables."""
    seconds, seed = FIRST_SECONDS, 0
    while True:
        seed += 1
        if linear or whole:
            yield z3.SimpleSolver() if linear else z3.Solver(), seconds
        else:
            # A fresh solver each time: `push` makes z3 abandon its nonlinear procedure.
            for name in ("qfnra-nlsat", "smt", "shuffled", "shuffled"):
                seed += 1
                yield _tactic(name, seed * (name == "shuffled")).solver(), seconds
        seconds *= 3


def solve(literals: Sequence[Literal], whole: bool, seconds: float) -> Model | NoModel:
    parsed = [_literal(*literal) for literal in literals]
    symbols = sorted(frozenset().union(*(names for _, names in parsed)))
    facts = [_parsed(f, whole) for symbol in symbols for f in smtlib.definition(symbol, whole)]
    linear = all(atom.degree == 1 and not atom.has_roots for atom, _ in literals)
    until, failure = time.monotonic() + seconds, NoModel.UNKNOWN
    for attempt, (solver, allowed) in enumerate(_attempts(linear, whole)):
        left = until - time.monotonic()
        if left <= 0 or failure is NoModel.UNNAMED and attempt > 7:
            break
        solver.set(timeout=max(1, int(1000 * min(allowed, left))))
        for formula in (*facts, *(formula for formula, _ in parsed)):
            z3.Z3_solver_assert(solver.ctx.ref(), solver.solver, formula.ast)
        try:
            answer = solver.check()
        except z3.Z3Exception:
            continue
        if answer == z3.unsat:
            return NoModel.UNSAT
        if answer == z3.sat:
            model = _exact_model(solver.model(), [s for s in symbols if not s.startswith("sqrt")])
            if model is not None:
                return model
            failure = NoModel.UNNAMED
    return failure


def _exact_model(model: Any, symbols: list[str]) -> Model | None:
    found = {}
    for symbol in symbols:
        number = _exact(model.eval(_variable(symbol), model_completion=True))
        if number is None:
            return None
        found[symbol] = number
    return found


def _exact(value: Any) -> Real | None:
    if isinstance(value, z3.RatNumRef | z3.IntNumRef):
        return real(Fraction(value.as_string()))
    if not isinstance(value, z3.AlgebraicNumRef):
        return None
    polynomial = Polynomial.of(*(Fraction(c.as_string()) for c in value.poly()))
    near = real(Fraction(value.approx(40).as_string()))
    roots = [root.low for root in polynomial.roots() if root.low is root.high]
    return next((x for x in roots if abs(x - near) < real(10) ** -38), None)
