"""Facts about an allocation rule from which its Myerson payments inherit their properties.

The payment for a value w is the integral of x(w) - x(u) over u below w. It holds logarithms,
which the solver cannot take, so every proof about it goes through a lemma.
"""

from collections.abc import Iterator
from dataclasses import replace

from bidproof.mechanisms.mechanism import Mechanism

from ..definition import Lemma, Need, built_in
from ..requirement import Requirement, at_most
from ..trial import Trial


def is_myerson(mechanism: Mechanism) -> bool:
    return mechanism.myerson


@built_in("shares-not-negative")
def shares_not_negative(trial: Trial) -> Iterator[Requirement]:
    for share in trial.allocation:
        yield at_most(0, share)


@built_in("shares-within-demand")
def shares_within_demand(trial: Trial) -> Iterator[Requirement]:
    """Then a share is worth the value times the share, even to a buyer who wants only so much."""
    for bid, share in zip(trial.profile.bids, trial.allocation, strict=True):
        if (most := trial.market.most_for(bid)) is not None:
            yield at_most(share, most)


def about_utility(lemma: Lemma) -> tuple[Lemma, Lemma]:
    """It takes worth to be linear. Where that is so only up to a limit, it has a premise more."""
    return (
        replace(lemma, applies=lambda m: lemma.applies(m) and m.market.has_linear_utility),
        replace(
            lemma,
            premises=(*lemma.premises, shares_within_demand),
            applies=lambda m: lemma.applies(m) and not m.market.has_linear_utility,
        ),
    )


@built_in("shares-bounded")
def shares_bounded(trial: Trial) -> Iterator[Requirement]:
    """Any bound will do. A loose one also covers a rule that is merely infeasible."""
    for share in trial.allocation:
        yield at_most(share, 1000 * trial.supply)
        yield at_most(-share, 1000 * trial.supply)


@built_in("lowest-value-within-budget", needs=[Need.BUDGETS])
def lowest_value_within_budget(trial: Trial) -> Iterator[Requirement]:
    """Below the domain's lowest value the share counts as 0, so it grows there too."""
    for share, budget in zip(trial.allocation, trial.budgets or (), strict=True):
        yield at_most(trial.mechanism.domain.values.low * share, budget)


@built_in("growth-within-budget", needs=[Need.BUDGETS], misreport="raise")
def growth_within_budget(trial: Trial) -> Iterator[Requirement]:
    """u < w and x(u) < x(w) imply u * x(w) <= B."""
    within = at_most(trial.bid.value * trial.lie.share, trial.bid.budget)
    # In this order, most cells are spared the harder comparison of the two shares.
    if not trial.is_certain(within) and trial.truth.share < trial.lie.share:
        yield within
