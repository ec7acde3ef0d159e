"""`bisect`."""

from ..language import as_it_is

as_it_is("bisect", "bisect bisect_left bisect_right insort insort_left insort_right")
