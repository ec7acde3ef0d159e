from collections.abc import Iterator

from bidproof.exact import Real, real

from ..definition import Need, built_in, on_request
from ..misreports import SHILL
from ..requirement import Requirement, at_most
from ..trial import Trial


@built_in(
    "shill-proof",
    needs=[Need.PAYMENTS],
    misreport=SHILL,
    in_expectation=True,
    anonymous=False,
    by_default=on_request,
)
def shill_proof(trial: Trial) -> Iterator[Requirement]:
    """One added fake bid, last in the list, never raises what the real bidders pay."""

    def paid(lying: bool) -> Real:
        outlays = (
            deal.probability * bid.outlay(deal.payment)
            for i, bid in enumerate(trial.profile.bids)
            for deal in trial.deals(lying, i)
        )
        return sum(outlays, real(0))

    yield at_most(paid(True), paid(False), "The fake bid costs the real bidders {excess}.")
