"""`enum`."""

from ..language import as_it_is

as_it_is("enum", "Enum EnumMeta Flag IntEnum IntFlag StrEnum auto unique")
