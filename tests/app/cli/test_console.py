import json
import re
from pathlib import Path

import pytest
from command_support import QUICK

pytestmark = pytest.mark.usefixtures("mechanisms_file")
ORDER = "a\n::error::b\r::warning::c ##[error]d ##vso[task.complete]e\n  ::stop-commands::f"
HOSTILE = f"""
import bidproof

@bidproof.define_property("::error::" + {ORDER!r})
def own(trial):
    yield bidproof.at_most(1, 0, "::error::" + {ORDER!r})

@bidproof.mechanism(name="::error::" + {ORDER!r}, properties=[own, "feasible"])
def f(values):
    if values[0] > 3:
        raise ValueError({ORDER!r})
    return [0, 0]
"""


@pytest.mark.parametrize("source", [HOSTILE, f"raise ValueError({ORDER!r})"], ids=["run", "import"])
@pytest.mark.parametrize("form", ["text", "json"])
def test_users_text_gives_no_command_to_a_ci_log(run, source, form):
    Path("odd.py").write_text(source)
    code, out, err = run("check", "odd.py", "--format", form, "--markdown", "m.md", *QUICK)
    log = out + err + (Path("m.md").read_text() if code == 1 else "")
    assert "stop-commands" in log
    assert not re.search(r"(?m)^\s*::|##\w*\[|\r", log)
    if form == "json" and code == 1:
        assert json.loads(out)["results"][0]["mechanism"] == "::error::" + ORDER
