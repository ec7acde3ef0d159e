from collections.abc import Iterator

from ..definition import Need, built_in, on_request
from ..misreports import PAIR
from ..requirement import Requirement, at_most, broken
from ..trial import Trial


@built_in(
    "collusion-proof",
    needs=[Need.PAYMENTS],
    misreport=PAIR,
    in_expectation=True,
    anonymous=False,
    by_default=on_request,
)
def collusion_proof(trial: Trial) -> Iterator[Requirement]:
    """No two bidders raise the sum of their utilities by lying together."""
    first, second = (trial.utility(True, i) for i in (trial.bidder, trial.case.partner))
    if first is None or second is None:
        return
    own, other = (trial.utility(False, i) for i in (trial.bidder, trial.case.partner))
    if own is None or other is None:
        yield broken("One of them escapes a payment above the budget or an order above capacity.")
    else:
        yield at_most(first + second, own + other, "Together they gain {excess}.")
