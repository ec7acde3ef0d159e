"""The outcome of one auction for the terminal, from its JSON."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...output.columns import aligned, figure, name_cell
from ...results.wording import counted, one_line

MOST_DRAWS = 40
TOTALS = {
    "sold": "sold",
    "revenue": "revenue",
    "liquid_welfare": "liquid welfare",
    "optimum": "optimum",
    "ratio": "optimum / welfare",
}
_FLAGS = {"over_budget": "over budget", "over_quantity": "over quantity"}


def outcome_text(
    data: dict[str, Any], bidders: list[dict[str, Any]], count: int, table_notes: Sequence[str]
) -> str:
    """`bidders` are all `count` of them, or those who get the most."""
    market = f"{counted(count, 'bidder')}, supply {figure(data['supply'])}"
    heading = one_line(f"{data['mechanism']} on {market}; {method(data)}")
    table = _bidder_table(bidders)
    if len(bidders) < count:
        table.append(f"  These {len(bidders)} get the most; --format csv lists every bidder.")
    totals = [[label, _in_full(data[key])] for key, label in TOTALS.items() if data[key]]
    blocks = [
        [heading, *(f"  {one_line(line)}" for line in draws(data))],
        table,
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


def _bidder_table(bidders: list[dict[str, Any]]) -> list[str]:
    rows = [["name", "row", "value", "budget", "gets", "pays", ""]]
    for bidder in bidders:
        rows.append(
            [
                name_cell(bidder["name"]),
                str(bidder["row"]),
                figure(bidder["value"]) if bidder["value"] else "general",
                figure(bidder["budget"]) if bidder["budget"] else "no limit",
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
