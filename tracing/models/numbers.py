"""`numbers`, for tests of type."""

from ..values.base import class_models

class_models("numbers", "Complex Integral Number Rational Real")
