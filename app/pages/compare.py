"""The page of `bidproof compare`."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from ..results.wording import counted
from ..runs.output import terms
from .amounts import decimal_of, figure_of
from .auctions import Data, folded_groups, grouping, listed_groups, method, notes, share_sold
from .bars import Bar, bars, gauge, name_of
from .markup import Content, Html, document, table, tag
from .plotting import captioned, side_by_side

TITLE = "Mechanisms side by side"


def compare_page(data: Data) -> str:
    """From what `compare --format json` prints."""
    if "groups" not in data:
        return document("compare", TITLE, None, _comparison(data))
    body = notes(data["notes"]), _overview(data), folded_groups(data, _comparison)
    return document("compare", TITLE, grouping(data), body)


def _comparison(data: Data) -> Iterator[Content]:
    runs, optimum = data["mechanisms"], data["optimum"]
    labels = terms.totals(data)
    welfare = labels["liquid_welfare"]
    best = (f"The optimal {welfare} is ", figure_of(optimum), ".") if optimum else None
    supply = "a supply of ", figure_of(data["supply"])
    yield tag("p", terms.crowd(data, data["bidder_count"]), ", ", supply, ". ", best)
    yield notes(data["notes"])
    if runs:
        frame = "The frame is the optimum." if optimum else None
        red = " Red breaks a budget." if any(run["over_budget"] for run in runs) else ""
        figures = [captioned(welfare.capitalize(), _bars(runs, "liquid_welfare", optimum), frame)]
        if terms.has_sellers(data):
            money = [key for key in ("revenue", "paid_out") if any(run[key] for run in runs)]
            figures += [captioned(labels[k].capitalize(), _bars(runs, k, None)) for k in money]
        else:
            figures.append(captioned("Revenue", _bars(runs, "revenue", optimum), [frame, red]))
        yield side_by_side(figures)
        header = ["of optimum", "ratio", "sold", "over budget", "arithmetic"]
        yield table(["mechanism", *header], (_row(run, optimum) for run in runs), "last-is-text")
    about: dict[str, list[str]] = {}
    for run in runs:
        for sentence in run["notes"]:
            about.setdefault(sentence, []).append(run["mechanism"])
    yield notes([f"{', '.join(names)}: {sentence}" for sentence, names in about.items()])
    yield notes([f"{run['mechanism']} was skipped: {run['reason']}" for run in data["skipped"]])


def _bars(runs: list[Data], key: str, optimum: Data | None) -> Html:
    def bar(run: Data) -> Bar:
        is_bad = key == "revenue" and bool(run["over_budget"])
        size, text = decimal_of(run[key]), figure_of(run[key])
        return Bar(run["mechanism"], size, text, decimal_of(optimum), is_bad)

    return bars(list(map(bar, runs)))


def _row(run: Data, optimum: Data | None) -> list[Content]:
    over = run["over_budget"]
    return [
        name_of(run["mechanism"]),
        gauge(run["liquid_welfare"], optimum),
        figure_of(run["ratio"]),
        share_sold(run),
        tag("span.badge.refuted", counted(over, "bidder")) if over else "nobody",
        method(run),
    ]


def _overview(data: Data) -> Iterator[Content]:
    """Each mechanism's part of the optimum over all auctions, and then in each."""
    parts: dict[str, list[Decimal]] = {}
    for group in data["groups"]:
        for run in group["mechanisms"]:
            welfare, optimum = decimal_of(run["liquid_welfare"]), decimal_of(group["optimum"])
            if welfare is not None and optimum:
                parts.setdefault(run["mechanism"], []).append(welfare / optimum)
    if not parts:
        return
    yield tag(
        "h2", f"{terms.welfare_name(data['groups'][0]).capitalize()}, as a part of the optimum"
    )
    yield table(
        ["mechanism", "auctions", "worst", "mean", "best"],
        (
            [name_of(name), f"{len(seen):,}"]
            + [gauge(part, 1) for part in (min(seen), sum(seen) / len(seen), max(seen))]
            for name, seen in parts.items()
        ),
    )
    groups, cut = listed_groups(data)

    def row(group: Data) -> list[Content]:
        welfare = {run["mechanism"]: run["liquid_welfare"] for run in group["mechanisms"]}
        return [name_of(group["group"]), *(gauge(welfare.get(m), group["optimum"]) for m in parts)]

    header = [name_of(data["group_by"]), *parts]
    yield tag("details", tag("summary", "For each auction"), cut, table(header, map(row, groups)))
