"""`sys`: the two streams that take output, and the limits of floats."""

import sys

from ..language import CONSTANT_TYPES, NAMES, plain_type
from .builtins import Stream

# By name alone, since the streams are often replaced.
NAMES["sys.stdout"], NAMES["sys.stderr"] = Stream("stdout"), Stream("stderr")
plain_type(type(sys.float_info))
CONSTANT_TYPES.add(type(sys.float_info))
