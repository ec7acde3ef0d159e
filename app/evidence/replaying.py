"""Runs one case again, on the function alone: no z3 and no Hypothesis."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from bidproof.exact import InputError, to_real
from bidproof.mechanisms.bids import Profile
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.result_shape import returns_payments
from bidproof.properties.case import Case
from bidproof.properties.counterexample import Counterexample
from bidproof.properties.definition import Property
from bidproof.properties.judge import Judge
from bidproof.properties.search.on_profile import on_case
from bidproof.tracing.coins import FixedCoins

from ..loading.selection import property_named, require_applicable
from ..loading.targets import Target, mechanism_of
from . import counterexamples as store


def replay(
    file: str | os.PathLike[str], target: Target | None = None, property: Any = None
) -> Counterexample | None:
    """A saved counterexample as it fails today, or None if it fails no more."""
    saved = store.load(Path(file))
    subject = target or saved.target
    if subject is None:
        raise InputError(f"{file} does not say where its function is; name a target")
    mechanism = mechanism_of(subject, **saved.settings)
    prop = property_named(property or saved.property, mechanism)
    if saved.case.profile not in mechanism.domain or saved.case.reported not in mechanism.domain:
        return None
    return _failure(mechanism, prop, saved.case)


def assert_holds(
    target: Target,
    property: Any,
    values: Sequence[Any] | Profile,
    budgets: Sequence[Any] | None = None,
    *,
    bidder: int | None = None,
    report_value: Any = None,
    report_budget: Any = None,
    coins: Sequence[Any] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> None:
    """Raises AssertionError, with the story, if the property fails on this profile.

    Without a report, each bidder's best one is tried; without coins, each way that they fall.
    """
    __tracebackhide__ = True
    mechanism = mechanism_of(target, **settings or {})
    prop = property_named(property, mechanism)
    profile = values if isinstance(values, Profile) else Profile.of(values, budgets)
    if not mechanism.has_budgets:
        profile = Profile.of(profile.valuations)
    if profile not in mechanism.domain:
        raise InputError(
            f"the profile is outside the domain of {mechanism.name}: {mechanism.domain}"
        )
    report = None
    if bidder is not None and bidder not in range(len(profile)):
        raise InputError(f"bidder must be an index below {len(profile)}, not {bidder!r}")
    if report_value is not None or report_budget is not None:
        if bidder is None or prop.misreport is None:
            raise InputError("a report needs a `bidder`, and a property that is about misreports")
        bid = profile.bids[bidder]
        budget = bid.budget if report_budget is None else report_budget
        value = bid.valuation if report_value is None else report_value
        [report] = Profile.of([value], None if budget is None else [budget]).bids
    fixed = None if coins is None else FixedCoins(tuple(to_real(coin, "a coin") for coin in coins))
    case = Case(profile, bidder, report, fixed)
    if report is not None and not Judge(mechanism, prop).admits(case):
        raise InputError(
            f"{prop.name} does not cover this report: it must be in the domain, and a budget "
            "can be misreported only with settings={'budgets': 'private'}"
        )
    failure = _failure(mechanism, prop, case)
    if failure is not None:
        raise AssertionError(f"{mechanism.name} fails {prop.name}:\n{failure}")


def _failure(mechanism: Mechanism, prop: Property, case: Case) -> Counterexample | None:
    """A function that now fails on the case in another way has not been put right."""
    if not mechanism.myerson:
        mechanism.returns_payments = returns_payments(mechanism, (len(case.profile),))
    require_applicable(mechanism, prop)
    findings = on_case(Judge(mechanism, prop), case)
    return findings.worst or findings.crash
