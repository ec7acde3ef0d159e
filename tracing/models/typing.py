"""`typing`."""

from ..language import as_it_is

as_it_is(
    "typing", "Generic NamedTuple NewType Protocol TypeVar cast final overload runtime_checkable"
)
