"""Worst cases for the terminal."""

from collections.abc import Sequence

from bidproof.exact import Real, brief
from bidproof.mechanisms.bids import SINGULAR, Bid, Profile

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
        name = found.mechanism.market.welfare_name
        welfare = f"Expected {name}" if found.mechanism.is_randomised else name.capitalize()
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

    def stated(bid: Bid) -> str:
        numbers = [f"{SINGULAR.get(name, name)} {exact(x)}" for name, x in bid.numbers.items()]
        return ", ".join(numbers if bid.prices else [str(bid.valuation), *numbers])

    public = [f"{name} = {exact(number)}" for name, number in profile.public]
    return public + [f"{profile.name_of(i)}: {stated(bid)}" for i, bid in enumerate(profile.bids)]
