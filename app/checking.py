"""Checks mechanisms: every property, for every number of bidders."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from bidproof.mechanisms.runner import Mechanism
from bidproof.properties.definition import Property
from bidproof.properties.probe import returns_payments
from bidproof.smt.cache import default_folder
from bidproof.smt.certificate import certificate_files
from bidproof.smt.workers import LocalPool, Lost, Pool, Task
from bidproof.smt.workshop import Workshop

from . import store
from .examination import Examination
from .files import write_folder
from .options import Options
from .output.plain import counted
from .results import Report, Result, Verdict
from .selection import applicable, expected_refuted, named_properties
from .targets import Target, mechanisms_of

PROBE_SECONDS = 3.0


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the results so far."""

    def __init__(self, report: Report) -> None:
        super().__init__()
        self.report = report


def check(target: Target, /, **options: Any) -> Report:
    """Proves or refutes a mechanism's properties.

    It takes the options of `@bidproof.mechanism`, which override the declared ones, and those of
    the command line: `check(f, properties=["truthful"], bidders="2-4", time_limit=30)`.
    """
    how, settings = Options.split(options)
    return check_all(mechanisms_of(target, **settings), how)


def check_all(
    mechanisms: Sequence[Mechanism],
    options: Options,
    on_progress: Callable[[str], None] = lambda text: None,
) -> Report:
    results: list[Result] = []
    require_proof = options.require == "proof"
    try:
        # Bad input is refused before any long work starts.
        plans = [(mechanism, plan(mechanism, options)) for mechanism in mechanisms]
        for mechanism, properties in plans:
            with _pool(mechanism, properties, options) as pool:
                for bidders in mechanism.settings.bidders:
                    examination = Examination(mechanism, bidders, pool, options)
                    try:
                        _examine(examination, mechanism, properties, bidders, options, on_progress)
                    finally:
                        results += _kept(examination, mechanism, options)
    except KeyboardInterrupt:
        raise Interrupted(Report(tuple(results), require_proof, interrupted=True)) from None
    return Report(tuple(results), require_proof)


def plan(mechanism: Mechanism, options: Options) -> list[Property]:
    """The properties to check, which depend on whether the function returns payments."""
    named = named_properties(mechanism)
    if not mechanism.myerson:
        until = time.time() + min(PROBE_SECONDS, max(0.5, options.time_limit / 4))
        with contextlib.closing(LocalPool(mechanism, 1)) as pool:
            answer = pool.run(Task(returns_payments, (mechanism.settings.bidders,), until))
        mechanism.returns_payments = None if isinstance(answer, Lost) else answer
    return applicable(mechanism, named, options.floats)


@contextlib.contextmanager
def _pool(mechanism: Mechanism, properties: list[Property], options: Options) -> Iterator[Pool]:
    own = [prop for prop in properties if prop.is_users]
    workshop = Workshop(mechanism, own, default_folder() if options.cache else None)
    pool: Pool
    if options.scheduler is None:
        pool = LocalPool(workshop, options.workers)
    else:
        from bidproof.smt.cluster import ClusterPool  # Dask is an extra.

        pool = ClusterPool(workshop, options.scheduler, options.jobs)
    with contextlib.closing(pool):
        yield pool


def _examine(
    examination: Examination,
    mechanism: Mechanism,
    properties: list[Property],
    bidders: int,
    options: Options,
    on_progress: Callable[[str], None],
) -> None:
    for prop in properties:
        title = f"{mechanism.name}: {prop.name}, {counted(bidders, 'bidder')}"
        saved = store.saved_cases(options.counterexamples, mechanism, prop.name, bidders)
        examination.check(prop, saved, lambda text, title=title: on_progress(f"{title}: {text}"))  # type: ignore[misc]


def _kept(examination: Examination, mechanism: Mechanism, options: Options) -> list[Result]:
    """The results, with their evidence written out."""
    expected, kept = expected_refuted(mechanism), []
    for result in examination.results():
        result = replace(result, expected_refuted=result.property in expected)
        if result.counterexample is not None:
            result = store.keep(options.counterexamples, mechanism, result)
        if result.verdict is Verdict.PROVED and options.certificate is not None:
            root = Path(options.certificate)
            folder = root / store.stem(root, mechanism, result.property, result.bidders)
            proof = examination.proofs[result.property]
            write_folder(folder, certificate_files(mechanism, result.property, proof, folder))
            result = replace(result, certificate=folder)
        kept.append(result)
    return kept
