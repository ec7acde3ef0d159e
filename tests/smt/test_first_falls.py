"""A ratio in expectation, proved from some of the falls of the coins."""

from pathlib import Path

import pytest
from support import cli_json, result

SOURCE = """
def auction(values, rng):
    n = len(values)
    if rng.random() < 0.5:
        top = values.index(max(values))
        return [int(i == top) for i in range(n)]
    lucky = rng.randrange(n)
    return [{share} if i == lucky else 0 for i in range(n)]
"""


def ratio_of(share, claimed, **options):
    Path("lottery.py").write_text(SOURCE.format(share=share))
    return result("lottery.py:auction", "ratio", 3, ratio=claimed, engine="smt", **options)


@pytest.mark.parametrize("claimed", ["2", "3/2"], ids=["the first fall", "every fall"])
def test_it_takes_the_falls_that_it_needs_and_its_certificate_rechecks(claimed):
    found = ratio_of("1", claimed, certificate="proofs")
    assert found.verdict == "proved" and "first-falls" in found.lemmas
    code, data = cli_json("recheck", "proofs")
    assert (code, data["contradicted"]) == (0, 0)


@pytest.mark.parametrize(
    ("share", "claimed"),
    [
        ("(0 if values[2] == 3 * values[0] + 1234567 else 1)", "3/2"),
        ("(-9 if values[2] == 3 * values[0] + 1234567 else 1)", "2"),
    ],
    ids=["too little welfare", "a negative share"],
)
def test_a_fault_on_a_later_fall_is_refuted(share, claimed):
    assert ratio_of(share, claimed).verdict == "refuted"
