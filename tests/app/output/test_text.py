"""Headings say who takes part."""

import pytest

from bidproof.loading.targets import mechanism_of
from bidproof.output.junit import report_junit
from bidproof.output.markdown import report_markdown
from bidproof.output.text import report_text
from bidproof.results.verdicts import Result, Verdict, Verdicts


@pytest.mark.parametrize(
    ("target", "settings", "crowd"),
    [
        ("mcafee", {}, "3 buyers, 3 sellers"),
        ("mcafee", {"sellers": 1}, "3 buyers, 1 seller"),
        ("second-price", {}, "3 bidders"),
    ],
)
def test_a_two_sided_market_counts_both_sides(target, settings, crowd):
    domain = str(mechanism_of(target, **settings).domain)
    report = Verdicts((Result(target, "truthful", 3, Verdict.UNKNOWN, domain),))
    assert report_text(report).count(crowd) == report_markdown(report).count(crowd) == 2
    assert 'name="truthful, 3 bidders"' in report_junit(report)
