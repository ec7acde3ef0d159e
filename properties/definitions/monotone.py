from collections.abc import Iterator

from ..definition import built_in
from ..requirement import Requirement, at_most
from ..trial import Trial


@built_in("monotone", misreport="raise", transitive=True)
def monotone(trial: Trial) -> Iterator[Requirement]:
    """Raising one's value never lowers one's share, nor does a higher cost raise it."""
    before, after = (
        trial.market.raised_share(trial.bid, trial.report, deal.share)
        for deal in (trial.truth, trial.lie)
    )
    if trial.bid.sells:
        yield at_most(after, before, "delivers {excess} more")
    else:
        yield at_most(before, after, "loses {excess} of the good")
