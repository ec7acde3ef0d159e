"""What a check returns."""

from __future__ import annotations

import html
from typing import Any

from ..output.text import report_text
from ..results.verdicts import Verdicts


class Report(Verdicts):
    """The results of a check, and what they mean for a gate. It prints as its table."""

    def __str__(self) -> str:
        return report_text(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """For IPython."""
        printer.text(str(self))

    def _repr_html_(self) -> str:
        """For a notebook."""
        return f"<pre>{html.escape(str(self))}</pre>"
