"""A report as Markdown, for the page of a CI job."""

import re

from ..results.exit_codes import ExitCode
from ..results.verdicts import Verdicts
from ..results.wording import one_line
from .text import by_mechanism, explanation, grid, label, summary


def _escaped(text: str) -> str:
    """Character references are text in every Markdown dialect, and inside a table too."""
    return re.sub(
        r"[^\w ,.()-]|(?<![^\W_])_|_(?![^\W_])", lambda c: f"&#{ord(c[0])};", one_line(text)
    )


def _fenced(text: str) -> str:
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}text\n{text}\n{fence}"


def report_markdown(report: Verdicts) -> str:
    blocks = [f"## bidproof: {'passed' if report.ok else 'failed'}", summary(report)]
    for results in by_mechanism(report):
        counts, rows = grid(results)
        table = [["property", *counts.values()], ["---"] * (len(counts) + 1)]
        for name, row in rows.items():
            marks = {n: "" if report.status(r) is ExitCode.OK else "**" for n, r in row.items()}
            cells = [f"{marks[n]}{label(row[n])}{marks[n]}" if n in row else "-" for n in counts]
            table.append([_escaped(name), *cells])
        blocks += [f"### {_escaped(results[0].mechanism)}"]
        blocks += ["\n".join(f"| {' | '.join(row)} |" for row in table)]
        for result in results:
            if text := explanation(report, result):
                blocks += [f"**{_escaped(result.title)}**: {label(result)}", _fenced(text)]
    return "\n\n".join(blocks) + "\n"
