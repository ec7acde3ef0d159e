"""Reads the JSON files that bidproof wrote, which anybody may have edited since."""

import json
from pathlib import Path
from typing import Any

from bidproof.exact.text import MOST_DIGITS


def read_json(path: Path) -> Any:
    """Raises OSError, or ValueError with the cause."""
    try:
        return json.loads(path.read_bytes(), parse_int=_integer)
    except RecursionError:
        raise ValueError("it is nested too deeply") from None
    except UnicodeDecodeError as error:
        raise ValueError(f"it is not UTF-8 text, at byte {error.start:,}") from None


def _integer(digits: str) -> int:
    """Converting takes time in the square of the length."""
    if len(digits) > MOST_DIGITS:
        raise ValueError(f"it holds a number of more than {MOST_DIGITS:,} digits")
    return int(digits)
