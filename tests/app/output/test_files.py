"""Where output goes, and saved files that have been tampered with."""

import os
import stat
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from support import ROOT

import bidproof
from bidproof import InputError
from bidproof.output.files import require_writable, write_text


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_output_is_written_through_a_link(link):
    real, named = Path("real.xml"), Path("named.xml")
    real.write_text("old")
    real.chmod(0o640)
    link(named, real)
    require_writable(named)
    write_text(named, "new")
    assert named.samefile(real) and real.read_text() == "new"
    assert stat.S_IMODE(real.stat().st_mode) == 0o640


def test_a_link_to_nothing_gets_its_file():
    Path("named.xml").symlink_to("out/real.xml")
    require_writable(Path("named.xml"))
    write_text(Path("named.xml"), "new")
    assert Path("out/real.xml").read_text() == "new"


def test_output_is_written_into_a_pipe():
    os.mkfifo(pipe := Path("pipe"))
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        require_writable(pipe)
        write_text(pipe, "new")
        assert reader.read() == "new" and pipe.is_fifo()


def test_output_sent_to_standard_output_follows_the_report():
    Path("out.md").symlink_to("/dev/stdout")
    arguments = "check second-price --property feasible --bidders 2 --engine smt --junit out.md"
    with open("log", "w") as log:
        subprocess.run([sys.executable, "-m", "bidproof", *arguments.split()], stdout=log)
    report, junit = Path("log").read_text().split("<testsuites")
    assert "1 proved" in report and "feasible" in junit


@pytest.mark.parametrize("folder", ["/proc", "/proc/proofs", "file", "file/proofs", "loop"])
def test_an_unwritable_folder_for_certificates_is_refused_before_the_work(folder):
    Path("file").touch()
    Path("loop").symlink_to("loop")
    with pytest.raises(InputError, match=f"cannot write {folder}"):
        bidproof.check("no target is looked at", certificate=folder)


def test_a_writable_folder_is_accepted_whatever_its_parent_allows(monkeypatch):
    def only_inside(prefix, dir):
        if dir.name != "proofs":
            raise PermissionError
        return make(prefix=prefix, dir=dir)

    make = tempfile.mkdtemp
    monkeypatch.setattr(tempfile, "mkdtemp", only_inside)  # Permissions would not bind root.
    Path("proofs").mkdir()
    require_writable(Path("proofs"), is_folder=True)
    require_writable(Path("proofs/new/deep"), is_folder=True)
    assert not list(Path("proofs").iterdir())
    with pytest.raises(InputError):
        require_writable(Path("other"), is_folder=True)


def test_a_saved_counterexample_with_a_huge_integer_is_refused():
    saved = (ROOT / "tests" / "stored" / "counterexample-1.json").read_text()
    Path("huge.json").write_text(saved.replace('"format": 1', f'"format": {"9" * 3_000_000}'))
    with pytest.raises(InputError, match="a number of more than 4,000 digits"):
        bidproof.replay("huge.json")
