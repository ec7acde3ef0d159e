"""The earlier results that the paper builds on."""

from bidproof.exact import Real, brief, real
from bidproof.mechanisms.auctions.clinching import clinching
from bidproof.mechanisms.auctions.uniform_price import uniform_price
from bidproof.mechanisms.bids import Profile
from bidproof.mechanisms.optimum import optimum_of
from bidproof.properties.requirement import at_most

from .checks import Requirements, by_calculation, equal, for_all, prove, search
from .claim import PROVED, TESTED, Finding, Section

section = Section("Earlier results")
claim = section.claim

INCENTIVES = ("feasible", "monotone", "truthful", "budget-feasible", "individually-rational")


@claim("Section 1", PROVED, "The uniform-price auction is truthful, within budgets and within 2.")
def uniform_price_theorem() -> Finding:
    return prove(uniform_price, *INCENTIVES, "ratio", bidders="1+", ratio=2)


@claim("Section 1.1", PROVED, "On v = (a, 1), B = (1, 1) its ratio is 2 - 1/a, so 2 is tight.")
def uniform_price_tight() -> Finding:
    def example(a: Real) -> Requirements:
        if a >= 1:
            profile = Profile.of([a, 1], [1, 1])
            shares = uniform_price(profile.values, [real(1), real(1)])
            yield from equal(optimum_of(profile) / profile.liquid_welfare(shares), 2 - 1 / a)

    return for_all(example, "2 bidders, every a >= 1")


@claim("Section 1", TESTED, "The clinching auction is truthful, within budgets and within 2.")
def clinching_theorem() -> Finding:
    return search(clinching, *INCENTIVES, "ratio", bidders="2-3", ratio=2)


@claim("Paes Leme", PROVED, "Clinching gives the published outcome on its author's example.")
def clinching_example() -> Finding:
    x, payments = clinching([real(5), real(7), real(9)], [real(1), real(2), real(1.5)])
    published = (0.096963, 0.542153, 0.360884, 0.41726, 2, 1.5)
    half_digit = [real(5) / 10**7] * 3 + [real(5) / 10**6] * 3
    rows = zip(x + payments, published, half_digit, strict=True)
    shown = f"Shares {', '.join(map(brief, x))}; payments {', '.join(map(brief, payments))}."
    agrees = all(abs(ours - theirs) <= half for ours, theirs, half in rows)
    return by_calculation(agrees, "one instance, to the published digits", shown)


def falls_short(ratio: Real, a: Real, x: list[Real]) -> Requirements:
    """With B = (1, 1), no feasible and monotone shares are within `ratio` on three profiles."""
    profiles = [Profile.of(values, [1, 1]) for values in ((a, a), (1, a), (a, 1))]
    both_high, first_low, second_low = shares = x[0:2], x[2:4], x[4:6]
    is_monotone = first_low[0] <= both_high[0] and second_low[1] <= both_high[1]
    if is_monotone and all(sum(pair) <= 1 for pair in shares):
        pairs = zip(profiles, shares, strict=True)
        within = all(optimum_of(p) <= ratio * p.liquid_welfare(pair) for p, pair in pairs)
        yield at_most(int(within), 0, "these shares are within the ratio")


@claim("Section 1", PROVED, "No truthful auction is within a ratio below 4/3.")
def lower_bound() -> Finding:
    def below(
        ratio: Real, x1: Real, x2: Real, y1: Real, y2: Real, z1: Real, z2: Real
    ) -> Requirements:
        if 1 <= ratio < real(4) / 3:
            yield from falls_short(ratio, 4 / (4 - 3 * ratio), [x1, x2, y1, y2, z1, z2])

    return for_all(below, "2 bidders, every ratio below 4/3")
