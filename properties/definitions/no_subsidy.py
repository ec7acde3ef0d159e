from collections.abc import Iterator

from ..definition import Lemma, Need, built_in
from ..requirement import Requirement, at_most
from ..trial import Trial
from .monotone import monotone
from .myerson_premises import is_myerson, shares_not_negative

RISING = Lemma(
    "rising-share",
    "the area under a rising share is at most the value times the share",
    (shares_not_negative, monotone),
    is_myerson,
)


@built_in(
    "no-subsidy",
    needs=[Need.PAYMENTS],
    lemmas=(RISING,),
    by_default=lambda mechanism: mechanism.domain.values.low >= 0,  # Or prices may be negative.
)
def no_subsidy(trial: Trial) -> Iterator[Requirement]:
    """Payments are at least 0."""
    for i, payment in enumerate(trial.payments):
        verb = "is charged" if trial.profile.bids[i].sells else "is paid"
        yield at_most(0, payment, f"{trial.profile.name_of(i).capitalize()} {verb} {{excess}}.")
