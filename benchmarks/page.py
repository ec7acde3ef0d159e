"""Tables in Markdown, and their places between the marker comments of a page."""

import os
import platform
import re
import textwrap
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

DEFAULT = Path(__file__).resolve().parent.parent / "docs" / "benchmarks.md"
PACKAGES = ("z3-solver", "hypothesis", "crosshair-tool", "mechaudit")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def paragraph(text: str) -> str:
    return textwrap.fill(text, 100, break_long_words=False, break_on_hyphens=False)


def seconds(amount: float) -> str:
    return f"{amount:.{3 if amount < 0.1 else 2 if amount < 1 else 1}f} s"


def caption(command: str, packages: Sequence[str] = PACKAGES) -> str:
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return paragraph(
        f"From `{command}`, one run, on {os.cpu_count()} cores of {_processor()} with "
        f"{memory:.0f} GB; {platform.system()}, Python {platform.python_version()}, {versions}."
    )


def has_section(file: Path, name: str) -> bool:
    return _between_markers(name).search(file.read_text()) is not None


def rewrite(file: Path, name: str, text: str) -> None:
    file.write_text(_between_markers(name).sub(lambda _: f"\n{text}\n", file.read_text()))


def _between_markers(name: str) -> re.Pattern[str]:
    return re.compile(f"(?<=<!-- {name}: start -->\n).*?(?=\n<!-- {name}: end -->)", re.DOTALL)


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return named[1] if named else platform.machine()
