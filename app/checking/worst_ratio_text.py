"""Worst cases for the terminal."""

from collections.abc import Sequence

from bidproof.exact import Real, brief
from bidproof.mechanisms.bids import Profile
from bidproof.mechanisms.valuations import Linear

from ..results.wording import counted, one_line
from .worst_ratio import WorstCase

LONGEST_EXACT = 60


def worst_cases_text(results: Sequence[WorstCase]) -> str:
    closing = "The true worst ratio may be higher. `bidproof check --ratio R` proves a bound."
    return "\n\n".join([*map(_block, results), closing])


def _block(found: WorstCase) -> str:
    point, claimed = found.point, found.mechanism.settings.ratio
    if point is None:
        verdict, lines = "no ratio found", []
    else:
        verdict = "no finite ratio" if point.ratio is None else f"ratio {_number(point.ratio)}"
        welfare = "Expected liquid welfare" if found.mechanism.is_randomised else "Liquid welfare"
        lines = [
            *_bids(point.profile),
            f"{welfare} {brief(point.welfare)}, optimum {brief(point.optimum)}. "
            f"The worst of {counted(found.profiles, 'profile')}.",
        ]
    if found.breaks_claim and claimed is not None:
        lines.append(f"This REFUTES the claimed ratio {brief(claimed)}.")
    if found.crash is not None:
        profile, error = found.crash
        lines += [f"The function {error}, on these bids:", *_bids(profile)]
    lines += [f"Note: {note}." for note in found.notes]
    heading = f"{found.mechanism.name}, {counted(found.bidders, 'bidder')}: {verdict}"
    return "\n  ".join(map(one_line, [heading, *lines]))


def _number(number: Real) -> str:
    exact, decimal = number.exact, number.decimal(10)
    if "." in (short := brief(number)) and not short.startswith("~") or exact == decimal:
        return short
    return f"{exact} (~{decimal})" if exact and len(exact) <= LONGEST_EXACT else f"~{decimal}"


def _bids(profile: Profile) -> list[str]:
    """In full, so that the profile can be typed in again."""

    def exact(number: Real) -> str:
        return str(number.exact) if brief(number).startswith("~") else brief(number)

    return [
        f"bidder {i}: "
        + (f"value {exact(bid.value)}" if isinstance(bid.valuation, Linear) else str(bid.valuation))
        + ("" if bid.budget is None else f", budget {exact(bid.budget)}")
        for i, bid in enumerate(profile.bids, 1)
    ]
