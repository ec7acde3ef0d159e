"""`numpy.random`, answered from the run's own coins."""

from __future__ import annotations

from typing import Any

import numpy as np

from bidproof.exact.escapes import escape

from ... import language
from ...numpy_draws import GeneratorDraws, LegacyDraws, NumpyDraws
from ...rng import Rng
from ...run import current
from ..random import drawing, seeding
from .arrays import as_array

NumpyDraws.traced_array = staticmethod(as_array)
drawing(
    "numpy.random",
    "choice permutation rand randint random random_sample shuffle uniform",
    lambda rng, name: getattr(LegacyDraws(rng), name),
)
seeding("numpy.random.seed")


def default_rng(seed: Any = None) -> Any:
    if isinstance(seed, Rng | NumpyDraws) and seed._own is not None:
        return np.random.default_rng(seed._own.getrandbits(32) if type(seed) is Rng else seed._own)
    if isinstance(seed, Rng | NumpyDraws):
        return GeneratorDraws(seed if isinstance(seed, Rng) else seed._rng)
    if not current().is_plain:
        escape(
            "`numpy.random.default_rng` makes randomness outside bidproof's control",
            "give the mechanism an `rng` parameter, and call default_rng(rng)",
        )
    return np.random.default_rng(seed)


language.GENERATORS.append(language.register("numpy.random.default_rng", default_rng))
