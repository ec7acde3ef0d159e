"""The page of `bidproof run`."""

from __future__ import annotations

from collections.abc import Iterator

from ..runs.output import terms
from .amounts import figure_of
from .auctions import (
    MOST_GROUPS_LISTED,
    Data,
    efficiency,
    folded_groups,
    grouping,
    listed_groups,
    method,
    notes,
    share_sold,
)
from .bars import gauge, name_of
from .crowd import MOST_KEPT, Crowd
from .markup import Content, document, note, table, tag, tiles
from .outcome import bidder_table, outcome_figures
from .trades import order_tables, trade_figures

MOST_ROWS_IN_A_GROUP = 15
_MONEY = ("revenue", "paid_out")


def run_page(data: Data) -> str:
    """From what `run --format json` prints. `bidders` is read once, so it may be a generator."""
    if "groups" not in data:
        return document("run", data["mechanism"], None, _auction(_gathered(data), MOST_KEPT))
    groups = data["groups"]
    listed = [_gathered(group) for group in groups[:MOST_GROUPS_LISTED]]
    data = {**data, "groups": [*listed, *groups[MOST_GROUPS_LISTED:]]}
    return document(
        "run",
        data["mechanism"],
        grouping(data),
        notes(data["notes"]),
        _overview(data),
        folded_groups(data, lambda group: _auction(group, MOST_ROWS_IN_A_GROUP)),
    )


def _gathered(run: Data) -> Data:
    """Only a run on values and budgets alone can be too large to keep."""
    return {**run, "bidders": (list if "welfare_name" in run else Crowd)(run["bidders"])}


def _auction(run: Data, most_rows: int) -> Iterator[Content]:
    crowd, reached = run["bidders"], efficiency(run, run["optimum"])
    supply = "a supply of ", figure_of(run["supply"])
    yield tag("p", terms.crowd(run, len(crowd)), ", ", supply, f". Arithmetic: {method(run)}.")
    part = f"{reached} of optimum" if reached else None
    ratio = ("ratio ", figure_of(run["ratio"])) if run["ratio"] else None
    labels = terms.totals(run)
    money = [(labels[key], _with(run[key], None)) for key in _MONEY if run.get(key)]
    yield tiles(
        [
            (labels["liquid_welfare"], _with(run["liquid_welfare"], part)),
            ("optimum", _with(run["optimum"], ratio)),
            *(money or [("revenue", _with(None, "no payments"))]),
            (labels["sold"], _with(run["sold"], f"{share_sold(run)} of supply")),
        ]
    )
    yield notes(run["notes"])
    if run["draws"]:
        yield note("Coins: ", "; ".join(run["draws"][:20])[:600], ".")
    if isinstance(crowd, Crowd):
        yield outcome_figures(crowd, run["supply"], expected=bool(run["expectation"]))
        yield bidder_table(crowd, most_rows)
    else:
        yield trade_figures(crowd, run, expected=bool(run["expectation"]))
        yield order_tables(crowd, most_rows)


def _with(number: Data | None, remark: Content) -> Iterator[Content]:
    yield figure_of(number)
    if number and "interval" in number:
        low, high = map(figure_of, number["interval"])
        yield tag("small", "99% interval: ", low, " to ", high)
    if remark:
        yield tag("small", remark)


def _overview(data: Data) -> Content:
    groups, cut = listed_groups(data)
    labels = terms.totals(groups[0])
    money = [key for key in _MONEY if key in labels]
    header = ["bidders", labels["liquid_welfare"], "optimum", "of optimum"]
    header += [labels[key] for key in (*money, "sold")]
    rows = (
        [
            name_of(run["group"]),
            f"{len(run['bidders']):,}",
            figure_of(run["liquid_welfare"]),
            figure_of(run["optimum"]),
            gauge(run["liquid_welfare"], run["optimum"]),
            *(figure_of(run[key]) for key in money),
            share_sold(run),
        ]
        for run in groups
    )
    return cut, table([name_of(data["group_by"]), *header], rows)
