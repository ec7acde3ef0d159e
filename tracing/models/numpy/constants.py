"""Pure functions that have no model of their own. A symbolic bid among their arguments ends it."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np

from ... import language
from ...values.base import lifted, on_constants
from .arrays import as_index


def _on_sizes(original: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *args, **options: on_constants(original)(*as_index(args), **options)


language.model_each(
    "numpy",
    "arange arctan cbrt cos diag_indices dtype exp2 eye finfo float_power gcd geomspace heaviside "
    "hypot identity iinfo indices interp intersect1d issubdtype ix_ lcm linspace logspace meshgrid "
    "ndindex ravel_multi_index reciprocal setxor1d sin tri tril_indices triu_indices unravel_index",
    _on_sizes,
)
language.as_it_is("numpy", "s_")
language.plain_type(np.iinfo, SimpleNamespace)
language.CONVERSIONS[np.finfo] = lambda limits: SimpleNamespace(
    **{name: lifted(getattr(limits, name)) for name in ("eps", "max", "min", "tiny")}
)
