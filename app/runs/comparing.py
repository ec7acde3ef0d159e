"""Runs several mechanisms on the same auctions."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from bidproof.exact import InputError, Real, real, to_json
from bidproof.mechanisms.auctions import built_ins
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.settings import one_of
from bidproof.workers.local import LocalPool
from bidproof.workers.tasks import Lost, Task

from ..results.verdicts import FORMAT
from ..tables.bids import Bids
from .running import Request, run_on

NO_BUDGETS = (
    "it needs budgets, and there is no column of them; "
    "pass --budget-column, --quantity-column or --missing-budget unlimited"
)
_COLUMNS = (
    *("mechanism", "arithmetic", "expectation", "samples", "seed"),
    *("liquid_welfare", "ratio", "revenue", "share_sold", "notes", "over_budget"),
    "paid_out",
)


def default_targets() -> list[str]:
    """The built-ins that sell one good on values and budgets, and so fit any table of buyers."""
    return [name for name, function in built_ins().items() if Mechanism(function).market.is_plain]


def with_parameters(mechanisms: Sequence[Mechanism], given: Mapping[str, Any]) -> list[Mechanism]:
    """Each parameter goes to the mechanisms that have it."""

    def parameters(mechanism: Mechanism) -> list[str]:
        return [*mechanism.signature.defaults, *(part.name for part in mechanism.domain.public)]

    for name in given:
        one_of(name, {key: None for m in mechanisms for key in parameters(m)}, "parameter")

    def updated(mechanism: Mechanism) -> Mechanism:
        own = {name: given[name] for name in given if name in parameters(mechanism)}
        return mechanism.with_settings(parameters=own)

    return [updated(mechanism) for mechanism in mechanisms]


def compare(
    mechanisms: Sequence[Mechanism],
    auctions: Sequence[Bids],
    request: Request,
    time_limit: float,
    workers: int,
    on_progress: Callable[[str], None],
    needs_budgets: bool,
) -> list[dict[str, Any]]:
    """The JSON of each auction. Each run is a process that ends at the time limit.

    With `needs_budgets`, a mechanism that takes budgets is skipped on bids that have none.
    """
    declared = {mechanism.settings.supply for mechanism in mechanisms}
    common: Real = declared.pop() if len(declared) == 1 else real(1)
    if any(mechanism.market.is_plain for mechanism in mechanisms):
        auctions = [replace(bids, supply=bids.supply or common) for bids in auctions]
    waiting = [(a, m) for a in range(len(auctions)) for m in range(len(mechanisms))][::-1]
    answers: dict[tuple[int, ...], dict[str, Any] | str] = {}
    skipped: dict[int, str] = {}  # Why a mechanism is not run on any further auction.
    if needs_budgets and auctions[0].budgets is None:
        skipped = {m: NO_BUDGETS for m, mechanism in enumerate(mechanisms) if mechanism.has_budgets}
    running = 0
    with contextlib.closing(LocalPool((mechanisms, auctions, request), workers)) as pool:
        while waiting or running:
            if waiting and waiting[-1][1] in skipped:
                a, m = waiting.pop()
                answers[a, m] = skipped[m]
            elif waiting and running < workers:
                a, m = waiting.pop()
                on_progress(f"{mechanisms[m].name}: auction {a + 1} of {len(auctions)}")
                pool.submit(Task(_run, (a, m), time.time() + time_limit))
                running += 1
            else:
                task, answer = pool.collect()
                running -= 1
                if isinstance(answer, Lost) and answer.timed_out:
                    skipped[task.arguments[1]] = "it reached the time limit on an earlier auction"
                    answer = f"it needs more than the --time-limit of {time_limit:g} s"
                answers[task.arguments] = answer.reason if isinstance(answer, Lost) else answer
    return [
        _side_by_side(bids, [(mech.name, answers[a, m]) for m, mech in enumerate(mechanisms)])
        for a, bids in enumerate(auctions)
    ]


def _run(
    shared: tuple[Sequence[Mechanism], Sequence[Bids], Request], auction: int, mechanism: int
) -> dict[str, Any] | str:
    mechanisms, auctions, request = shared
    try:
        result = run_on(mechanisms[mechanism], auctions[auction], request)
    except InputError as error:
        return str(error)
    return result._summary() | {"over_budget": len(result.over_budget), "draws": []}


def _side_by_side(bids: Bids, answers: list[tuple[str, dict[str, Any] | str]]) -> dict[str, Any]:
    ran = [answer for _, answer in answers if isinstance(answer, dict)]
    optima = [answer["optimum"] for answer in ran if answer["optimum"]]
    optimum, notes = min(optima, key=lambda number: number["exact"] is None, default=None), []
    first = ran[0] if ran else {"supply": to_json(bids.supply or real(1))}
    if any("welfare_name" in answer for answer in ran) and any(x != optimum for x in optima):
        optimum = max(optima, key=lambda number: Decimal(number["decimal"]))
        first = next(answer for answer in ran if answer["optimum"] == optimum)
        notes.append("The mechanisms' markets differ, so each ratio is to an optimum of its own.")
    return {
        "format": FORMAT,
        "bidder_count": len(bids),
        **{key: first[key] for key in ("supply", "welfare_name", "seller_count") if key in first},
        "optimum": optimum,
        "notes": notes,
        "mechanisms": [{key: answer[key] for key in _COLUMNS if key in answer} for answer in ran],
        "skipped": [{"mechanism": n, "reason": why} for n, why in answers if isinstance(why, str)],
    }
