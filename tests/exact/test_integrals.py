import pytest
from high_precision import HIGH, agrees

from bidproof.exact import (
    real,
)
from bidproof.exact.curves import formula, trace_curve
from bidproof.exact.integrals import integral


@pytest.mark.parametrize(
    ("function", "is_closed"),
    [
        (lambda t: t**3 / 2, True),
        (lambda t: 1 / (t + 1), True),
        (lambda t: (t * t + 3) / ((t + 2) ** 3 * (t + 5)), True),
        (lambda t: 1 / (t * t + 4 * t + 2), True),
        (lambda t: 1 / (t * t + 1), False),
    ],
)
def test_integrals_match_quadrature(function, is_closed):
    [piece] = trace_curve(function, real(0), real(3), 5).pieces
    area = integral(*formula(piece.result), real(0), real(3))
    assert agrees(area, HIGH.quad(function, [0, 3]))
    assert (area.exact is not None) == is_closed
