"""CSV on standard output, and what goes with it on standard error."""

import io
import sys
from collections.abc import Iterable

from ..results.wording import one_line
from .console import show


def show_csv(blocks: Iterable[str], remarks: Iterable[str]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # A file's names must not depend on the locale.
        sys.stdout.reconfigure(encoding="utf-8")
    for block in blocks:
        show(block)
    for remark in remarks:
        print(one_line(remark), file=sys.stderr)
