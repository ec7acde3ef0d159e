"""What the pages of `run` and `compare` share."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from ..results.wording import counted
from .amounts import decimal_of, percent
from .bars import name_of
from .markup import Content, Html, note, tag

Data = Mapping[str, Any]
MOST_NOTES = 20
MOST_GROUPS_LISTED = 200
MOST_GROUPS_SHOWN = 40


def notes(sentences: Sequence[str]) -> Content:
    more = len(sentences) - MOST_NOTES
    return [*map(note, sentences[:MOST_NOTES]), note(f"And {more:,} more.") if more > 0 else None]


def method(run: Data) -> str:
    """The arithmetic, and how the coins were treated."""
    parts = [run["arithmetic"]]
    if run.get("expectation") == "exact":
        parts += ["in expectation"]
    elif run.get("expectation"):
        parts += [f"the mean of {counted(run['samples'], 'sample')}"]
    if run.get("seed") is not None:
        parts += [f"seed {run['seed']}"]
    return ", ".join(parts)


def efficiency(run: Data, optimum: Any) -> str | None:
    return percent(decimal_of(run["liquid_welfare"]), decimal_of(optimum))


def share_sold(run: Data) -> str | None:
    return percent(decimal_of(run["share_sold"]), decimal_of(1))


def grouping(data: Data) -> Html:
    count = counted(len(data["groups"]), "auction")
    return tag("p", f"{count}, by the column ", tag("code", name_of(data["group_by"])), ".")


def listed_groups(data: Data) -> tuple[Sequence[Data], Html | None]:
    groups = data["groups"]
    told = f"The first {MOST_GROUPS_LISTED} of {len(groups):,} auctions."
    return groups[:MOST_GROUPS_LISTED], note(told) if len(groups) > MOST_GROUPS_LISTED else None


def folded_groups(data: Data, body: Callable[[Data], Content]) -> Iterator[Content]:
    """Each auction under its name, with the first one open."""
    groups = data["groups"]
    yield tag("h2", "Each auction")
    if len(groups) > MOST_GROUPS_SHOWN:
        yield note(f"The first {MOST_GROUPS_SHOWN} of {len(groups):,}.")
    for k, group in enumerate(groups[:MOST_GROUPS_SHOWN]):
        title = tag("summary", name_of(data["group_by"]), " ", name_of(group["group"]))
        yield tag("details", title, tag("section", body(group)), open=None if k else "open")
