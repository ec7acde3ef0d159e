"""`abc`."""

from ..language import as_it_is

as_it_is("abc", "ABC ABCMeta abstractmethod")
