import shutil
from pathlib import Path

import pytest
from certificate_support import STORED, TARGET, certified, rechecked, rewrite

pytestmark = pytest.mark.usefixtures("auction_file")


def test_the_premises_of_lemmas_need_their_trees():
    folder = certified(TARGET, "truthful", payments="myerson")
    assert not rechecked(folder).faults
    rewrite(folder, lambda m: m.update(trees=[t for t in m["trees"] if t["title"][:4] != "mono"]))
    assert rechecked(folder).faults == ["it lacks trees for monotone"]


@pytest.mark.parametrize(
    ("forge", "lacking"),
    [
        (lambda m: m.update(trees=[]), "the trace"),
        (lambda m: m["trees"].pop(), "feasible"),
        (lambda m: m.update(property="monotone"), "monotone"),
    ],
)
def test_format_1_needs_its_trees_too(forge, lacking):
    folder = shutil.copytree(STORED, Path("stored")) / "certificate-1"
    rewrite(folder, forge)
    assert rechecked(folder).faults[0] == f"it lacks trees for {lacking}"
