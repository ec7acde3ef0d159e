from typing import Any

from ..definition import Need, built_in, on_request
from ..misreports import TWO_NAMES
from ..trial import Trial
from .truthful import truthful


@built_in(
    "false-name-proof",
    needs=[Need.PAYMENTS],
    misreport=TWO_NAMES,
    in_expectation=True,
    anonymous=False,
    by_default=on_request,
)
def false_name_proof(trial: Trial) -> Any:
    """No bidder gains by bidding under two names, the second one last in the list."""
    return truthful.definition(trial)  # A bidder's deal is the sum over their names.
