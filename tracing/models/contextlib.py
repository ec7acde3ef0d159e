"""`contextlib`."""

from ..language import as_it_is

as_it_is("contextlib", "contextmanager nullcontext suppress")
