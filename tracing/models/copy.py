"""`copy`. Each model says how it is copied."""

from ..language import as_it_is

as_it_is("copy", "copy deepcopy")
