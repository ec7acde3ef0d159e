"""The page of `bidproof check`."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bidproof.exact import brief
from bidproof.mechanisms.mechanism import Mechanism

from ..checking.report import Report
from ..output.text import by_mechanism, explanation, grid, label, summary
from ..results.exit_codes import ExitCode
from ..results.verdicts import Result, Verdict
from ..results.wording import counted
from .bars import name_of
from .counterexample_data import Exhibit
from .counterexamples import pictures
from .gains import gains_table
from .markup import Content, Html, document, note, shortened, story, table, tag

MOST_PICTURED = 24
ALL_CURVES_SECONDS = 60.0
_ABOUT_GAINS = ("truthful", "truthful-in-expectation")
_OF_TABLES = ("names", "scale")  # What the results of `check --on` add.
_OUTCOMES = {
    ExitCode.OK: "Passed",
    ExitCode.REFUTED: "Failed",
    ExitCode.INCONCLUSIVE: "Inconclusive",
}
Pictured = dict[int, Exhibit]  # By the `id` of the result.


def check_page(report: Report, mechanisms: Sequence[Mechanism]) -> str:
    pictured = _pictured(report, mechanisms)
    groups = by_mechanism(report)
    title = groups[0][0].mechanism if len(groups) == 1 else counted(len(groups), "mechanism")
    lead = tag("p", tag("b", _OUTCOMES[report.exit_code]), f": {summary(report)}.")
    body = [
        (
            tag("h2", shortened(results[0].mechanism, 120)) if len(groups) > 1 else None,
            _mechanism(report, results, pictured),
        )
        for results in groups
    ]
    return document("check", title, lead, body)


def _first_refutations(results: Sequence[Result]) -> list[Result]:
    """For each property, the one with the fewest bidders."""
    first: dict[str, Result] = {}
    for result in results:
        if result.counterexample is not None:
            first.setdefault(result.property, result)
    return list(first.values())


def _pictured(report: Report, mechanisms: Sequence[Mechanism]) -> Pictured:
    """All curves come first, since forking is safest before matplotlib is loaded."""
    known = {(mechanism.name, mechanism.target): mechanism for mechanism in mechanisms}
    wanted = [result for results in by_mechanism(report) for result in _first_refutations(results)]
    wanted.sort(key=lambda result: result.expected_refuted)
    until, pictured = time.time() + ALL_CURVES_SECONDS, Pictured()
    for result in wanted[:MOST_PICTURED]:
        assert result.counterexample is not None
        exhibit = pictured[id(result)] = Exhibit(
            result.counterexample,
            getattr(result, "fitted", None) or known[result.mechanism, result.target],
            seeks_gain=result.property in _ABOUT_GAINS,
            **{name: getattr(result, name) for name in _OF_TABLES if hasattr(result, name)},
        )
        if report.interrupted:
            exhibit.curves.append("the check was interrupted")
        else:
            exhibit.follow(until)
    return pictured


def _mechanism(report: Report, results: list[Result], pictured: Pictured) -> Iterator[Content]:
    counts, rows = grid(results)
    refuted = _first_refutations(results)
    anchors = {result.property: f"result-{_number(report, result)}" for result in refuted}

    def cell(result: Result | None) -> Content:
        if result is None:
            return "–"
        if result.counterexample is None:
            return _badge(result)
        return tag("a", _badge(result), href=f"#{anchors[result.property]}")

    yield note(f"Domain: {results[0].domain}.")
    yield table(
        ["property", *counts.values()],
        ([name_of(name), *(cell(row.get(n)) for n in counts)] for name, row in rows.items()),
        "verdicts",
    )
    yield _footnotes(report, results)
    for result in refuted:
        others = [r for r in rows[result.property].values() if r.counterexample and r is not result]
        told = _refutation(report, result, others, pictured)
        yield tag("section", told, id=anchors[result.property])


def _number(report: Report, result: Result) -> int:
    return next(k for k, other in enumerate(report, 1) if other is result)


def _badge(result: Result) -> Html:
    return tag(f"span.badge.{result.verdict}", label(result).lower())


def _footnotes(report: Report, results: list[Result]) -> Iterator[Content]:
    """What the proofs rest on, and why the others are missing."""
    proved = [result for result in results if result.verdict is Verdict.PROVED]
    lemmas = {name: text for result in proved for name, text in result.lemmas.items()}
    yield (note("Lemma ", tag("code", name), f": {text}.") for name, text in lemmas.items())
    if others := dict.fromkeys(k for result in proved for k in result.searched if k != "linear"):
        yield note(f"Proved for linear valuations only; also searched: {', '.join(others)}.")
    unrefuted = [result for result in results if result.counterexample is None]
    ratios = [
        f"{brief(result.worst_ratio)} with {result.crowd}"
        for result in unrefuted
        if result.worst_ratio is not None
    ]
    yield note(f"Worst ratio seen: {', '.join(ratios)}.") if ratios else None
    alike: dict[str, list[Result]] = {}
    for result in unrefuted:
        if text := explanation(report, replace(result, cases=0)):
            alike.setdefault(text, []).append(result)
    for group in alike.values():
        names = ", ".join(dict.fromkeys(result.property for result in group))
        total = replace(group[0], cases=sum(result.cases for result in group))
        title = tag("b", group[0].title if len(group) == 1 else names)
        yield note(title, ": ", explanation(report, total))


def _refutation(
    report: Report, result: Result, others: list[Result], pictured: Pictured
) -> Iterator[Content]:
    found = result.counterexample
    assert found is not None
    yield tag("h3", shortened(result.title, 120), " ", _badge(result))
    # Beside the table, the complaint would be off a phone's screen.
    complaint = found.facts.get("complaint", "")
    before, beside, after = found.story.partition(f"     {complaint}")
    if found.report is not None and beside:
        yield (
            story(before),
            tag("p", tag("b", complaint[:1].upper() + complaint[1:].rstrip(".") + ".")),
            story(after.strip()),
        )
    else:
        yield story(found.story)
    if id(result) in pictured:
        yield pictures(pictured[id(result)])
    else:
        yield note(f"A page has pictures for {MOST_PICTURED} counterexamples at most.")
    yield gains_table(getattr(result, "gains", ()), any(found.profile.sides))
    yield (note(f"Note: {sentence}.") for sentence in result.notes)
    rest = explanation(report, replace(result, notes=())).split("\n")[found.story.count("\n") + 1 :]
    if rest:
        yield tag("details", tag("summary", "More on this one"), tag("pre", "\n".join(rest)))
    for other in others:
        title = tag("summary", f"With {other.crowd}")
        yield tag("details", title, tag("pre", explanation(report, other)))
