"""A report for the terminal: a table of verdicts, then the story behind each one that needs it."""

from __future__ import annotations

import itertools
import shlex
import textwrap
from collections import Counter
from dataclasses import replace

from bidproof.exact import brief

from ..results.exit_codes import ExitCode
from ..results.verdicts import Result, Verdict, Verdicts
from ..results.wording import counted, one_line, printable

_COLOURS = {Verdict.PROVED: 32, Verdict.REFUTED: 31, Verdict.TESTED: 33, Verdict.UNKNOWN: 35}


def by_mechanism(report: Verdicts) -> list[list[Result]]:
    return [
        list(group) for _, group in itertools.groupby(report, lambda r: (r.mechanism, r.target))
    ]


def grid(results: list[Result]) -> tuple[dict[int, str], dict[str, dict[int, Result]]]:
    """The bidder counts with their headings, and for each property its result at each count."""
    rows: dict[str, dict[int, Result]] = {}
    for result in results:
        rows.setdefault(result.property, {})[result.bidders] = result
    return dict(sorted({result.bidders: result.crowd for result in results}.items())), rows


def label(result: Result) -> str:
    if result.vacuous and result.verdict is not Verdict.UNKNOWN:
        return f"{result.verdict} (vacuous)"
    if result.verdict is not Verdict.REFUTED:
        return str(result.verdict)
    return "refuted (expected)" if result.expected_refuted else "REFUTED"


def summary(report: Verdicts) -> str:
    counts = Counter(result.verdict for result in report)
    text = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
    return (text or "no results") + (", then interrupted" if report.interrupted else "")


def explanation(report: Verdicts, result: Result, with_test: bool = True) -> str:
    """What a reader needs to know about a result other than a plain proof."""
    lines = []
    if result.counterexample is not None:
        lines.append(result.counterexample.story)
        worst = result.worst
        if worst is not None and worst.size != result.counterexample.size:
            lines += ["The worst one seen:", textwrap.indent(worst.story, "  ")]
        if result.saved is not None:
            lines.append(
                f"Run it again: bidproof replay {one_line(shlex.quote(str(result.saved)))}"
            )
        if result.test is not None and with_test:
            lines += ["As a test:", textwrap.indent(result.test.rstrip(), "  ")]
    elif result.verdict is Verdict.TESTED and result.vacuous:
        lines.append(f"No proof: {one_line(str(result.reason))}.")
    elif result.verdict is Verdict.TESTED:
        over = (
            "" if result.searched == ("linear",) else f" of {', '.join(result.searched)} valuations"
        )
        cases = counted(result.cases, "case")
        lines.append(f"No breach in {cases}{over}. No proof: {one_line(str(result.reason))}.")
    elif result.verdict is Verdict.UNKNOWN:
        lines.append(f"No verdict: {one_line(str(result.reason))}.")
    if result.expected_refuted and report.status(result) is ExitCode.REFUTED:
        lines.append("This is declared to be refuted, and no longer is.")
    lines += [f"Note: {one_line(note)}." for note in result.notes if note != result.reason]
    return printable("\n".join(lines))


def report_text(report: Verdicts, colour: bool = False) -> str:
    blocks = []
    for results in by_mechanism(report):
        blocks += [
            _table(results, colour),
            "\n".join(_footnotes(results)),
            *_stories(report, results),
        ]
    return "\n\n".join([*filter(None, blocks), summary(report)])


def _table(results: list[Result], colour: bool) -> str:
    counts, rows = grid(results)
    first = max(len(one_line(name)) for name in rows)
    width = max(len(text) for text in (*map(label, results), *counts.values()))

    def cell(result: Result | None) -> str:
        text = (label(result) if result else "-").ljust(width)
        return f"\x1b[{_COLOURS[result.verdict]}m{text}\x1b[0m" if colour and result else text

    lines = [["".ljust(first), *(crowd.ljust(width) for crowd in counts.values())]]
    lines += [
        [one_line(name).ljust(first), *(cell(row.get(n)) for n in counts)]
        for name, row in rows.items()
    ]
    heading = f"{one_line(results[0].mechanism)}  ({results[0].domain})"
    return "\n".join([heading, *(f"  {'   '.join(line)}".rstrip() for line in lines)])


def _footnotes(results: list[Result]) -> list[str]:
    proved = [result for result in results if result.verdict is Verdict.PROVED]
    remarks = dict.fromkeys(note for result in proved for note in result.notes)
    notes = [f"Note: {one_line(remark)}." for remark in remarks]
    if lemmas := dict.fromkeys(name for result in proved for name in result.lemmas):
        notes.append(f"Lemmas relied on: {', '.join(lemmas)}.")
    if others := dict.fromkeys(k for result in proved for k in result.searched if k != "linear"):
        notes.append(f"Proved for linear valuations only; also searched: {', '.join(others)}.")
    ratios = [
        f"{brief(result.worst_ratio)} with {result.crowd}"
        for result in results
        if result.worst_ratio is not None and result.verdict is not Verdict.REFUTED
    ]
    if ratios:
        notes.append(f"Worst ratio seen: {', '.join(ratios)}.")
    if folders := {result.certificate.parent for result in proved if result.certificate}:
        notes.append(f"Certificates are in {one_line(str(folders.pop()))}/")
    return [f"  {note}" for note in notes]


def _stories(report: Verdicts, results: list[Result]) -> list[str]:
    """Each property's first counterexample in full, and each reason for a missing proof once."""
    stories, told = [], set()
    unproved: dict[tuple[Verdict, str | None, tuple[str, ...]], list[Result]] = {}
    for result in results:
        if result.counterexample is None and report.status(result) is not ExitCode.REFUTED:
            if result.verdict is not Verdict.PROVED:
                unproved.setdefault((result.verdict, result.reason, result.notes), []).append(
                    result
                )
        elif result.property not in told:
            told.add(result.property)
            story = textwrap.indent(explanation(report, result), "  ")
            stories.append(f"{one_line(result.title)}: {label(result)}\n{story}")
    for (verdict, _, _), alike in unproved.items():
        names = ", ".join(dict.fromkeys(one_line(result.property) for result in alike))
        title = one_line(alike[0].title) if len(alike) == 1 else names
        total = replace(alike[0], cases=sum(result.cases for result in alike))
        stories.append(f"{title}: {verdict}\n{textwrap.indent(explanation(report, total), '  ')}")
    return stories
