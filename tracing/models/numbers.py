"""`numbers`, for tests of type."""

from ..values.base import class_model

for _name in ("Complex", "Integral", "Number", "Rational", "Real"):
    class_model(f"numbers.{_name}")
