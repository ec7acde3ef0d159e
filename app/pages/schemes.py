"""The pictures of a breach with a second false bid: a partner's, a false name or a shill."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from .amounts import decimal_of, figure_of
from .bars import Bar, bars
from .counterexample_data import Exhibit
from .markup import Html
from .outcome import MOST_BARS
from .plotting import captioned
from .slices import MINUS_INFINITY


def collusion_figures(exhibit: Exhibit) -> Iterator[Html]:
    case, facts = exhibit.found.case, exhibit.found.facts
    assert case.bidder is not None and case.partner is not None
    names = exhibit.name(case.bidder), exhibit.name(case.partner)
    entries = {
        "truthful": [_utility(facts[key]) for key in ("truth", "partner_truth")],
        "lying together": [_utility(facts[key]) for key in ("lie", "partner_lie")],
    }
    mean = "expected " if exhibit.is_expected else ""
    for k, name in enumerate(names):
        yield _chart(f"{name}: {mean}utility", {key: both[k] for key, both in entries.items()})
    sums = {key: first + second for key, (first, second) in entries.items()}
    yield _chart(f"Their {mean}utilities together", sums)


def shill_figures(exhibit: Exhibit) -> Iterator[Html]:
    facts, bids = exhibit.found.facts, exhibit.found.profile.bids
    runs = {"without the fake bid": facts["without_shill"], "with it": facts["with_shill"]}
    paid = {
        title: [decimal_of(deal["payment"]) or Decimal(0) for deal in deals]
        for title, deals in runs.items()
    }
    mean = ", in expectation" if exhibit.is_expected else ""
    changed = [i for i, both in enumerate(zip(*paid.values(), strict=True)) if len({*both}) > 1]
    for i in changed[:MOST_BARS]:
        caption = f"{exhibit.name(i)} {'is paid' if bids[i].sells else 'pays'}{mean}"
        yield _chart(caption, {title: each[i] for title, each in paid.items()})
    net = {
        title: sum((-x if bid.sells else x for bid, x in zip(bids, each, strict=True)), Decimal(0))
        for title, each in paid.items()
    }
    less = ", less what they are paid" if bids[-1].sells else ""
    yield _chart(f"What the real bidders pay{less}{mean}", net)


def _utility(deal: Any) -> Decimal:
    utility = decimal_of(deal["utility"])
    return MINUS_INFINITY if utility is None else utility


def _chart(caption: str, sizes: dict[str, Decimal]) -> Html:
    return captioned(caption, bars([Bar(name, x, figure_of(x)) for name, x in sizes.items()]))
