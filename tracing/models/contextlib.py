"""`contextlib`."""

from ..language import as_it_is

as_it_is("contextlib", "closing contextmanager nullcontext suppress")
