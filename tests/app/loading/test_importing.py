import json
from pathlib import Path

import pytest
from command_support import QUICK

pytestmark = pytest.mark.usefixtures("mechanisms_file")


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("x = 1\n1 / 0", "broken.py:2: ZeroDivisionError"),
        ("\n\ndef f(:", "broken.py:3: SyntaxError"),
    ],
)
def test_a_file_that_fails_to_import_shows_its_own_line(run, source, text):
    Path("broken.py").write_text(source)
    code, _, err = run("check", "broken.py:f")
    assert code == 2 and text in err


def test_targets_in_a_folder_each_import_their_own_neighbours(run):
    source = "import bidproof\n@bidproof.mechanism\ndef f(values):\n    import part\n"
    for folder, share in (("both/a", 2), ("both/b", 1)):
        Path(folder).mkdir(parents=True)
        Path(folder, "part.py").write_text(f"SHARE = {share}")
        Path(folder, "sale.py").write_text(source + "    return [part.SHARE, 0]")
    out = run("check", "both", "--property", "feasible", "--format", "json", *QUICK)[1]
    assert [found["verdict"] for found in json.loads(out)["results"]] == ["refuted", "proved"]
