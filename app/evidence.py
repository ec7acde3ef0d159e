"""Writes out what a result rests on: its counterexample or its certificate."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from bidproof.mechanisms.runner import Mechanism
from bidproof.properties.definition import Property
from bidproof.smt.certificate import certificate_files
from bidproof.smt.prover import Proof

from . import store
from .files import remove_folder, write_folder
from .options import Options
from .results import Result, Verdict


def keep_evidence(
    options: Options, mechanism: Mechanism, prop: Property, result: Result, proof: Proof | None
) -> Result:
    """The result, with the places where its evidence was saved."""
    if result.counterexample is not None:
        result = store.keep(options.counterexamples, mechanism, result)
    if options.certificate is None:
        return result
    root = Path(options.certificate)
    folder = root / store.stem(root, mechanism, prop.name, result.bidders)
    if result.verdict is not Verdict.PROVED or proof is None:
        remove_folder(folder)  # An earlier run's certificate would contradict this result.
        return result
    write_folder(folder, certificate_files(mechanism, prop.name, proof, folder))
    return replace(result, certificate=folder)
