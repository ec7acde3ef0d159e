"""The outcome of one auction for the terminal, from its JSON."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...output.columns import aligned, figure, name_cell
from ...results.wording import one_line
from . import terms

MOST_DRAWS = 40
_FLAGS = {"over_budget": "over budget", "over_quantity": "over quantity"}


def outcome_text(
    data: dict[str, Any], bidders: list[dict[str, Any]], count: int, table_notes: Sequence[str]
) -> str:
    """`bidders` are all `count` of them, or those who get the most."""
    market = f"{terms.crowd(data, count)}, supply {figure(data['supply'])}"
    heading = one_line(f"{data['mechanism']} on {market}; {method(data)}")
    is_plain = "welfare_name" not in data
    tables = [_bidder_table(*side, is_plain) for side in terms.by_side(bidders).items()]
    if len(bidders) < count:
        tables[-1].append(f"  These {len(bidders)} get the most; --format csv lists every bidder.")
    labels = terms.totals(data)
    totals = [[label, _in_full(data[key])] for key, label in labels.items() if data[key]]
    blocks = [
        [heading, *(f"  {one_line(line)}" for line in draws(data))],
        *tables,
        aligned(totals, left=2),
        [f"Note: {one_line(note)}" for note in (*table_notes, *data["notes"])],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def method(data: dict[str, Any]) -> str:
    coins = {"exact": ", expectation over all coins", "sampled": ", mean of a sample", None: ""}
    seed = "" if data["seed"] is None else f", seed {data['seed']}"
    return f"{data['arithmetic']} arithmetic{coins[data['expectation']]}{seed}"


def draws(data: dict[str, Any]) -> list[str]:
    lines = []
    for line in data["draws"]:
        parts = line.split(", ")
        more = f" and {len(parts) - MOST_DRAWS:,} more" if len(parts) > MOST_DRAWS else ""
        lines.append(", ".join(parts[:MOST_DRAWS]) + more)
    return lines


def _in_full(number: dict[str, Any]) -> str:
    short, exact = figure(number), number["exact"]
    if short.startswith("~") and exact and len(exact) <= 60:
        return f"{short} = {exact}"
    return short


def _bidder_table(noun: str, bidders: list[dict[str, Any]], is_plain: bool) -> list[str]:
    titles = terms.titles(bidders) | {"budget": "budget"}
    limits = [key for key in ("budget", "quantity") if any(each.get(key) for each in bidders)]
    limits = ["budget"] if is_plain else limits
    headings = [titles[key] for key in ("value", *limits, "allocation", "payment")]
    rows = [["name" if noun == "bidder" else noun, "row", *headings, ""]]
    for bidder in bidders:
        rows.append(
            [
                name_cell(bidder["name"]),
                str(bidder["row"]),
                figure(bidder["value"]) if bidder["value"] else "general",
                *(figure(bidder[key]) if bidder[key] else "no limit" for key in limits),
                figure(bidder["allocation"]),
                figure(bidder["payment"]),
                ", ".join(words for key, words in _FLAGS.items() if bidder.get(key)),
            ]
        )
    names_repeat = len({bidder["name"] for bidder in bidders}) < len(bidders)
    if not names_repeat or bidders[0]["row"] is None:
        for row in rows:
            del row[1]
    return aligned(rows)
