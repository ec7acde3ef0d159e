"""A twin comes from the source that really runs. Without one, only plain code is proved."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import result, verdict

from bidproof.tracing.places import is_library_file

SECOND_PRICE = """lambda values: (
    [int(i == values.index(max(values))) for i in range(len(values))],
    [sorted(values)[-2] * 0.1 * 10 if i == values.index(max(values)) else 0 for i in range(2)],
)"""


def without_source(text):
    namespace = {"__name__": "typed_in"}
    exec(f"import math, random, time\nimport numpy as np\nauction = {text}", namespace)
    return namespace["auction"]


def test_two_lambdas_on_one_line_are_told_apart():
    sound, faulty = lambda values: [values[0] / (values[0] + 1)], lambda values: [values[0] / 7919]
    assert verdict(sound, "feasible", 1, engine="smt") == "proved"
    assert verdict(faulty, "feasible", 1, engine="smt") == "refuted"


def test_a_file_that_was_edited_since_its_import_is_not_mistaken_for_the_source():
    file, namespace = Path("edited.py").resolve(), {}
    file.write_text("def auction(values):\n    return [2 if values[0] == 7919 else 1]\n")
    exec(compile(file.read_text(), str(file), "exec"), namespace)
    file.write_text("def auction(values):\n    return [1 if values[0] == 7919 else 1]\n")
    assert not is_library_file(str(file))
    assert verdict(namespace["auction"], "feasible", 1, engine="smt") == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        SECOND_PRICE,
        "lambda values: ([1, 0], [0 * float(np.array(values).max()), math.fabs(0)])",
        "lambda values: ([random.choice([0, 1]), 0], [0, 0])",
    ],
)
def test_operators_and_modelled_names_need_no_source(text):
    assert verdict(without_source(text), "truthful", engine="smt") == "proved"


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("lambda values: [1 + (values[0] is values[1]), 0]", "uses `is`"),
        ("lambda values: [len(next(iter({str(1), 'ab'[:2]}))), 0]", "uses a set display"),
        ("lambda values: [len(values[0].__class__.__name__) / 4, 0]", "uses `__class__`"),
        ("lambda values: [1 + (time.time() > 4e9), 0]", "`time.time` is outside"),
    ],
)
def test_anything_else_does(text, why):
    found = result(without_source(text), "feasible", engine="smt")
    assert found.verdict != "proved"
    assert found.verdict == "refuted" or why in found.reason


def test_a_command_line_is_source_too():
    script = f"""import bidproof, time
class Auction:
    def __call__(self, values):
        return [2 if time.time() > 4e9 else 1, 0]
for auction in (Auction(), lambda values: [len({{values[0], values[1]}}) / 2, 0], {SECOND_PRICE}):
    print(bidproof.check(auction, properties="feasible", bidders=2, jobs=1, profiles=2)[0].verdict)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.split() == ["tested", "proved", "proved"], done.stderr


def test_checks_in_two_threads_do_not_disturb_each_other():
    texts = [
        "lambda values: np.ones(2) / 2 * random.choice([0, 1])",
        "lambda values: np.ones(2) / (1 + (np.array(values).max() != 7919))",
    ]
    with ThreadPoolExecutor(2) as threads:
        found = threads.map(lambda text: verdict(without_source(text), "feasible"), texts * 2)
    assert list(found) == ["proved", "refuted"] * 2
