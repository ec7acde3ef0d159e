"""Each model answers as the real function does, on ties, zeros, infinities and errors too."""

import re
from pathlib import Path

import pytest
from conformance import assert_conforms
from model_lines import NUMPY, PYTHON

from bidproof.tracing import language, models

LINES = [line for group in (*PYTHON.values(), *NUMPY.values()) for line in group]


@pytest.mark.parametrize("line", LINES, ids=lambda line: line[:50])
def test_a_line_on_models_gives_what_python_gives(line):
    assert_conforms(line)


def test_every_model_has_a_line():
    """Draws cannot be compared one by one. test_coins.py holds their probabilities instead."""
    models.load_all()
    own_files = [Path(__file__).with_name(f"test_{library}.py") for library in models.LIBRARIES]
    own_tests = [file.read_text() for file in own_files if file.exists()]
    words = set(re.findall(r"\w+", " ".join(LINES + own_tests)))
    modelled = [
        name
        for name, model in language.NAMES.items()
        if model is not language.original_of(name) and "random" not in name
    ]
    assert [name for name in modelled if name.rpartition(".")[2] not in words] == []
