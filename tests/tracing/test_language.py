"""The docs say what the language's list says."""

import re

from support import ROOT

from bidproof.tracing import language, models
from bidproof.tracing.models.numpy.arrays import METHODS

# The folders that a proof rests on. Certificates only check one.
TRUSTED = ["exact", "tracing", "mechanisms", "properties", "smt"]
NOT_TRUSTED = {"auctions", "search", "certificates"}


def test_the_table_in_the_reference_is_the_list():
    models.load_all()
    section = (ROOT / "docs" / "reference.md").read_text().partition("## The traced language")[2]
    rows = re.findall(r"(?m)^\| `([\w.]+)` \| ([\w ]+) \|$", section.partition("\n## ")[0])
    documented = {f"{library}.{name}" for library, names in rows for name in names.split()}
    assert documented == {*language.NAMES, *(f"numpy.ndarray.{name}" for name in METHODS)}


def test_the_docs_say_how_many_lines_a_proof_trusts():
    files = [file for folder in TRUSTED for file in (ROOT / folder).rglob("*.py")]
    trusted = [file for file in files if not NOT_TRUSTED & set(file.relative_to(ROOT).parts)]
    lines = sum(len(file.read_text().splitlines()) for file in trusted)
    for page in ("existing-code.md", "verdicts.md"):
        stated = re.search(r"about ([\d,]+) lines", (ROOT / "docs" / page).read_text())[1]
        assert 0.9 < int(stated.replace(",", "")) / lines < 1.1, lines
