"""A token sale at a fixed price, in whole numbers as a contract has them."""

from bidproof.exact import Real, real

from ..settings import mechanism


@mechanism(
    name="pro-rata-sale",
    whole=True,
    for_all="supply",
    quantities="private",
    expect_refuted="truthful",
)
def pro_rata_sale(
    values: list[Real], quantities: list[Real], supply: Real, price: int = 1
) -> tuple[list[Real], list[Real]]:
    """Tokens at a fixed price, cut in proportion and rounded down. Asking for more gains."""
    orders = [q if v >= price else real(0) for v, q in zip(values, quantities, strict=True)]
    total = sum(orders, real(0))
    tokens = orders if total <= supply else [order * supply // total for order in orders]
    return tokens, [price * x for x in tokens]
