"""Turns a mechanism's claims into pytest tests."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import pytest

from bidproof.exact import InputError
from bidproof.mechanisms.mechanism import Mechanism

from ..loading.options import Options
from ..loading.selection import require_a_bite
from ..loading.targets import Target, mechanisms_of
from .check import check_planned, plan


def claims(*targets: Target, **options: Any) -> Callable[..., None]:
    """One test for each mechanism and property: `test_auction = bidproof.claims(auction)`.

    It takes the options of `check`.
    """
    how, settings = Options.split(options)
    mechanisms = [found for target in targets for found in mechanisms_of(target, **settings)]
    plans = [(mechanism, plan(mechanism, how)) for mechanism in mechanisms]
    if not plans:
        raise InputError("claims() needs at least one target")
    require_a_bite(plans)
    cases = [
        pytest.param(mechanism, prop, id=f"{mechanism.name}-{prop.name}")
        for mechanism, properties in plans
        for prop in properties
    ]

    def test(mechanism: Mechanism, claim: Any) -> None:
        report = check_planned([(mechanism, [claim])], how)
        if not report.ok:
            pytest.fail(str(report), pytrace=False)

    tests: Callable[..., None] = pytest.mark.parametrize(("mechanism", "claim"), cases)(test)
    return tests
