"""Two ways to buy from sellers who have one unit each. Ties go to the lower index."""

from bidproof.exact import Real, real

from ..settings import mechanism

Purchase = tuple[list[Real], list[Real]]


def cheapest_first(costs: list[Real]) -> list[int]:
    return sorted(range(len(costs)), key=lambda i: costs[i])


def purchase(count: int, winners: list[int], price: Real) -> Purchase:
    """Each winner delivers one unit, and is paid the price."""
    delivered = [real(1) if i in winners else real(0) for i in range(count)]
    return delivered, [price * x for x in delivered]


@mechanism(name="reverse-vickrey")
def reverse_vickrey(costs: list[Real]) -> Purchase:
    """The cheapest seller delivers, and is paid the second-lowest cost."""
    order = cheapest_first(costs)
    if len(order) < 2:  # Nothing but the seller's own word could set the price.
        return purchase(len(costs), [], real(0))
    return purchase(len(costs), order[:1], costs[order[1]])


@mechanism(name="proportional-share", for_all="purse")
def proportional_share(costs: list[Real], purse: Real) -> Purchase:
    """Singer's rule: hires the most sellers for whom equal shares of the purse cover the cost."""
    order = cheapest_first(costs)
    k = 0
    while k < len(order) and costs[order[k]] <= purse / (k + 1):
        k += 1
    if k == 0:
        return purchase(len(costs), [], real(0))
    price = purse / k
    if k < len(order):  # Above the first loser's cost, a winner would lose their place.
        price = min(price, costs[order[k]])
    return purchase(len(costs), order[:k], price)
