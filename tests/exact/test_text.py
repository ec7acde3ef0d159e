import statistics

import pytest

from bidproof.exact import (
    PHI,
    InputError,
    brief,
    log,
    parse,
    real,
    to_json,
)


def test_numbers_format_like_numbers():
    assert (
        f"{PHI:.3f} {real(1234.5):,.1f} {real(0.25):.0%} {PHI:.2e}" == "1.618 1,234.5 25% 1.62e+00"
    )
    assert f"{real(7):03d} {real(1 / 3):>5} {real(2):f}" == "007   1/3 2.000000"
    assert f"{real(0.5):+} {real(1234.5):_} {real(0.5):05}" == "+0.5 1_234.5 000.5"
    assert statistics.mean([real(1), real(2)]) - real(1) == 0.5
    assert f"{PHI:.30f}" == "1.618033988749894848204586834366"
    assert to_json(1 / PHI / 2)["exact"] == "(-1 + sqrt(5))/4"
    assert [brief(x) for x in (real(1e-15), PHI, log(PHI) / 7)] == [
        "1e-15",
        "(1 + sqrt(5))/2",
        "~0.06874454644",
    ]


@pytest.mark.parametrize(
    "text",
    ["", "x", "1/0", "sqrt(-1)", "9**9**9", "1e999999999", "__import__('os')", "nan", "(" * 999],
)
def test_bad_text_is_refused_without_being_run(text):
    with pytest.raises(InputError, match="ratio"):
        parse(text, "ratio")


@pytest.mark.parametrize(
    "text",
    [
        "*".join(["9e3999"] * 300),
        "/".join(["9e3999"] * 300),
        "log(2)*log(3)*" + "*".join(["9e3999"] * 300),
        "+".join(f"1/({k}e3999+1)" for k in range(1, 300)),
        "*".join(f"(1+sqrt({k}))" for k in range(2, 200)),
    ],
    ids=["product", "quotient", "no closed form", "sum of fractions", "product of sums"],
)
def test_a_number_that_grows_huge_step_by_step_is_refused(text):
    with pytest.raises(InputError, match="ratio cannot be .* it comes to more than"):
        parse(text, "ratio")
