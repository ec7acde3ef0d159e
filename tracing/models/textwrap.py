"""`textwrap`, on text that holds no bid."""

from ..language import as_it_is

as_it_is("textwrap", "dedent fill indent shorten wrap")
