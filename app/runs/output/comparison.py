"""The result of `compare`, as text and CSV, from its JSON."""

from __future__ import annotations

import csv
import io
import statistics
from decimal import Decimal
from typing import Any

from ...output.columns import aligned, figure, name_cell
from ...results.wording import one_line
from . import terms
from .outcome_data import decimal_cell, inert
from .table_outcome import distinct_notes

MOST_GROUPS_LISTED = 5
_NUMBERS = ("liquid_welfare", "ratio", "revenue", "share_sold")


def comparison_text(data: dict[str, Any]) -> str:
    parts = data.get("groups", [data])
    blocks = []
    if len(parts) <= MOST_GROUPS_LISTED:
        blocks = [_one(part, data.get("group_by")) for part in parts]
    if len(parts) > 1:
        blocks.append(_across(parts))
    return "\n\n".join("\n".join(block) for block in (*blocks, comparison_remarks(data)) if block)


def _numbers(part: dict[str, Any]) -> tuple[str, ...]:
    return (*_NUMBERS[:3], "paid_out", *_NUMBERS[3:]) if terms.has_sellers(part) else _NUMBERS


def _how(entry: dict[str, Any]) -> str:
    if entry["expectation"] == "sampled":
        return f"mean of {entry['samples']:,} samples"
    seed = "" if entry["seed"] is None else f", seed {entry['seed']}"
    expectation = " expectation" if entry["expectation"] else ""
    return f"{entry['arithmetic']}{expectation}{seed}"


def _one(part: dict[str, Any], group_by: str | None) -> list[str]:
    keys, labels = _numbers(part), terms.totals(part) | {"share_sold": "share sold"}
    over = [] if terms.has_sellers(part) else ["over_budget"]
    rows = [["", "", *(labels[key] for key in keys), *(key.replace("_", " ") for key in over)]]
    for entry in part["mechanisms"]:
        numbers = [_short(entry[key]) for key in keys] + [str(entry[key]) for key in over]
        rows.append([name_cell(entry["mechanism"]), _how(entry), *numbers])
    group = "" if group_by is None else one_line(f"{group_by} {part['group']}: ")
    heading = (
        f"{group}{terms.crowd(part, part['bidder_count'])}, supply {figure(part['supply'])}, "
        f"optimum {figure(part['optimum'])}"
    )
    return [heading, *aligned(rows, left=2)]


def _short(number: dict[str, Any] | None) -> str:
    if number is None or None in number.get("interval", [None]):
        return figure(number, 6)
    low, high = map(float, number["interval"])
    mean, margin = float(number["decimal"]), float(f"{(high - low) / 2:.2g}")
    return f"{float(f'{mean:.4g}'):.15g} ± {margin:.15g}"


def _across(parts: list[dict[str, Any]]) -> list[str]:
    by_name: dict[str, list[dict[str, Any]]] = {}
    for part in parts:
        for entry in part["mechanisms"]:
            by_name.setdefault(entry["mechanism"], []).append(entry | {"optimum": part["optimum"]})
    rows = [["", "", "auctions", "mean ratio", "worst ratio", "revenue", "mean share sold"]]
    for name, entries in by_name.items():
        # Without a ratio there is no welfare, which is infinitely bad unless none is possible.
        ratios = [
            float(e["ratio"]["decimal"]) if e["ratio"] else float("inf")
            for e in entries
            if e["optimum"] and Decimal(e["optimum"]["decimal"])
        ]
        revenues = [Decimal(e["revenue"]["decimal"]) for e in entries if e["revenue"]]
        # A total is no more exact than its least exact part.
        loosest = max(entries, key=lambda e: (e["samples"] or 0, e["arithmetic"] == "float"))
        rows.append(
            [
                name_cell(name),
                _how(loosest),
                str(len(entries)),
                *(f"{pick(ratios):.4f}" if ratios else "-" for pick in (statistics.fmean, max)),
                f"{float(f'{sum(revenues):.6g}'):.15g}" if revenues else "-",
                f"{statistics.fmean(float(e['share_sold']['decimal']) for e in entries):.4f}",
            ]
        )
    heading = f"Over {len(parts):,} auctions, rounded. The ratio is the optimum over the welfare."
    lines = [heading, *aligned(rows, left=2)]
    if len(parts) > MOST_GROUPS_LISTED:
        lines.append("  --format csv lists every auction.")
    return lines


def comparison_remarks(data: dict[str, Any]) -> list[str]:
    """The notes, with the mechanisms that share one named together."""
    parts = data.get("groups", [data])
    notes: dict[str, list[tuple[str | None, list[str]]]] = {}
    for part in parts:
        for entry in (*part["mechanisms"], *part["skipped"]):
            # Without its name, a reason that several share is told once.
            reason = entry.get("reason", "").replace(f"{entry['mechanism']} ", "it ", 1)
            own = [f"Skipped: {reason}."] if reason else entry["notes"]
            notes.setdefault(entry["mechanism"], []).append((part.get("group"), own))
    owners: dict[str, list[str]] = {}
    for name, each in notes.items():
        for note in distinct_notes(each):
            owners.setdefault(note, []).append(name)
    lines = [f"Note: {note}" for note in data["notes"]]
    lines += [f"{', '.join(names)}: {note}" for note, names in owners.items()]
    return [one_line(line) for line in lines]


def comparison_csv(data: dict[str, Any]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    group = ["group"] if "groups" in data else []
    words = "arithmetic", "expectation", "over_budget"
    parts = data.get("groups", [data])
    keys = max(map(_numbers, parts), key=len)
    writer.writerow([*group, "mechanism", "optimum", *keys, *words])
    for part in parts:
        for entry in part["mechanisms"]:
            names = [*(part[key] for key in group), entry["mechanism"]]
            numbers = [part["optimum"], *(entry[key] for key in keys)]
            decimals = map(decimal_cell, numbers)
            writer.writerow([*map(inert, names), *decimals, *(entry[key] for key in words)])
    return text.getvalue()[:-1]
