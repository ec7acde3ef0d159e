"""The only file that talks to z3: is a conjunction of sign conditions satisfiable, and where?"""

from __future__ import annotations

import enum
import itertools
import time
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple

import z3
from flint import fmpq

from bidproof.exact import Real, real
from bidproof.exact.polynomials import Polynomial

from . import smtlib
from .atoms import Atom, Literal

VERSION = f"z3 {z3.get_version_string()}"
# z3's effort is counted in its own steps (`rlimit`), which load does not change.
STEPS_PER_SECOND = 2_500_000  # Roughly, on an idle core.
FIRST_STEPS = 1_000_000
MOST_STEPS = 2**32 - 1

Model = dict[str, Real]
Core = frozenset[Literal]


class NoModel(enum.Enum):
    UNSAT = "there is no such point"
    UNKNOWN = "z3 gave no answer in time"
    UNNAMED = "it holds only points with no closed form in square roots"


class Effort(NamedTuple):
    """What one query may cost."""

    steps: int
    until: float  # The backstop, on the wall clock.
    afresh: bool = False  # No earlier query may have a say in which model is found.


def _parse(formula: str, whole: bool, context: Any = None) -> Any:
    header = smtlib.declarations(smtlib.symbols_in([formula]), whole)
    return z3.parse_smt2_string(f"{''.join(header)}(assert {formula})", ctx=context)[0]


_parsed = lru_cache(maxsize=50_000)(_parse)


@lru_cache(maxsize=50_000)
def _literal(atom: Atom, signs: int) -> tuple[str, frozenset[str]]:
    formula = smtlib.relation(atom.text, signs)
    return formula, frozenset(smtlib.symbols_in([formula]))


@cache
def _declaration(symbol: str) -> Any:
    return z3.Real(symbol).decl()


@cache
def _nonlinear_tactic() -> Any:
    return z3.Tactic("qfnra-nlsat")


@lru_cache(maxsize=1)
def _linear_solver(generation: int) -> Any:
    """Kept for many queries, then dropped, since every atom that it has seen slows it."""
    return z3.SimpleSolver()


_linear_queries = itertools.count()


def _attempts(linear: bool, whole: bool, afresh: bool) -> Iterator[tuple[Any, int, bool]]:
    """Solvers, their steps, and whether they are in the context that all queries share.

    A hard query is often easy for another method, or in another order of variables. Each of those
    tries has a context of its own, so that its luck does not depend on what was asked before.
    """
    steps = FIRST_STEPS
    if not afresh:
        if whole:
            yield z3.Solver(), steps, True
        elif linear:
            yield _linear_solver(next(_linear_queries) // 40), steps, True
        else:  # A used solver abandons the complete procedure.
            yield _nonlinear_tactic().solver(), steps, True
    for seed in itertools.count(1):
        if linear or whole:
            yield z3.Solver(ctx=z3.Context()), steps, False
        else:
            yield z3.Tactic("smt", z3.Context()).solver(), steps, False
            yield z3.Tactic("qfnra-nlsat", z3.Context()).solver(), steps, False
            yield _shuffled(seed, z3.Context()).solver(), steps, False
        steps *= 3


def _shuffled(seed: int, context: Any) -> Any:
    tactic = z3.With(z3.Tactic("qfnra-nlsat", context), shuffle_vars=True, reorder=False, seed=seed)
    return z3.Then(z3.Tactic("simplify", context), tactic)


def solve(literals: Sequence[Literal], whole: bool, effort: Effort) -> Model | Core | NoModel:
    """A model, or some of the literals that cannot hold together, or why there is neither."""
    stated = [_literal(*literal) for literal in literals]
    symbols = sorted(frozenset().union(*(names for _, names in stated)))
    definitions = [text for symbol in symbols for text in smtlib.definition(symbol, whole)]
    linear = all(atom.degree == 1 and not atom.has_roots for atom, _ in literals)
    steps_left, failure = effort.steps, NoModel.UNKNOWN
    for attempt, (solver, steps, is_shared) in enumerate(_attempts(linear, whole, effort.afresh)):
        seconds_left = min(effort.until - time.time(), 1e6)
        if seconds_left <= 0 or steps_left <= 0 or failure is NoModel.UNNAMED and attempt > 7:
            break
        steps = min(steps, steps_left, MOST_STEPS)
        wants_core = is_shared and not whole
        solver.set(rlimit=steps, timeout=max(1, int(1000 * seconds_left)), unsat_core=wants_core)
        parse = _parsed if is_shared else partial(_parse, context=solver.ctx)
        facts = [parse(text, whole) for text in definitions]
        formulas = [parse(text, False) for text, _ in stated]
        answer = _check(solver, facts, formulas) if wants_core else _check(solver, facts + formulas)
        if answer == z3.Z3_L_FALSE:
            return _core(solver, formulas, literals) if wants_core else frozenset(literals)
        if answer == z3.Z3_L_TRUE:
            names = [symbol for symbol in symbols if not symbol.startswith("sqrt")]
            model = _exact_model(solver.model(), names, is_shared)
            if model is not None:
                return model
            failure = NoModel.UNNAMED
        else:
            steps_left -= steps
    return failure


def _check(solver: Any, facts: list[Any], assumed: Sequence[Any] = ()) -> Any:
    """The library's own wrappers would cost more than most queries do."""
    context = solver.ctx.ref()
    for formula in facts:
        z3.Z3_solver_assert(context, solver.solver, formula.ast)
    array = (z3.Ast * len(assumed))(*(formula.ast for formula in assumed))
    try:
        return z3.Z3_solver_check_assumptions(context, solver.solver, len(assumed), array)
    except z3.Z3Exception:
        return z3.Z3_L_UNDEF


def _core(solver: Any, formulas: list[Any], literals: Sequence[Literal]) -> Core:
    context, vector = solver.ctx.ref(), solver.unsat_core()
    blamed = {z3.Z3_ast_vector_get(context, vector.vector, k).value for k in range(len(vector))}
    core = [lit for f, lit in zip(formulas, literals, strict=True) if f.ast.value in blamed]
    return frozenset(core if core and len(core) == len(blamed) else literals)


def _exact_model(model: Any, symbols: list[str], is_shared: bool) -> Model | None:
    found, context = {}, model.ctx.ref()
    for symbol in symbols:
        declaration = _declaration(symbol) if is_shared else z3.Real(symbol, model.ctx).decl()
        value = z3.Z3_model_get_const_interp(context, model.model, declaration.ast)
        if value.value and z3.Z3_is_numeral_ast(context, value):
            found[symbol] = real(fmpq(z3.Z3_get_numeral_string(context, value)))
            continue
        number = _exact(model.eval(declaration(), model_completion=True))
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
