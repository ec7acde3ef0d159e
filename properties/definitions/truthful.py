from collections.abc import Iterator

from ..definition import Lemma, Need, built_in
from ..requirement import Requirement, at_most, broken
from ..trial import Trial
from .budget_feasible import budget_feasible
from .monotone import monotone
from .myerson_premises import about_utility

MYERSON = Lemma(
    "myerson",
    "a monotone rule with Myerson payments that stay within public budgets is truthful",
    (monotone, budget_feasible),
    lambda mechanism: (
        mechanism.myerson
        and not any(part.is_private and not part.is_price for part in mechanism.domain.buyer)
    ),
)


@built_in("truthful", needs=[Need.PAYMENTS], misreport="any", lemmas=about_utility(MYERSON))
def truthful(trial: Trial) -> Iterator[Requirement]:
    """No misreport gains, whichever way the coins fall."""
    lying = trial.utility(lying=True)
    if lying is None:
        return
    honest = trial.utility(lying=False)
    if honest is None:
        limit = "an order above the capacity" if trial.bid.sells else "a payment above the budget"
        yield broken(f"escapes {limit}")
    else:
        yield at_most(lying, honest, "gains {excess}")
