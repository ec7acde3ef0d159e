"""The page of `bidproof audit`."""

import json
from typing import Any

from .markup import document, tag


def audit_page(data: dict[str, Any]) -> str:
    return document("audit", "audit", None, tag("pre", json.dumps(data, indent=2)))
