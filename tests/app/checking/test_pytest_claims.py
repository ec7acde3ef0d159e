import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("mechanisms_file")


def test_one_line_makes_pytest_tests_that_run_under_xdist():
    Path("test_mine.py").write_text(
        "import bidproof, mechanisms\n"
        "from hypothesis import given, settings\n"
        "test_claims = bidproof.claims(mechanisms.mine, properties=['feasible', 'truthful'])\n"
        "@settings(max_examples=5, deadline=None)\n"
        "@given(bidproof.strategies.profiles(3))\n"
        "def test_own(profile):\n"
        "    bidproof.assert_holds(mechanisms.second, 'truthful', profile)\n"
    )
    command = [sys.executable, "-m", "pytest", "-n", "2", "test_mine.py"]
    out = subprocess.run(command, capture_output=True, text=True).stdout
    assert "1 failed, 2 passed" in out
    assert "test_claims[mine-truthful]" in out and "gains 1" in out
