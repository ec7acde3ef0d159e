"""Tells a breach to people as a story, and to programs as numbers."""

from __future__ import annotations

from typing import Any

from bidproof.exact import Real, Undecided, brief, real, to_json
from bidproof.mechanisms.bids import Bid
from bidproof.mechanisms.lottery import Lottery
from bidproof.mechanisms.valuations import Linear
from bidproof.tracing.rng import describe_draws

from .judge import Breach


def tell(breach: Breach) -> str:
    trial = breach.trial
    lines = _tell_lie(breach) if breach.case.report else _tell_profile(breach)
    if trial.mechanism.is_randomised and trial.outcomes:
        if breach.case.coins is None:
            lines.append("These are exact expectations over the coins.")
        elif draws := max((outcome.draws for outcome in trial.outcomes), key=len):
            lines.append(f"Coins: {'; '.join(describe_draws(draws))}.")
    if trial.rounded:
        lines.append("The function works in floats; this breach is beyond their rounding.")
    if breach.remark:
        lines.append(breach.remark)
    return "\n".join(lines)


def _tell_lie(breach: Breach) -> list[str]:
    trial = breach.trial
    others = [
        f"Bidder {i} bids {bid}."
        for i, bid in enumerate(trial.profile.bids, 1)
        if i != trial.bidder + 1
    ]
    own = f"Bidder {trial.bidder + 1} has {str(trial.bid).replace(', budget', ' and budget')}."
    sides = [_side(breach, lying) for lying in (False, True)]
    header = ["", "gets", "pays", "utility"][: len(sides[0]) + 1]
    rows = [
        [label, *("-inf" if x is None else brief(x) for x in side.values())]
        for label, side in zip(("truthful", _change(trial.bid, trial.report)), sides, strict=True)
    ]
    table = _table([header, *rows])
    table[-1] += f"     {breach.requirement.explain()}"
    return [" ".join([own, *others]), *table]


def _change(bid: Bid, report: Bid) -> str:
    changes = [str(report.valuation)] if report.valuation != bid.valuation else []
    if report.budget is not None and report.budget != bid.budget:
        changes.append(f"budget {brief(report.budget)}")
    return "reports " + (" and ".join(changes) or "the same")


def _side(breach: Breach, lying: bool) -> dict[str, Real | None]:
    trial = breach.trial
    deals = trial.deals(lying)
    side: dict[str, Real | None] = {
        "allocation": sum((d.probability * d.share for d in deals), real(0))
    }
    if _shows_payments(breach):
        side["payment"] = sum((deal.probability * deal.payment for deal in deals), real(0))
        try:
            side["utility"] = trial.utility(lying)
        except Undecided:
            side["utility"] = trial.bid.valuation(side["allocation"]) - side["payment"]
    return side


def _shows_payments(breach: Breach) -> bool:
    outcomes = breach.trial.outcomes
    wanted = "payments" in breach.prop.needs or not breach.trial.mechanism.myerson
    return wanted and all(outcome.payments is not None for outcome in outcomes)


def _columns(breach: Breach) -> dict[str, list[Real]]:
    """Each bidder's expected share and payment, unless the function gave none."""
    if breach.prop.name == "well-defined" or not breach.trial.outcomes:
        return {}
    lottery: Lottery = breach.trial.lottery
    names = ["allocation", "payments"] if _shows_payments(breach) else ["allocation"]
    return {
        name: [
            sum(
                (chance * getattr(outcome, name)[i] for chance, outcome in lottery.branches),
                real(0),
            )
            for i in range(len(breach.case.profile))
        ]
        for name in names
    }


def _tell_profile(breach: Breach) -> list[str]:
    profile, columns = breach.case.profile, _columns(breach)
    header = ["", "value", *["budget"] * bool(profile.budgets), *["gets", "pays"][: len(columns)]]
    rows = [
        [
            f"bidder {i + 1}",
            brief(bid.value) if isinstance(bid.valuation, Linear) else str(bid.valuation),
            *([] if bid.budget is None else [brief(bid.budget)]),
            *(brief(column[i]) for column in columns.values()),
        ]
        for i, bid in enumerate(profile.bids)
    ]
    closing = _tell_ratio(breach) if breach.prop.relative else breach.requirement.explain()
    return [*_table([header, *rows]), closing]


def _tell_ratio(breach: Breach) -> str:
    claimed = real(breach.trial.mechanism.settings.ratio)
    best, welfare = breach.requirement.low, breach.requirement.high / claimed
    reached = f"a ratio of {brief(best / welfare)}" if welfare > 0 else "no ratio at all"
    text = (
        f"The liquid welfare is {brief(welfare)} and the optimum is {brief(best)}: "
        f"{reached}, where {brief(claimed)} is claimed."
    )
    if welfare > 0 and breach.requirement.is_slight:
        text += f" The excess is {brief(best / welfare - claimed)}."
    return text


def _table(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "   ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    ]


def facts(breach: Breach) -> dict[str, Any]:
    found: dict[str, Any] = {"complaint": breach.requirement.explain()}
    if breach.case.report is None:
        return found | {name: list(map(to_json, xs)) for name, xs in _columns(breach).items()}
    for name, lying in (("truth", False), ("lie", True)):
        found[name] = {
            k: None if x is None else to_json(x) for k, x in _side(breach, lying).items()
        }
    return found
