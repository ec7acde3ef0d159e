from collections.abc import Iterator

from ..definition import Lemma, built_in
from ..requirement import Requirement, at_most
from ..trial import Trial
from .budget_feasible import budget_feasible
from .myerson_premises import is_myerson, shares_not_negative

AREA = Lemma(
    "utility-is-area",
    "within the budget, utility under Myerson payments is the area under the share",
    (shares_not_negative, budget_feasible),
    is_myerson,
)


@built_in("individually-rational", needs=["payments"], lemmas=(AREA,))
def individually_rational(trial: Trial) -> Iterator[Requirement]:
    """A truthful bidder's utility is at least 0."""
    for i, bid in enumerate(trial.profile.bids):
        complaint = f"Bidder {i + 1} pays {{low}} for a share worth {{high}}."
        yield at_most(trial.payments[i], bid.valuation(trial.allocation[i]), complaint)
    yield from budget_feasible.definition(trial)  # Above the budget, utility is minus infinity.
