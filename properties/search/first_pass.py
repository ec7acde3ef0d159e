"""The search that opens every check: the saved cases, then a few plain draws."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from bidproof.mechanisms.mechanism import Mechanism

from ..case import Case
from ..definition import Property
from .effort import Limits, SearchJudge
from .findings import Collector, Findings
from .plain_draws import PlainDraws, classes_for

# After the first breach, this many more draws are made for a worse or a simpler one.
DRAWS_AFTER_BREACH = 14
# Not every draw is a case: some miss the domain's condition.
MOST_DRAWS_PER_CASE = 4


def first_pass(
    mechanism: Mechanism,
    prop: Property,
    bidders: int,
    saved: Sequence[Case],
    seed: str,
    limits: Limits,
) -> Findings:
    judge = SearchJudge(mechanism, prop, limits)
    collector, seen = Collector(judge), set[str]()
    collector.add(map(judge.breach, saved))
    judge.cases = 0  # What an earlier run has saved does not change the count.
    if collector.simplest is not None:
        return collector.findings()
    draws = PlainDraws(mechanism, prop, bidders, f"first/{seed}")
    kinds, left = itertools.cycle(classes_for(mechanism, prop)), DRAWS_AFTER_BREACH
    is_silent = prop.is_users
    for kind in itertools.islice(kinds, int(limits.cases) * MOST_DRAWS_PER_CASE):
        if left == 0 or judge.is_late:
            break
        seen.add(kind)
        case, before = draws.case(kind), judge.cases
        collector.add([judge.breach(case)])
        if is_silent and judge.cases > before:
            is_silent = _is_silent(judge, case)
        left -= collector.simplest is not None
    with judge.simplifying():
        collector.simplify()
    findings = collector.findings()
    findings.classes = seen
    if prop.is_users and judge.cases:
        findings.silences = {is_silent}
    return findings


def _is_silent(judge: SearchJudge, case: Case) -> bool:
    try:
        return judge.prop.states_nothing(judge.trial(case))
    except Exception:  # The judge has had its say on that.
        return False
