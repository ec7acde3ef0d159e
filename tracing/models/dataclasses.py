"""`dataclasses`. The methods that it writes only store, compare and show fields."""

import copy
import dataclasses
from typing import Any

from ..language import CONSTANT_TYPES, as_it_is, model, plain_type
from ..values.dicts import Dict

as_it_is("dataclasses", "InitVar KW_ONLY MISSING dataclass field fields is_dataclass replace")
plain_type(dataclasses.Field, without="default default_factory metadata type")
CONSTANT_TYPES.add(type(dataclasses._HAS_DEFAULT_FACTORY))  # type: ignore[attr-defined]


def _flattened(item: Any, make: Any) -> Any:
    if dataclasses.is_dataclass(type(item)):
        names = [field.name for field in dataclasses.fields(item)]
        return make([(name, _flattened(getattr(item, name), make)) for name in names])
    if isinstance(item, list | tuple):
        parts = [_flattened(part, make) for part in item]
        return type(item)(*parts) if hasattr(item, "_fields") else type(item)(parts)
    if type(item) in (Dict, dict):
        return Dict(_flattened(list(item.items()), make))
    return copy.deepcopy(item)


@model("dataclasses.asdict")
def asdict(item: Any) -> Any:
    dataclasses.fields(item)
    return _flattened(item, Dict)


@model("dataclasses.astuple")
def astuple(item: Any) -> Any:
    dataclasses.fields(item)
    return _flattened(item, lambda pairs: tuple(value for _, value in pairs))
