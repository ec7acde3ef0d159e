"""Turns a mechanism's claims into pytest tests."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pytest

from bidproof.exact import InputError
from bidproof.mechanisms.runner import Mechanism

from .checking import check_all, plan
from .options import Options
from .targets import Target, mechanisms_of


def claims(*targets: Target, **options: Any) -> Callable[..., None]:
    """One test for each mechanism and property: `test_auction = bidproof.claims(auction)`.

    It takes the options of `check`.
    """
    how, settings = Options.split(options)
    cases = [
        pytest.param(mechanism, prop, id=f"{mechanism.name}-{prop.name}")
        for target in targets
        for mechanism in mechanisms_of(target, **settings)
        for prop in plan(mechanism, how)
    ]
    if not cases:
        raise InputError("claims() needs at least one target")
    alone = replace(how, floats=False)  # The plan already lists the check on floats.

    def test(mechanism: Mechanism, claim: Any) -> None:
        report = check_all([mechanism.with_settings(properties=[claim])], alone)
        if not report.ok:
            pytest.fail(str(report), pytrace=False)

    tests: Callable[..., None] = pytest.mark.parametrize(("mechanism", "claim"), cases)(test)
    return tests
