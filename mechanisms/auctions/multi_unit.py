"""Two auctions of many units, in which each bid is one value per unit and one quantity.

Both serve the highest values first. The bids arrive ranked, and ties go to the lower index.
"""

from bidproof.exact import Real, real

from ..settings import mechanism


def fill(quantities: list[Real], supply: Real) -> list[Real]:
    """Each in turn gets the quantity, or what is left."""
    shares, left = [], supply
    for quantity in quantities:
        shares.append(min(quantity, left))
        left -= shares[-1]
    return shares


@mechanism(
    name="multi-unit-uniform-price",
    ranked=True,
    for_all="supply",
    ratio=1,
    expect_refuted="truthful",
)
def multi_unit_uniform_price(
    values: list[Real], quantities: list[Real], supply: Real
) -> tuple[list[Real], list[Real]]:
    """Every unit costs the highest rejected bid. It is not truthful."""
    shares = fill(quantities, supply)
    rejected = (values[k] for k in range(len(values)) if shares[k] < quantities[k])
    price = next(rejected, real(0))
    return shares, [price * share for share in shares]


@mechanism(name="multi-unit-vcg", ranked=True, for_all="supply", quantities="private", ratio=1)
def multi_unit_vcg(
    values: list[Real], quantities: list[Real], supply: Real
) -> tuple[list[Real], list[Real]]:
    """Each winner pays the others' rejected bids that the winner's units would have served."""
    shares = fill(quantities, supply)
    payments = []
    for k, share in enumerate(shares):
        below = range(k + 1, len(values))
        displaced = fill([quantities[j] - shares[j] for j in below], share)
        payments.append(
            sum((values[j] * x for j, x in zip(below, displaced, strict=True)), real(0))
        )
    return shares, payments
