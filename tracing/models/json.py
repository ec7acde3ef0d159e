"""`json.dumps`, whose text can be stored and logged."""

import json
from typing import Any

from bidproof.exact.number import Boxed

from ..language import model
from ..values.base import Model, not_modelled, plain
from ..values.dicts import Dict, pairs_of
from ..values.text import Text, sample_of, written


def _sample(item: Any) -> Any:
    """Real data of the same types, on which `dumps` raises or not as it would on the original."""
    if isinstance(item, Dict | dict):
        return {_sample(key): _sample(value) for key, value in pairs_of(item)}
    if isinstance(item, list | tuple):
        return tuple(map(_sample, item))
    if isinstance(item, Boxed) and isinstance(item, Model):
        is_pythons = item._has_type(lambda kind: issubclass(kind, int | float))
        return 1.0 if is_pythons else item._real_type()(1)
    return object() if isinstance(sample_of(item), Model) else sample_of(item)


@model("json.dumps")
def dumps(obj: Any, **options: Any) -> Any:
    if not options.keys() <= {"ensure_ascii", "indent", "separators", "sort_keys"}:
        not_modelled("this form of `json.dumps`")
    sample = json.dumps(_sample(obj), **options)
    if isinstance(written(repr, obj), Text):
        return Text(sample, may_be_empty=False)
    return json.dumps(plain(obj), **options)
