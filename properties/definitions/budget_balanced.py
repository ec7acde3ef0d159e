from collections.abc import Iterator

from ..definition import Need, built_in
from ..requirement import Requirement, at_most
from ..trial import Trial


@built_in(
    "budget-balanced",
    needs=[Need.PAYMENTS, Need.BUYERS],
    by_default=lambda mechanism: bool(mechanism.domain.seller),
)
def budget_balanced(trial: Trial) -> Iterator[Requirement]:
    """The buyers pay at least what the sellers get."""
    buyers, payments = trial.profile.sides.count(False), trial.payments
    complaint = "The buyers pay {high} and the sellers get {low}: a deficit of {excess}."
    yield at_most(sum(payments[buyers:]), sum(payments[:buyers]), complaint)
