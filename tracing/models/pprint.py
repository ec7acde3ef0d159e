"""`pprint`. The layout is not followed, so its text can be printed and decide nothing."""

from typing import Any

from ..attributes import attribute
from ..language import model
from ..syntax import formatted
from ..values.text import Text, sample_of
from .builtins import Stream


@model("pprint.pformat")
def pformat(item: Any, *layout: Any, **options: Any) -> Text:
    return Text(sample_of(formatted(item, ord("r"), "")), may_be_empty=False)


@model("pprint.pprint", "pprint.pp")
def pprint(item: Any, stream: Any = None, *layout: Any, **options: Any) -> None:
    if stream is None:
        Stream("stdout").write(formatted(item, ord("r"), "") + "\n")
    else:
        attribute(stream, "write")(pformat(item))
