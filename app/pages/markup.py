"""Builds HTML in which every plain string is text, whoever wrote it."""

from __future__ import annotations

import html
import itertools
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from ..results.wording import printable
from .style import STYLE

FORMAT = 1
MOST_CHARACTERS = 6_000
# Should some markup ever slip through, the browser still runs nothing and fetches nothing.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


class Html(str):
    """Markup that we wrote. Any other string is escaped."""


Content: TypeAlias = "str | None | Iterable[Content]"


def shortened(text: str, most: int) -> str:
    """Cut in the middle, since names often differ only at the end."""
    return text if len(text) <= most else f"{text[: most - most // 3 - 1]}…{text[-(most // 3) :]}"


def _escaped(text: str) -> str:
    return html.escape(printable(shortened(text, MOST_CHARACTERS)))


def joined(content: Content) -> Html:
    if isinstance(content, str):
        return content if isinstance(content, Html) else Html(_escaped(content))
    return Html("".join(map(joined, content or ())))


def tag(name: str, *content: Content, **attributes: str | None) -> Html:
    """The name may carry classes, as in `td.number`."""
    name, *classes = name.split(".")
    written = "".join(
        f' {key.replace("_", "-")}="{_escaped(value)}"'
        for key, value in {"class": " ".join(classes), **attributes}.items()
        if value
    )
    return Html(f"<{name}{written}>{joined(content)}</{name}>")


def table(header: Sequence[Content], rows: Iterable[Sequence[Content]], kind: str = "") -> Html:
    """The first column names the row. A wide table scrolls within itself."""
    head = tag("tr", (tag("th", cell, scope="col") for cell in header))
    body = (
        tag("tr", tag("th", first, scope="row"), (tag("td", cell) for cell in rest))
        for first, *rest in rows
    )
    return tag("div.scroll", tag(f"table.{kind}", tag("thead", head), tag("tbody", body)))


def tiles(figures: Iterable[tuple[str, Content]]) -> Html:
    return tag("dl.tiles", (tag("div", tag("dt", name), tag("dd", x)) for name, x in figures))


def note(*content: Content) -> Html:
    return tag("p.note", *content)


def story(text: str) -> Html:
    """Sentences wrap on a narrow screen. The lines of a table keep their columns."""
    if not text:
        return Html()
    runs = itertools.groupby(shortened(text, MOST_CHARACTERS).split("\n"), lambda x: "   " in x)
    return joined(tag("pre" if is_table else "p.lines", "\n".join(run)) for is_table, run in runs)


def document(command: str, title: str, lead: Content, *body: Content) -> str:
    title = shortened(title, 120)
    header = tag("header", tag("p.command", f"bidproof {command}"), tag("h1", title), lead)
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta name="bidproof-format" content="{FORMAT}">\n'
        '<link rel="icon" href="data:,">\n'
        f"{tag('title', f'{title} · bidproof {command}')}\n<style>{STYLE}</style></head>\n"
        f"<body>{tag('main', header, body)}</body></html>\n"
    )
