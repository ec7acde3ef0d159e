from collections.abc import Iterator

from bidproof.exact import Real, real

from ..definition import Lemma, Need, built_in
from ..requirement import Requirement, at_most, broken
from ..trial import Trial


def _welfare(trial: Trial, i: int) -> Real:
    bid = trial.profile.bids[i]
    return trial.lottery.expect(lambda outcome: trial.market.welfare(bid, outcome.allocation[i]))


@built_in("ratio-at-hinted-price", in_expectation=True)
def ratio_at_hinted_price(trial: Trial) -> Iterator[Requirement]:
    """The dual bound at the mechanism's own price is within the ratio of the welfare."""
    price, claimed = (
        trial.mechanism.hinted_price(trial.profile),
        real(trial.mechanism.settings.ratio),
    )
    if price is None or price < 0:
        yield broken("the hinted price is no number of at least 0")
        return
    margins = []
    for i, bid in enumerate(trial.profile.bids):
        budget = real(bid.budget)
        surplus = budget * (1 - price / bid.value) if bid.value > price else 0
        margins.append((claimed * _welfare(trial, i) - surplus, (claimed - 1) * budget))
    # A bidder whose budget is used up adds at least (ratio - 1) * budget. Where that floor holds
    # for a bidder it stands in for their margin, which leaves a sum that is linear in the budgets.
    floors = [
        floor if trial.is_certain(at_most(floor, exact)) else exact for exact, floor in margins
    ]
    linear = at_most(price * trial.supply, sum(floors))
    if trial.is_certain(linear):
        yield linear
    else:
        yield at_most(price * trial.supply, sum(exact for exact, _ in margins))


DUAL = Lemma(
    "dual-price",
    "at any price p >= 0, the optimum is at most p * supply + the sum of B * max(0, 1 - p/v)",
    (ratio_at_hinted_price,),
    lambda mechanism: (
        mechanism.settings.price is not None and mechanism.has_budgets and mechanism.market.is_plain
    ),
)


@built_in("ratio", needs=[Need.RATIO], in_expectation=True, relative=True, lemmas=(DUAL,))
def ratio(trial: Trial) -> Iterator[Requirement]:
    """The optimal liquid welfare is at most the claimed ratio times the expected liquid welfare."""
    name = trial.market.welfare_name
    welfare = sum(_welfare(trial, i) for i in range(len(trial.profile)))
    yield at_most(
        trial.market.optimum(trial.profile),
        real(trial.mechanism.settings.ratio) * welfare,
        f"The optimum is {{low}}, but the claimed ratio times the {name} is {{high}}.",
    )
