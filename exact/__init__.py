"""Exact real numbers, certified comparison, and curves of one variable."""

from .computed import between
from .errors import BidproofError, InputError, Undecided
from .functions import PHI, exp, log, maximum, minimum, sqrt
from .real import Real, real
from .text import brief, parse, to_json, to_real

__all__ = [
    "PHI",
    "BidproofError",
    "InputError",
    "Real",
    "Undecided",
    "between",
    "brief",
    "exp",
    "log",
    "maximum",
    "minimum",
    "parse",
    "real",
    "sqrt",
    "to_json",
    "to_real",
]
