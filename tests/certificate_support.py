"""Makes, forges and rechecks certificates."""

import contextlib
import json
from pathlib import Path

from support import ROOT, result

from bidproof.evidence.rechecking import recheck
from bidproof.smt.certificates.trees import MANIFEST, Uncovered, leaves, obligations, seal

AUCTION = """
from limits import SHARE

def auction(values):
    top = sorted(range(len(values)), key=values.__getitem__)[-1]
    return [SHARE * (i == top) * values[i] / (values[i] + 1) for i in range(len(values))]
"""
TARGET = "auction.py:auction"
STORED = ROOT / "tests" / "stored"


def rechecked(folder):
    [check] = recheck(Path(folder), 20, 1, lambda text: None)
    return check


def rewrite(folder, change):
    """A forger who keeps the files consistent with each other."""
    manifest = json.loads((folder / MANIFEST).read_text())
    change(manifest)
    (folder / MANIFEST).write_text(json.dumps(manifest | {"seal": seal(manifest)}))
    with contextlib.suppress(Uncovered):
        files = dict(obligations(manifest))
        for file in folder.glob("*.smt2"):
            file.unlink()
        for name, text in files.items():
            (folder / name).write_text(text)


def certified(target, prop, bidders=2, **options):
    found = result(target, prop, bidders, engine="smt", certificate="proofs", **options)
    assert found.verdict == "proved"
    return found.certificate


def cells_of(manifest, key):
    return [leaf for tree in manifest["trees"] for _, leaf in leaves(tree) if key in leaf]
