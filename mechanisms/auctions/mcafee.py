"""McAfee's dominant-strategy double auction (1992). Ties go to the lower index."""

from bidproof.exact import Real, real

from ..settings import mechanism


@mechanism(name="mcafee", unit_demand=True)
def mcafee(values: list[Real], costs: list[Real]) -> tuple[list[Real], list[Real]]:
    """A double auction that gives up at most the least valuable trade, and runs no deficit."""
    buyers = sorted(range(len(values)), key=lambda i: -values[i])
    sellers = sorted(range(len(costs)), key=lambda j: costs[j])
    b, s = [values[i] for i in buyers], [costs[j] for j in sellers]
    pairs = min(len(b), len(s))

    k = 0  # The number of efficient trades.
    while k < pairs and b[k] >= s[k]:
        k += 1

    if k == 0:
        trades, paid, received = 0, real(0), real(0)
    elif k < pairs and s[k - 1] <= (b[k] + s[k]) / 2 <= b[k - 1]:
        # The first pair that cannot trade sets one price, and it suits all k.
        trades, paid, received = k, (b[k] + s[k]) / 2, (b[k] + s[k]) / 2
    else:
        # The last pair that could trade is left out, and sets a price for each side.
        trades, paid, received = k - 1, b[k - 1], s[k - 1]

    bought = [real(1) if i in buyers[:trades] else real(0) for i in range(len(values))]
    sold = [real(1) if j in sellers[:trades] else real(0) for j in range(len(costs))]
    return bought + sold, [paid * x for x in bought] + [received * x for x in sold]
