"""Three auctions that sell the whole good to the highest bid. Ties go to the lower index."""

from bidproof.exact import Real, real

from ..settings import mechanism
from ..valuations import Valuation

Sale = tuple[list[Real], list[Real]]


def sale(count: int, winner: int | None, share: Real, price: Real) -> Sale:
    """One bidder, or nobody, gets a share and pays a price."""
    allocation = [share if i == winner else real(0) for i in range(count)]
    return allocation, [price if i == winner else real(0) for i in range(count)]


def top_two(bids: list[Real]) -> tuple[int, Real]:
    """The highest bidder, and the highest of the other bids."""
    winner = max(range(len(bids)), key=lambda i: bids[i])
    return winner, max(bids[:winner] + bids[winner + 1 :], default=real(0))


def capped_values(valuations: list[Valuation], budgets: list[Real]) -> list[Real]:
    """The paper's min(v(1), B), with the most valuable share in place of 1."""
    return [min(v(v.demand(0)), budget) for v, budget in zip(valuations, budgets, strict=True)]


@mechanism(name="second-price")
def second_price(values: list[Real]) -> Sale:
    """Vickrey's auction: the winner pays the second-highest bid."""
    winner, runner_up = top_two(values)
    return sale(len(values), winner, real(1), runner_up)


@mechanism(name="first-price")
def first_price(values: list[Real]) -> Sale:
    """The winner pays their own bid. It is not truthful."""
    winner, _ = top_two(values)
    return sale(len(values), winner, real(1), values[winner])


@mechanism(name="capped-vickrey", budgets="private")
def capped_vickrey(valuations: list[Valuation], budgets: list[Real]) -> Sale:
    """Vickrey's auction on min(value, budget). On a tie, a higher reported budget wins."""
    winner, runner_up = top_two(capped_values(valuations, budgets))
    return sale(len(budgets), winner, valuations[winner].demand(0), runner_up)
