"""`numpy`. An array keeps its dtype, so integers truncate and overflow as they do in numpy.

Most models first call the real function on arrays of ones of the same shapes and dtypes. That
gives the result's dtype, and raises whatever numpy would raise, with no rule written twice.
"""

from . import constants, creation, draws, elementwise, ordering, reductions, shapes

__all__ = ["constants", "creation", "draws", "elementwise", "ordering", "reductions", "shapes"]
