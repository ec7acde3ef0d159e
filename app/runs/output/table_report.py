"""The result of `check --on`, for the terminal."""

from __future__ import annotations

import copy
import textwrap
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from bidproof.mechanisms.mechanism import Mechanism

from ...checking.report import Report
from ...output.columns import aligned, figure, name_cell
from ...output.text import explanation, label, summary
from ...results.verdicts import Verdict
from ...results.wording import counted, one_line
from ..table_check import TableResult

MOST_LISTED = 30


def table_report_text(report: Report) -> str:
    blocks: list[str] = []
    told: set[str] = set()
    for result in report:
        assert isinstance(result, TableResult)
        notes = tuple(note for note in result.notes if note not in told)
        told.update(notes)
        story = explanation(report, replace(result, notes=())).split("\n")
        lines = [*story, *_gains(result), *(f"Note: {one_line(note)}." for note in notes)]
        heading = one_line(f"{result.mechanism}: {result.title}: {label(result)}")
        blocks.append(heading + "\n" + textwrap.indent("\n".join(lines), "  "))
    return "\n\n".join([*blocks, summary(report)])


def groups_apart(report: Report, mechanisms: list[Mechanism]) -> tuple[Report, list[Mechanism]]:
    """Files show one table of verdicts for each mechanism, so each group gets a name of its own."""
    known, renamed, results = {(m.name, m.target): m for m in mechanisms}, {}, []
    for result in report:
        assert isinstance(result, TableResult)
        name = result.mechanism + ("" if result.group is None else f" in {result.group}")
        mechanism = renamed[name, result.target] = copy.copy(known[result.mechanism, result.target])
        mechanism.name = name
        results.append(replace(result, mechanism=name, group=None))
    return replace(report, results=tuple(results)), list(renamed.values())


def _gains(result: TableResult) -> list[str]:
    if result.verdict is not Verdict.REFUTED or not result.gains:
        return []
    liars = [entry for entry in result.gains if entry["report"]]
    liars.sort(key=lambda e: Decimal(e["gain"]["decimal"] if e["gain"] else "inf"), reverse=True)
    keys = [key for key in ("budget", "quantity") if any(e["report"].get(key) for e in liars)]
    price = "price" if result.fitted and result.fitted.domain.seller else "value"
    rows = [["name", "row", f"reports {price}", *keys, "gains"]]
    rows += [_row(entry, keys) for entry in liars[:MOST_LISTED]]
    heading = f"The best lie found, for {len(liars):,} of {counted(len(result.gains), 'bidder')}:"
    lines = ["", heading, *aligned(rows)]
    if len(liars) > MOST_LISTED:
        lines.append("  --format json lists every bidder.")
    return lines


def _row(entry: Mapping[str, Any], keys: list[str]) -> list[str]:
    report = entry["report"]
    gain = figure(entry["gain"]) if entry["gain"] else "escapes overpaying"
    value = figure(report["value"]) if report["value"] else "general"
    others = (figure(report.get(key)) for key in keys)
    return [name_cell(entry["name"]), str(entry["row"]), value, *others, gain]
