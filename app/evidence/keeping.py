"""Writes out what a result rests on: its counterexample or its certificate."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from weakref import WeakKeyDictionary

from bidproof.exact import InputError
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.definition import Property
from bidproof.smt.certificates.crowds import crowd_files
from bidproof.smt.certificates.sources import source_hashes
from bidproof.smt.certificates.writing import certificate_files
from bidproof.smt.crowd.prover import CrowdProof
from bidproof.smt.prover import Proof

from ..loading.options import Options
from ..output.files import remove_folder, write_folder
from ..results.verdicts import Result, Verdict
from . import counterexamples as store
from .provenance import Provenance, provenance_of
from .statement import statement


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
    origin = _provenance(mechanism, prop, folder)
    try:
        sources = source_hashes(origin.files, folder)
    except OSError as error:
        raise InputError(f"cannot read {error.filename}: {error.strerror}") from None
    heading = {
        **statement(mechanism, prop),
        "target": mechanism.target,
        "bidders": result.bidders,
        "sources": sources,
        "recipe": origin.recipe,
        "obstacle": origin.obstacle,
    }
    if isinstance(proof, CrowdProof):
        write_folder(folder, crowd_files(proof, heading))
    else:
        write_folder(folder, certificate_files(mechanism, proof, heading))
    if origin.recipe is None:
        note = f"recheck cannot derive this certificate from the code: {origin.obstacle}"
        result = replace(result, notes=(*result.notes, note))
    return replace(result, certificate=folder)


_known: WeakKeyDictionary[Mechanism, dict[tuple[Property, Path], Provenance]] = WeakKeyDictionary()


def _provenance(mechanism: Mechanism, prop: Property, folder: Path) -> Provenance:
    """It takes an import, so it is found once for all numbers of bidders."""
    known, key = _known.setdefault(mechanism, {}), (prop, folder.resolve().parent)
    if key not in known:
        known[key] = provenance_of(mechanism, prop, folder)
    return known[key]
