"""What exact numbers are held against: mpmath at 80 digits."""

import mpmath

HIGH = mpmath.mp.clone()
HIGH.dps = 80


def agrees(number, reference, digits=28):
    return abs(HIGH.mpf(number.decimal()) - reference) <= abs(reference) * HIGH.mpf(10) ** -digits
