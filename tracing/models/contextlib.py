"""`contextlib`."""

import contextlib

from ..language import as_it_is, plain_type

plain_type(contextlib.ExitStack)
as_it_is("contextlib", "ExitStack closing contextmanager nullcontext suppress")
