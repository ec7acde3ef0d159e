"""The ways to check a claim. All of them run on the engines that check a user's mechanism."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from bidproof.exact import Real, brief, real
from bidproof.mechanisms.bids import Bid, Profile
from bidproof.mechanisms.valuations import Valuation
from bidproof.properties.case import Case
from bidproof.properties.definition import Property, define_property
from bidproof.properties.judge import Judge
from bidproof.properties.requirement import Requirement, at_most
from bidproof.properties.search.on_profile import on_case
from bidproof.properties.trial import Trial

from ..checking.check import check
from ..loading.selection import property_named
from ..loading.targets import Target, mechanism_of
from ..results.verdicts import Result, Verdict
from ..results.wording import counted
from .claim import PROVED, REFUTED, TESTED, Finding

# Far above what any check needs, so that a busy machine gets the same verdicts.
SECONDS = 240
ANY_NUMBER = "algebra, any number of bidders"

Requirements = Iterator[Requirement]


def equal(left: Any, right: Any) -> Requirements:
    yield at_most(left, right)
    yield at_most(right, left)


def lemma(definition: Callable[[Trial], Any]) -> Property:
    """A property of the bids and of the outcome, whichever way the coins fall."""
    return define_property(definition.__name__.replace("_", "-"))(definition)


def lemma_on_average(definition: Callable[[Trial], Any]) -> Property:
    return replace(lemma(definition), in_expectation=True)


def expected_welfare(trial: Trial) -> Real:
    return trial.lottery.expect(lambda outcome: trial.profile.liquid_welfare(outcome.allocation))


def parameters_of(auction: Callable[..., Any]) -> tuple[Real, Real, Real]:
    """β, γ and μ, as the code has them."""
    parameters = inspect.signature(auction).parameters
    return parameters["beta"].default, parameters["gamma"].default, parameters["mu"].default


def no_sale(valuations: list[Valuation], budgets: list[Real]) -> list[Real]:
    """The auction to use for a lemma that speaks of the bids alone."""
    return [real(0)] * len(budgets)


def prove(target: Target, *properties: str | Property, bidders: str, **options: Any) -> Finding:
    """For all linear profiles. Other valuations are searched too, if the auction takes them."""
    results = _results(target, properties, bidders=bidders, **{"profiles": 24, **options})
    scope = "1 bidder" if bidders == "1" else f"{bidders} bidders"
    if bidders == "1+":
        scope = "any number of bidders"
    if (failure := _failure(results, properties, scope)) is not None:
        return failure
    searched = ", ".join(dict.fromkeys(kind for result in results for kind in result.searched))
    cases = f"no breach in {counted(sum(result.cases for result in results), 'case')} ({searched})"
    if unproved := [result for result in results if result.verdict is not PROVED]:
        why = "" if options.get("engine") == "search" else f"; no proof: {unproved[0].reason}"
        return Finding(TESTED, scope, f"Search found {cases}{why}.")
    evidence = f"z3 closed every cell, {max(r.cells for r in results):,} in the largest proof"
    if lemmas := dict.fromkeys(name for result in results for name in result.lemmas):
        evidence += f". Lemmas: {', '.join(lemmas)}"
    if searched not in ("", "linear"):
        return Finding(PROVED, f"{scope}, linear values", f"{evidence}. Search found {cases}.")
    return Finding(PROVED, f"{scope}, linear values", f"{evidence}.")


def search(target: Target, *properties: str | Property, bidders: str, **options: Any) -> Finding:
    return prove(target, *properties, bidders=bidders, engine="search", **options)


def _results(target: Target, properties: Iterable[str | Property], **options: Any) -> list[Result]:
    options = {"time_limit": SECONDS, "cache": False, **options}
    return list(check(target, properties=list(properties), **options))


def _failure(results: list[Result], asked: Iterable[str | Property], scope: str) -> Finding | None:
    names = {property_named(prop).name for prop in asked}
    for result in results:
        if result.counterexample is not None:
            # A crash is no witness against the statement.
            verdict = REFUTED if result.property in names else Verdict.UNKNOWN
            return Finding(verdict, counted(result.bidders, "bidder"), result.counterexample.story)
    unknown = [result for result in results if result.verdict is Verdict.UNKNOWN]
    return Finding(Verdict.UNKNOWN, scope, f"{unknown[0].reason}.") if unknown else None


def try_on(
    target: Target,
    prop: str | Property,
    profile: Profile,
    lie: tuple[int, Bid] | None = None,
    **settings: Any,
) -> Finding:
    """Holds a general statement against one witness, on exact numbers and with no solver."""
    judge = Judge(mechanism_of(target, **settings), property_named(prop))
    found = on_case(judge, Case(profile, *(lie or (None, None)))).simplest
    scope = f"a witness with {counted(len(profile), 'bidder')}"
    if found is not None:
        return Finding(REFUTED, scope, found.story)
    return Finding(TESTED if judge.cases else Verdict.UNKNOWN, scope, "It shows no breach.")


def by_calculation(holds: bool, scope: str, evidence: str) -> Finding:
    """A statement about one instance, settled by exact arithmetic."""
    return Finding(PROVED if holds else REFUTED, scope, evidence)


def _unknowns(values: list[Real]) -> list[Real]:
    return [real(0)] * len(values)


def for_all(statement: Callable[..., Requirements], scope: str = ANY_NUMBER) -> Finding:
    """Proves what `statement` yields, for all real arguments of at least 0.

    The arguments stand in as the values of an auction that sells nothing. So each `if` and each
    divisor is a case for z3, and a counterexample is replayed on exact numbers.
    """
    names = list(inspect.signature(statement).parameters)
    holds = define_property("holds")(lambda trial: statement(*trial.values))
    is_empty = define_property("is-empty")(lambda trial: not list(statement(*trial.values)))
    proof, emptiness = _results(_unknowns, [holds, is_empty], bidders=len(names), engine="smt")
    if proof.counterexample is not None:
        point = zip(names, proof.counterexample.profile.values, strict=True)
        where = ", ".join(f"{name} = {brief(number)}" for name, number in point)
        return Finding(REFUTED, scope, f"At {where}: {proof.counterexample.facts['complaint']}.")
    if proof.verdict is not PROVED:
        return Finding(Verdict.UNKNOWN, scope, f"{proof.reason}.")
    if emptiness.verdict is not REFUTED:
        return Finding(Verdict.UNKNOWN, scope, "No numbers were found that meet the premises.")
    return Finding(PROVED, scope, f"z3 proved it for all real {', '.join(names)} >= 0.")
