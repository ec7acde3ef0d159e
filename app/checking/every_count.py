"""One verdict for every number of bidders from some number up, as `--bidders 2+` asks."""

from __future__ import annotations

from collections.abc import Callable

from bidproof.mechanisms.settings import MOST_BIDDERS
from bidproof.smt.worker_state import WorkerState

from ..loading.options import Options
from .claim import Claim

# So many of the lowest counts get an ordinary check.
FIXED_COUNTS = 3

Settle = Callable[[list[Claim]], None]


def settle_every_count(
    claims: list[Claim],
    settle: Settle,
    state: WorkerState,
    options: Options,
    on_progress: Callable[[str], None],
) -> None:
    """`settle` is the ordinary check of claims about one number of bidders."""
    least = int(claims[0].bidders)
    for count in range(least, min(least + FIXED_COUNTS, MOST_BIDDERS + 1)):
        waiting = [claim for claim in claims if claim.is_open]
        fixed = [Claim(claim.mechanism, claim.prop, count) for claim in waiting]
        if fixed:
            settle(fixed)
        for claim, part in zip(waiting, fixed, strict=True):
            claim.findings.absorb(part.findings)
            claim.hang, claim.loss, claim.fault = part.hang, part.loss, part.fault
    for claim in claims:
        claim.why_unproved, claim.is_finished = "only the lowest counts were checked", True
