"""`warnings`. A warning changes no outcome, so a traced run drops it."""

from typing import Any

from ..language import model
from ..values.base import not_modelled

model("warnings.warn")(lambda message, *args, **options: None)


@model("warnings.filterwarnings", "warnings.simplefilter")
def _filter(action: str, *args: Any, **options: Any) -> None:
    if action == "error":
        not_modelled("turning warnings into errors")
