"""The only file that talks to z3: is a conjunction of sign conditions satisfiable, and where?"""

from __future__ import annotations

import enum
import itertools
import time
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache, partial
from typing import NamedTuple

import z3
from flint import fmpq

from bidproof.exact import Real, real
from bidproof.exact.polynomials import Polynomial

from . import smtlib, unknowns
from .atoms import Atom, Literal

VERSION = f"z3 {z3.get_version_string()}"
FIRST_SECONDS = 0.4
FIRST_STEPS, MOST_STEPS = 1_000_000, 2**32 - 1  # z3's own measure of work, `rlimit`.

Model = dict[str, Real]
Core = frozenset[Literal]


class NoModel(enum.Enum):
    UNSAT = "there is no such point"
    UNKNOWN = "z3 gave no answer in time"
    UNNAMED = "it holds only points with no closed form in square roots"


class Effort(NamedTuple):
    """What one query may cost.

    It is processor time, which load does not change. z3's own steps cannot stand in for it: on some
    nonlinear queries they come a hundred times more slowly than on others.
    """

    seconds: float
    until: float  # The backstop, on the wall clock.


def _parse(formula: str, whole: bool, context: z3.Context | None = None) -> z3.BoolRef:
    header = smtlib.declarations(smtlib.symbols_in([formula]), whole)
    return z3.parse_smt2_string(f"{''.join(header)}(assert {formula})", ctx=context)[0]


_parsed = lru_cache(maxsize=50_000)(_parse)


@lru_cache(maxsize=50_000)
def _literal(atom: Atom, signs: int) -> tuple[z3.BoolRef, frozenset[str]]:
    formula = smtlib.relation(atom.text, signs)
    return _parsed(formula, False), frozenset(smtlib.symbols_in([formula]))


@cache
def _declaration(symbol: str) -> z3.FuncDeclRef:
    return z3.Real(symbol).decl()


@cache
def _tactic(name: str, seed: int = 0) -> z3.Tactic:
    if name != "shuffled":
        return z3.Tactic(name)
    return z3.Then("simplify", z3.With("qfnra-nlsat", shuffle_vars=True, reorder=False, seed=seed))


@lru_cache(maxsize=1)
def _linear_solver(generation: int) -> z3.Solver:
    """Kept for many queries, then dropped, since every atom that it has seen slows it."""
    return z3.SimpleSolver()


_linear_queries = itertools.count()


def _attempts(linear: bool, whole: bool) -> Iterator[tuple[z3.Solver, float, bool]]:
    """Solvers, their seconds, and whether to ask them for a core.

    A hard query is often easy for another method, or in another order of variables.
    """
    seconds = FIRST_SECONDS
    if not whole:
        # For nonlinear queries a fresh solver: a used one abandons the complete procedure.
        generation = next(_linear_queries) // 40 if linear else None
        yield (
            _tactic("qfnra-nlsat").solver() if generation is None else _linear_solver(generation),
            seconds,
            True,
        )
    for seed in itertools.count(1):
        if linear or whole:
            yield z3.Solver(), seconds, False
        else:
            for tactic in (_tactic("smt"), _tactic("qfnra-nlsat"), _tactic("shuffled", seed)):
                yield tactic.solver(), seconds, False
        seconds *= 3


def solve(literals: Sequence[Literal], whole: bool, effort: Effort) -> Model | Core | NoModel:
    """A model, or some of the literals that cannot hold together, or why there is neither."""
    parsed = [_literal(*literal) for literal in literals]
    formulas = [formula for formula, _ in parsed]
    symbols = sorted(frozenset().union(*(names for _, names in parsed)))
    facts = [_parsed(f, whole) for symbol in symbols for f in smtlib.definition(symbol, whole)]
    spent, failure = time.process_time() + effort.seconds, NoModel.UNKNOWN
    for attempt, (solver, allowed, wants_core) in enumerate(_attempts(is_linear(literals), whole)):
        left = min(spent - time.process_time(), effort.until - time.time())
        if left < 0.001 or failure is NoModel.UNNAMED and attempt > 7:
            break
        # The library's own wrappers would cost more than most queries do.
        context, assumed = solver.ctx.ref(), formulas if wants_core else []
        solver.set(timeout=max(1, int(1000 * min(allowed, left))), unsat_core=wants_core)
        for formula in facts if wants_core else facts + formulas:
            z3.Z3_solver_assert(context, solver.solver, formula.ast)
        array = (z3.Ast * len(assumed))(*(formula.ast for formula in assumed))
        try:
            answer = z3.Z3_solver_check_assumptions(context, solver.solver, len(assumed), array)
        except z3.Z3Exception:
            continue
        if answer == z3.Z3_L_FALSE:
            return _core(solver, formulas, literals) if wants_core else frozenset(literals)
        if answer == z3.Z3_L_TRUE:
            model = _exact_model(solver.model(), symbols, _declaration)
            if model is not None:
                return model
            failure = NoModel.UNNAMED
    return failure


def solve_afresh(literals: Sequence[Literal], whole: bool, effort: Effort) -> Model | NoModel:
    """Always the same model: each try has a new context, and ends after so many steps."""
    texts = [smtlib.relation(atom.text, signs) for atom, signs in literals]
    symbols = sorted(smtlib.symbols_in(texts))
    definitions = [text for symbol in symbols for text in smtlib.definition(symbol, whole)]
    methods = ["default"] if whole or is_linear(literals) else ["qfnra-nlsat", "smt"]
    until, steps = min(effort.until, time.time() + effort.seconds), FIRST_STEPS
    while steps < MOST_STEPS and time.time() < until:
        for method in methods:
            context = z3.Context()
            solver = z3.Tactic(method, context).solver()
            solver.set(rlimit=steps, timeout=max(1, int(1000 * (until - time.time()))))
            solver.add(*(_parse(text, whole, context) for text in definitions))
            solver.add(*(_parse(text, False, context) for text in texts))
            answer = solver.check()
            if answer == z3.unsat:
                return NoModel.UNSAT
            if answer == z3.sat:
                declaration = partial(_declaration_in, context)
                model = _exact_model(solver.model(), symbols, declaration)
                return NoModel.UNNAMED if model is None else model
        steps *= 3
    return NoModel.UNKNOWN


def solve_with_unknowns(
    literals: Sequence[Literal], whole: bool, effort: Effort, afresh: bool
) -> Model | Core | NoModel:
    """Over the reals first, then the integers. A model counts once it is shown to be true."""
    query, failure = unknowns.Query(literals, whole), NoModel.UNKNOWN
    spent, seconds = time.process_time() + effort.seconds, FIRST_SECONDS / 4
    methods = ["smt"] if query.is_linear else ["qfnra-nlsat", "smt"]
    ways = [(method, False) for method in methods]
    if query.integers:
        ways += [(method, True) for method in ["smt", "default", "qfnra-nlsat"]]
    for seed in itertools.count():
        for method, over_integers in list(ways):
            left = min(spent - time.process_time(), effort.until - time.time())
            if left < 0.001:
                return failure
            context = z3.Context() if afresh else z3.main_ctx()
            solver = _seeded(method, seed, context).solver()
            if afresh:  # Steps, unlike seconds, end each try at the same place every time.
                solver.set(rlimit=min(MOST_STEPS, int(FIRST_STEPS * seconds / FIRST_SECONDS)))
            solver.set(timeout=max(1, int(1000 * (left if afresh else min(seconds, left)))))
            solver.from_string(query.script(over_integers, with_hints=method == "smt" and seed > 1))
            try:
                answer = solver.check()
            except z3.Z3Exception:
                continue
            if answer == z3.unsat:
                return frozenset(literals)
            if answer == z3.sat:
                integers = query.integers if over_integers else ()
                declared = partial(_declaration_in, context, integers=integers)
                model = _exact_model(solver.model(), query.inputs, declared)
                if model is not None and (found := query.true_model(model)) is not None:
                    return found
                if query.integers and not over_integers:
                    ways = [way for way in ways if way[1]]  # The reals have no more to say.
                    break
                failure = NoModel.UNNAMED
        else:
            seconds *= 3
        if failure is NoModel.UNNAMED and seed > 3:
            break
    return failure


def _seeded(method: str, seed: int, context: z3.Context) -> z3.Tactic:
    if method == "default":
        return z3.Tactic(method, context)
    if method == "smt":
        return z3.With(z3.Tactic(method, context), random_seed=seed)
    return z3.With(z3.Tactic(method, context), shuffle_vars=seed > 1, reorder=seed < 2, seed=seed)


def _declaration_in(
    context: z3.Context, symbol: str, integers: Sequence[str] = ()
) -> z3.FuncDeclRef:
    return (z3.Int if symbol in integers else z3.Real)(symbol, context).decl()


def is_linear(literals: Sequence[Literal]) -> bool:
    return all(atom.degree == 1 and not atom.has_roots for atom, _ in literals)


def _core(solver: z3.Solver, formulas: list[z3.BoolRef], literals: Sequence[Literal]) -> Core:
    context, vector = solver.ctx.ref(), solver.unsat_core()
    blamed = {z3.Z3_ast_vector_get(context, vector.vector, k).value for k in range(len(vector))}
    core = [lit for f, lit in zip(formulas, literals, strict=True) if f.ast.value in blamed]
    return frozenset(core if core and len(core) == len(blamed) else literals)


def _exact_model(
    model: z3.ModelRef, symbols: list[str], declared: Callable[[str], z3.FuncDeclRef]
) -> Model | None:
    found, context = {}, model.ctx.ref()
    for symbol in (symbol for symbol in symbols if not symbol.startswith("sqrt")):
        declaration = declared(symbol)
        value = z3.Z3_model_get_const_interp(context, model.model, declaration.ast)
        if value.value and z3.Z3_is_numeral_ast(context, value):
            found[symbol] = real(fmpq(z3.Z3_get_numeral_string(context, value)))
            continue
        number = _exact(model.eval(declaration(), model_completion=True))
        if number is None:
            return None
        found[symbol] = number
    return found


def _exact(value: z3.ExprRef) -> Real | None:
    if isinstance(value, z3.RatNumRef | z3.IntNumRef):
        return real(Fraction(value.as_string()))
    if not isinstance(value, z3.AlgebraicNumRef):
        return None
    polynomial = Polynomial.of(*(Fraction(c.as_string()) for c in value.poly()))
    near = real(Fraction(value.approx(40).as_string()))
    roots = [root.low for root in polynomial.roots() if root.low is root.high]
    return next((x for x in roots if abs(x - near) < real(10) ** -38), None)
