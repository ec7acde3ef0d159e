"""Tells a breach to people as a story."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from bidproof.exact import brief, real
from bidproof.mechanisms.bids import SINGULAR, Bid, Bundle, Profile
from bidproof.mechanisms.valuations import Linear, PerGood
from bidproof.tracing.rng import describe_draws

from .figures import bidders_concerned, expected_deal, expected_outcome
from .judge import Breach

LONG_RUN = 6  # So many bidders in a row who bid alike are told of together.
_WANTS_AN_INT = re.compile(r"raises \w+Error .*(must be integers|as an integer)")


def tell(breach: Breach) -> str:
    trial = breach.trial
    lines = _tell_public(trial.profile)
    if breach.case.second is not None:
        lines += _tell_scheme(breach)
    else:
        lines += _tell_lie(breach) if breach.case.report else _tell_profile(breach)
    if trial.mechanism.is_randomised and trial.outcomes:
        if breach.case.coins is None:
            lines.append("These are exact expectations over the coins.")
        elif draws := max((outcome.draws for outcome in trial.outcomes), key=len):
            lines.append(f"Coins: {'; '.join(describe_draws(draws))}.")
    if trial.rounded:
        lines.append("The function works in floats; this breach is beyond their rounding.")
    if breach.remark:
        lines.append(breach.remark)
    if trial.profile.public and _WANTS_AN_INT.search(breach.requirement.complaint):
        lines.append("If the parameters and the bids are whole numbers, say so with --whole.")
    return "\n".join(lines)


def shown(number: Any) -> str:
    """An amount, a share of several goods, or None for a utility of minus infinity."""
    if isinstance(number, Bundle):
        return f"[{', '.join(map(brief, number))}]"
    return "-inf" if number is None else brief(number)


def _listed(phrases: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), phrases[-1]]))


def _tell_public(profile: Profile) -> list[str]:
    phrases = [f"{name} = {brief(number)}" for name, number in profile.public]
    return [f"With {_listed(phrases)}:"] if phrases else []


def _runs(rows: Sequence[Any]) -> Iterator[list[int]]:
    """The positions one by one, but for long runs of equal rows, which come together."""
    for _, group in itertools.groupby(range(len(rows)), rows.__getitem__):
        run = list(group)
        if len(run) >= LONG_RUN:
            yield run
        else:
            yield from ([i] for i in run)


def _name_of(profile: Profile, run: list[int]) -> str:
    """As in "bidder 2" or "bidders 2 to 90"."""
    if len(run) == 1:
        return profile.name_of(run[0])
    noun, first = profile.name_of(run[0]).split()
    return f"{noun}s {first} to {int(first) + len(run) - 1}"


def _tell_bids(profile: Profile, liars: list[int]) -> str:
    def who(i: int) -> str:
        return profile.name_of(i).capitalize()

    own = [f"{who(i)} has {_listed(profile.bids[i].phrases)}." for i in liars]
    others = []
    for run in _runs([None if i in liars else bid for i, bid in enumerate(profile.bids)]):
        if run[0] not in liars:
            verb = "bids" if len(run) == 1 else "each bid"
            others.append(f"{_name_of(profile, run).capitalize()} {verb} {profile.bids[run[0]]}.")
    return " ".join(own + others)


def _verbs(sides: Iterable[bool]) -> list[str]:
    """The headings of shares and of payments."""
    both = [("delivers", "is paid") if sells else ("gets", "pays") for sells in sorted({*sides})]
    return ["/".join(verbs) for verbs in zip(*both, strict=True)]


def _tell_lie(breach: Breach) -> list[str]:
    trial = breach.trial
    table = _truth_and_lie(breach, _change(trial.bid, trial.report))
    return [_tell_bids(trial.profile, [trial.bidder]), *table]


def _truth_and_lie(breach: Breach, lie: str) -> list[str]:
    sides = [expected_deal(breach, lying) for lying in (False, True)]
    header = ["", *_verbs([breach.trial.bid.sells]), "utility"][: len(sides[0]) + 1]
    rows = [
        [label, *map(shown, side.values())]
        for label, side in zip(("truthful", lie), sides, strict=True)
    ]
    table = _table([header, *rows])
    table[-1] += f"     {breach.requirement.explain()}"
    return table


def _tell_scheme(breach: Breach) -> list[str]:
    """Two bidders lie, one uses two names, or a fake bid is added."""
    case, profile = breach.case, breach.case.profile
    assert case.second is not None
    if case.bidder is not None and case.partner is None:
        who = profile.name_of(case.bidder).capitalize()
        names = f"{who} bids {case.report} under one name, and {case.second} under another."
        return [_tell_bids(profile, [case.bidder]), names, *_truth_and_lie(breach, "two names")]
    liars = [i for i in (case.bidder, case.partner) if i is not None]
    labels = {
        i: [f"{profile.name_of(i)} {x}" for x in ("without it", "with it")]
        for i in bidders_concerned(case)
    }
    for i, report in zip(liars, case.false_bids, strict=False):
        changes = ("truthful", _change(profile.bids[i], report))
        labels[i] = [f"{profile.name_of(i)} {change}" for change in changes]
    rows = [
        [labels[i][lying], *map(shown, expected_deal(breach, lying, i).values())]
        for lying in (False, True)
        for i in labels
    ]
    header = ["", *_verbs(profile.sides[i] for i in labels), "utility"]
    fake = [] if liars else [f"A fake bid of {case.second} is added."]
    return [
        _tell_bids(profile, liars),
        *fake,
        *_table([header, *rows]),
        breach.requirement.explain(),
    ]


def _change(bid: Bid, report: Bid) -> str:
    ours, theirs = (
        [each.valuation, *list(each.numbers.values())[len(each.prices) :]] for each in (bid, report)
    )
    changes = [text for text, a, b in zip(report.phrases, ours, theirs, strict=True) if a != b]
    return "reports " + (" and ".join(changes) or "the same")


def _tell_profile(breach: Breach) -> list[str]:
    profile, columns = breach.case.profile, expected_outcome(breach)
    stated = [_stated(bid) for bid in profile.bids]
    headings = list(dict.fromkeys(heading for each in stated for heading in each))
    header = ["", *headings, *_verbs(profile.sides)[: len(columns)]]
    rows = [
        [
            *(each.get(heading, "") for heading in headings),
            *(shown(column[i]) for column in columns.values()),
        ]
        for i, each in enumerate(stated)
    ]
    rows = [[_name_of(profile, run), *rows[run[0]]] for run in _runs(rows)]
    closing = _tell_ratio(breach) if breach.prop.relative else breach.requirement.explain()
    return [*_table([header, *rows]), closing]


def _stated(bid: Bid) -> dict[str, str]:
    """The cells of a bid's row, by their headings."""
    cells = {SINGULAR.get(name, name): brief(x) for name, x in bid.numbers.items()}
    if isinstance(bid.valuation, Linear):
        return cells
    rest = dict(list(cells.items())[len(bid.prices) :])
    if isinstance(bid.valuation, PerGood):
        return {"values": shown(Bundle(bid.prices)), **rest}
    return {"value": str(bid.valuation), **rest}


def _tell_ratio(breach: Breach) -> str:
    claimed = real(breach.trial.mechanism.settings.ratio)
    best, welfare = breach.requirement.low, breach.requirement.high / claimed
    reached = f"a ratio of {brief(best / welfare)}" if welfare > 0 else "no ratio at all"
    name = breach.trial.market.welfare_name
    text = (
        f"The {name} is {brief(welfare)} and the optimum is {brief(best)}: "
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
