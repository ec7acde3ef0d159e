"""Runs one case again, on the function alone: no z3 and no Hypothesis."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from bidproof.exact import InputError, to_real
from bidproof.mechanisms.bids import Profile
from bidproof.mechanisms.given import changed, profile_from
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.result_shape import returns_payments
from bidproof.properties.case import Case
from bidproof.properties.counterexample import Counterexample
from bidproof.properties.definition import Property
from bidproof.properties.judge import Judge
from bidproof.properties.misreports import PAIR, WITH_A_SECOND_BID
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
    values: Sequence[Any] | Profile | None = None,
    budgets: Sequence[Any] | None = None,
    *,
    quantities: Sequence[Any] | None = None,
    costs: Sequence[Any] | None = None,
    capacities: Sequence[Any] | None = None,
    parameters: Mapping[str, Any] | None = None,
    bidder: int | None = None,
    report_value: Any = None,
    report_budget: Any = None,
    report_quantity: Any = None,
    report_cost: Any = None,
    report_capacity: Any = None,
    partner: int | None = None,
    second: Mapping[str, Any] | None = None,
    coins: Sequence[Any] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> None:
    """Raises AssertionError, with the story, if the property fails on this profile.

    Without a report, each bidder's best one is tried; without coins, each way that they fall.
    `parameters` has the numbers for `for_all` and the lists for `for_each`.
    """
    __tracebackhide__ = True
    mechanism = mechanism_of(target, **settings or {})
    prop, domain = property_named(property, mechanism), mechanism.domain
    if isinstance(values, Profile):
        profile = values
        if not mechanism.has_budgets:
            profile = profile.with_bids(bid.with_budget(None) for bid in profile.bids)
    else:
        lists = {"values": values, "budgets": budgets if mechanism.has_budgets else None}
        lists |= {"quantities": quantities, "costs": costs, "capacities": capacities}
        profile = profile_from(domain, lists | dict(parameters or {}))
    if profile not in domain:
        raise InputError(f"the profile is outside the domain of {mechanism.name}: {domain}")
    for name, index in (("bidder", bidder), ("partner", partner)):
        if index is not None and index not in range(len(profile)):
            raise InputError(f"{name} must be an index below {len(profile)}, not {index!r}")
    lie = {"value": report_value, "budget": report_budget, "quantity": report_quantity}
    lie |= {"cost": report_cost, "capacity": report_capacity}
    lie = {name: given for name, given in lie.items() if given is not None}
    if lie and (bidder is None or prop.misreport is None):
        raise InputError("a report needs a `bidder`, and a property that is about misreports")
    if partner is not None and prop.misreport != PAIR:
        raise InputError(f"a `partner` is a second liar, and {prop.name} has none")
    fixed = None if coins is None else FixedCoins(tuple(to_real(coin, "a coin") for coin in coins))
    case = Case(profile, bidder, coins=fixed, partner=partner)
    if bidder is not None and (lie or second is not None):
        case = replace(case, report=changed(domain, profile.bids[bidder], lie))
    if second is not None:
        behind = bidder if partner is None else partner
        if behind is None:  # What a fake bid leaves out is as in the first or the last true one.
            behind = -1 if "cost" in second else 0
        case = replace(case, second=changed(domain, profile.bids[behind], second))
    if case.false_bids and not Judge(mechanism, prop).admits(case):
        needs_second = prop.misreport in WITH_A_SECOND_BID
        raise InputError(
            f"{prop.name} does not cover this report: it must be in the domain"
            + (" and come with a `second` bid" if needs_second else "")
            + ", and a budget can be misreported only with settings={'budgets': 'private'}, "
            "a quantity or a capacity only with settings={'quantities': 'private'}"
        )
    failure = _failure(mechanism, prop, case)
    if failure is not None:
        raise AssertionError(f"{mechanism.name} fails {prop.name}:\n{failure}")


def _failure(mechanism: Mechanism, prop: Property, case: Case) -> Counterexample | None:
    """A function that now fails on the case in another way has not been put right."""
    if not mechanism.myerson:
        bidders = case.profile.sides.count(case.profile.sides[0])
        mechanism.returns_payments = returns_payments(mechanism, (bidders,))
    require_applicable(mechanism, prop)
    judge = Judge(mechanism, prop)
    findings = on_case(judge, case)
    if not judge.cases and not findings.crash and findings.could_not_refute:
        raise InputError(f"cannot judge {prop.name}: {findings.could_not_refute}")
    return findings.worst or findings.crash
