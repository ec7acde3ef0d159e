from bidproof.exact import (
    PHI,
    real,
)
from bidproof.exact.curves import trace_curve


def test_a_curve_finds_a_narrow_window_and_a_single_point():
    curve = trace_curve(lambda t: 7 < t < real(7) + 1e-9 or t == PHI, real(0), None, 50)
    assert curve.breaks == [PHI, 7, 7 + real(1e-9)]
    assert [piece.result for piece in curve.pieces] == [False, False, True, False]
