"""Searches one given profile for breaches, bidder by bidder, within a time limit."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache

from bidproof.exact import Undecided, real
from bidproof.mechanisms.bids import Bid, IllDefined, Outcome, Profile
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.valuations import Linear
from bidproof.properties.case import Case, scaled
from bidproof.properties.definition import Property
from bidproof.properties.judge import Judge
from bidproof.properties.misreports import SHILL
from bidproof.properties.search.findings import Collector, Findings
from bidproof.properties.search.on_profile import on_case
from bidproof.tracing.coins import FixedCoins
from bidproof.workers.local import LocalPool
from bidproof.workers.tasks import Lost, Task

from ..loading.options import Options

# In a larger table the time may not do for a full search, so everybody first tries a few lies.
MOST_WITHOUT_SPOT_CHECKS = 12
SPOT_CHECKS_END, WORK_ENDS = 0.5, 0.9
BATCH = 8
# What a bidder's result rests on.
NOT_REACHED, SPOT_CHECKED, SEARCHED = "not reached", "spot-checked", "searched"

Shared = tuple[Mechanism, Property, Profile]
Answer = list[tuple[int | None, Findings, str]]


@dataclass
class Search:
    """By the bidder who lies; None where no bidder does."""

    findings: dict[int | None, Findings] = field(default_factory=dict)
    depth: dict[int | None, str] = field(default_factory=dict)
    lost: str | None = None
    late: bool = False
    interrupted: bool = False


def search_profile(shared: Shared, options: Options, on_progress: Callable[[str], None]) -> Search:
    _, prop, profile = shared
    started, limit = time.time(), options.time_limit
    liars: list[int | None] = [None]
    if prop.misreport not in (None, SHILL):
        worth = [bid.valuation(1).approximate() for bid in profile.bids]
        liars = [*sorted(range(len(profile)), key=worth.__getitem__, reverse=True)]
    search = Search({i: Findings() for i in liars}, dict.fromkeys(liars, NOT_REACHED))

    def work(function: Callable[..., Answer], batches: list[list[int | None]], part: float) -> None:
        soon, running = started + limit * part, 0
        batches.reverse()
        while running or (batches and time.time() < soon):
            if batches and running < pool.size and time.time() < soon:
                pool.submit(Task(function, (batches.pop(), soon), started + limit))
                running += 1
                continue
            _, answer = pool.collect()
            running -= 1
            if isinstance(answer, Lost):
                search.lost, answer = answer.reason, []
            for liar, findings, depth in answer:
                search.findings[liar].absorb(findings)
                if findings.cases:
                    search.depth[liar] = depth
            on_progress(f"{len(batches):,} parts to go")

    with contextlib.closing(LocalPool(shared, options.workers)) as pool:
        try:
            if len(liars) > MOST_WITHOUT_SPOT_CHECKS and prop.misreport == "any":
                batches = [liars[k : k + BATCH] for k in range(0, len(liars), BATCH)]
                work(_spot_check, batches, SPOT_CHECKS_END)
                liars.sort(key=lambda liar: search.findings[liar].worst is None)
            work(_search, [[liar] for liar in liars], WORK_ENDS)
        except KeyboardInterrupt:
            search.interrupted = True
    search.late = time.time() >= started + limit * WORK_ENDS
    return search


def _search(shared: Shared, liars: list[int | None], until: float) -> Answer:
    mechanism, prop, profile = shared
    judge, [liar] = Judge(mechanism, prop, until), liars
    findings = on_case(judge, Case(profile, liar))
    if liar is None or isinstance(profile.bids[liar].valuation, Linear):
        return [(liar, findings, SPOT_CHECKED if judge.is_late else SEARCHED)]
    for report in _other_valuations(profile.bids[liar]):  # No one curve holds them all.
        findings.absorb(on_case(Judge(mechanism, prop, until), Case(profile, liar, report)))
    return [(liar, findings, SPOT_CHECKED)]


def _other_valuations(bid: Bid) -> Iterator[Bid]:
    for percent in (0, 50, 90, 99, 101, 110, 200, 1000):
        [multiple] = scaled(Case(Profile((bid,))), real(percent) / 100).profile.bids
        yield multiple.with_budget(bid.budget)
        yield bid.with_value(multiple.valuation(1))


def _spot_check(shared: Shared, liars: list[int], until: float) -> Answer:
    mechanism, prop, profile = shared
    tossed = mechanism.is_randomised and not prop.in_expectation
    truthful = cache(lambda: mechanism.allocate(profile))
    answer: Answer = []
    for liar in liars:
        judge = Judge(mechanism, prop, until)
        collector, coins = Collector(judge), FixedCoins(seed=liar) if tossed else None
        for report in _plain_lies(mechanism, profile.bids[liar]):
            case = Case(profile, liar, report, coins)
            if judge.is_late:
                break
            if _moves_with_the_value(mechanism, case, truthful):
                judge.cases += 1
            else:
                collector.add([judge.breach(case)])
        answer.append((liar, collector.findings(), SPOT_CHECKED))
    return answer


def _plain_lies(mechanism: Mechanism, bid: Bid) -> Iterator[Bid]:
    factors = (real(9) / 10, 2) if mechanism.myerson else (real(1) / 2, real(99) / 100, 2)
    for factor in factors:
        if isinstance(bid.valuation, Linear):
            yield bid.with_value(bid.value * factor)
        for part in mechanism.domain.parts_of(bid.sells):
            if part.is_private and not part.is_price:
                yield bid.with_number(part.name, bid.numbers[part.name] * factor)


def _moves_with_the_value(
    mechanism: Mechanism, case: Case, truthful: Callable[[], Outcome]
) -> bool:
    """Myerson payments are slow to derive, and worth it only where the share goes the wrong way."""
    bidder, report = case.bidder, case.report
    assert bidder is not None and report is not None
    bid = case.profile.bids[bidder]
    if not mechanism.myerson or mechanism.is_randomised or report.budget != bid.budget:
        return False
    try:
        truth, lie = (
            truthful().allocation[bidder],
            mechanism.allocate(case.reported).allocation[bidder],
        )
        return bool((lie - truth) * (report.value - bid.value) >= 0)
    except (IllDefined, Undecided):
        return False
