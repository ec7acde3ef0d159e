from collections.abc import Iterator

from ..definition import Lemma, Need, built_in
from ..requirement import Requirement, at_most
from ..trial import Trial
from .budget_feasible import budget_feasible, within_budgets
from .myerson_premises import about_utility, is_myerson, shares_not_negative

AREA = Lemma(
    "utility-is-area",
    "within the budget, utility under Myerson payments is the area under the share",
    (shares_not_negative, budget_feasible),
    is_myerson,
)


@built_in("individually-rational", needs=[Need.PAYMENTS], lemmas=about_utility(AREA))
def individually_rational(trial: Trial) -> Iterator[Requirement]:
    """A truthful bidder's utility is at least 0."""
    for i, bid in enumerate(trial.profile.bids):
        who, share = trial.profile.name_of(i).capitalize(), trial.allocation[i]
        worth, payment = trial.market.worth(bid, share), trial.payments[i]
        if bid.sells:
            yield at_most(-worth, payment, f"{who} is paid {{high}} for what costs {{low}}.")
            complaint = f"{who} delivers {{low}}, but can deliver at most {{high}}."
            yield at_most(share, trial.market.most_for(bid), complaint)
        else:
            yield at_most(payment, worth, f"{who} pays {{low}} for a share worth {{high}}.")
    yield from within_budgets(trial)  # Above the budget or capacity, utility is minus infinity.
