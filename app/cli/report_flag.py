"""What `--report FILE.html` needs before the work starts."""

from __future__ import annotations

from pathlib import Path


def report_path(given: str | None, table: str | None = None) -> Path | None:
    if given is None:
        return None
    from bidproof.exact import InputError

    from ..output.files import require_writable
    from ..pages import require_plotting

    path = Path(given)
    if table is not None and path.resolve() == Path(table).resolve():
        raise InputError(f"--report would overwrite the table {table}")
    require_writable(path)
    require_plotting()
    return path
