"""The claims as a user of Hypothesis or CrossHair would write them, on floats.

Each function yields by how much its claims are broken. Above the tolerance is a counterexample.
"""

from collections.abc import Iterator

from subjects import OnFloats

TOLERANCE = 1e-9
Excesses = Iterator[tuple[str, float]]


def of_outcome(mechanism: OnFloats, values: list[float], budgets: list[float]) -> Excesses:
    claims = mechanism.claims
    shares, payments = mechanism.run(values, budgets)
    yield "oversold", sum(shares) - mechanism.supply
    yield from (("negative share", -share) for share in shares)
    if "always-sells" in claims:
        yield "unsold", 1 - sum(shares)
    if "individually-rational" in claims:
        yield from (("loss", p - v * x) for v, x, p in zip(values, shares, payments, strict=True))
    if "no-subsidy" in claims:
        yield from (("subsidy", -payment) for payment in payments)
    if "budget-feasible" in claims:
        yield from (("overdraft", p - b) for p, b in zip(payments, budgets, strict=True))


def of_welfare(mechanism: OnFloats, values: list[float], budgets: list[float]) -> Excesses:
    if "ratio" in mechanism.claims:
        shares, _ = mechanism.run(values, budgets)
        welfare = sum(min(v * x, b) for v, x, b in zip(values, shares, budgets, strict=True))
        yield "ratio", optimum(values, budgets, mechanism.supply) - mechanism.ratio * welfare


def of_lie(
    mechanism: OnFloats, values: list[float], budgets: list[float], liar: int, report: float
) -> Excesses:
    claims = mechanism.claims
    shares, payments = mechanism.run(values, budgets)
    new_shares, new_payments = mechanism.run([*values[:liar], report, *values[liar + 1 :]], budgets)
    if report > values[liar]:
        yield "lost share", shares[liar] - new_shares[liar]
    if "truthful" in claims and (not mechanism.has_budgets or new_payments[liar] <= budgets[liar]):
        more = new_shares[liar] - shares[liar]
        yield "gain", values[liar] * more - (new_payments[liar] - payments[liar])


def optimum(values: list[float], budgets: list[float], left: float) -> float:
    total = 0.0
    for i in sorted(range(len(values)), key=lambda i: values[i], reverse=True):
        if values[i] * left <= budgets[i]:
            return total + values[i] * left
        total, left = total + budgets[i], left - budgets[i] / values[i]
    return total
