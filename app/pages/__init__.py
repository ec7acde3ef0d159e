"""The self-contained HTML pages that `--report` writes."""

import importlib.util

from bidproof.exact import InputError

from .audit import audit_page
from .check import check_page
from .compare import compare_page
from .run import run_page

__all__ = ["audit_page", "check_page", "compare_page", "require_plotting", "run_page"]


def require_plotting() -> None:
    """Fails before the work is done. It loads nothing, since workers are yet to be forked."""
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError("--report needs matplotlib; install the extra `plot`")
