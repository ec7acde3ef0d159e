from collections.abc import Iterator

from ..definition import Lemma, Need, built_in
from ..requirement import Requirement, at_most
from ..trial import Trial
from .myerson_premises import (
    growth_within_budget,
    is_myerson,
    lowest_value_within_budget,
    shares_not_negative,
)

PAYMENT_BOUND = Lemma(
    "payment-bound",
    "a Myerson payment is at most the share times the last value at which the share was smaller",
    (shares_not_negative, lowest_value_within_budget, growth_within_budget),
    is_myerson,
)


@built_in("budget-feasible", needs=[Need.PAYMENTS, Need.BUDGETS], lemmas=(PAYMENT_BOUND,))
def budget_feasible(trial: Trial) -> Iterator[Requirement]:
    """A truthful bidder pays at most the budget, and sellers are paid at most the purse."""
    yield from within_budgets(trial)
    if (purse := trial.market.purse(trial.profile)) is not None:
        complaint = "The sellers are paid {low}, which is {excess} above the purse."
        yield at_most(sum(trial.payments), purse, complaint)


def within_budgets(trial: Trial) -> Iterator[Requirement]:
    for i, budget in enumerate(trial.budgets or ()):
        complaint = f"Bidder {i + 1} pays {{low}}, which is {{excess}} above the budget."
        yield at_most(trial.payments[i], budget, complaint)
