"""Counterexamples on disk: versioned JSON with exact numbers. Reading one runs nothing."""

from __future__ import annotations

import hashlib
import json
import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bidproof.exact import InputError, Real
from bidproof.mechanisms.bids import Bid
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.settings import declared
from bidproof.mechanisms.valuations import valuation_to_json
from bidproof.properties.case import Case
from bidproof.properties.counterexample import case_from_json
from bidproof.smt.certificates.stored_json import read_json

from ..output.files import write_text
from ..results.verdicts import Result

FORMAT = 1
LARGEST_BYTES = 20_000_000
# The settings that flags and keyword arguments can change, and that bear on a verdict.
_SETTINGS = (
    *("ratio", "budgets", "payments", "ranked", "supply", "zero_budgets", "whole"),
    *("min_value", "max_value", "min_budget", "max_budget"),
)

Folder = str | os.PathLike[str] | None


@dataclass(frozen=True)
class Saved:
    target: str | None
    property: str
    settings: dict[str, Any]
    case: Case


def stem(folder: Path, mechanism: Mechanism, prop: str, bidders: int) -> str:
    """Two files may each have a mechanism of this name, hence the digest."""
    name = re.sub(r"[^\w-]+", "_", f"{mechanism.name[:60]}-{prop[:60]}-{bidders}")
    target = mechanism.target or mechanism.name
    if ".py:" in target:  # The same from any working folder.
        target = os.path.relpath(os.path.realpath(target), folder.resolve())
    return (
        name
        if target == mechanism.name
        else f"{name}-{hashlib.sha256(target.encode()).hexdigest()[:6]}"
    )


def saved_cases(folder: Folder, mechanism: Mechanism, prop: str, bidders: int) -> list[Case]:
    if folder is None:
        return []
    try:
        case = load(Path(folder) / f"{stem(Path(folder), mechanism, prop, bidders)}.json").case
    except InputError:
        return []  # It is only a head start. `replay` says what is wrong with it.
    fits = len(case.profile) == bidders and (mechanism.takes_valuations or case.reported.is_linear)
    return [case] if fits and (mechanism.takes_valuations or case.profile.is_linear) else []


def keep(folder: Folder, mechanism: Mechanism, result: Result) -> Result:
    """Adds the test to paste, and saves the counterexample if there is a folder."""
    counterexample = result.counterexample
    assert counterexample is not None
    settings = _overrides(mechanism)
    result = replace(result, test=_test(mechanism, result.property, counterexample.case, settings))
    if folder is None:
        return result
    path = Path(folder) / f"{stem(Path(folder), mechanism, result.property, result.bidders)}.json"
    content = {
        "format": FORMAT,
        "kind": "counterexample",
        "mechanism": mechanism.name,
        "target": mechanism.target,
        "property": result.property,
        "settings": settings,
        **counterexample.to_json(),
        "test": result.test,
    }
    try:
        write_text(path, json.dumps(content, indent=2) + "\n")
    except InputError as error:  # The verdict matters more than the file.
        return replace(result, notes=(*result.notes, str(error)))
    return replace(result, saved=path)


def load(path: Path) -> Saved:
    try:
        if path.stat().st_size > LARGEST_BYTES:
            raise InputError(f"it is larger than {LARGEST_BYTES:,} bytes")
        return _read(read_json(path))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is no saved counterexample: {error}") from None


def _read(data: Any) -> Saved:
    match data:
        case {"format": int(version)} if version > FORMAT:
            raise InputError(f"its format is {version}, and this bidproof reads up to {FORMAT}")
        case {
            "format": 1,
            "target": str() | None as target,
            "property": str(prop),
            "settings": dict(given),
        }:
            if unknown := given.keys() - {*_SETTINGS, "parameters"}:
                raise InputError(f"it has the unknown setting {min(unknown)!r}")
            if ":" in prop:
                raise InputError(f"{prop!r} is no name of a property")
            return Saved(target, prop, given, case_from_json(data))
    raise InputError("its `format`, `target`, `property` or `settings` is missing or malformed")


def _overrides(mechanism: Mechanism) -> dict[str, Any]:
    """The settings that differ from the declared ones."""
    ours, theirs = mechanism.settings, declared(mechanism.function)
    changed = {
        n: _plain(getattr(ours, n)) for n in _SETTINGS if getattr(ours, n) != getattr(theirs, n)
    }
    parameters = {
        name: given
        if isinstance(given := mechanism.settings.parameters[name], str)
        else _plain(value)
        for name, value in mechanism.parameters.items()
        if isinstance(value, Real | int | str)
        or isinstance(mechanism.settings.parameters[name], str)
    }
    return changed | ({"parameters": parameters} if parameters else {})


def _plain(value: Any) -> Any:
    """Whole numbers as they are, and other exact numbers as text."""
    text = value.exact if isinstance(value, Real) else value
    return int(text) if isinstance(text, str) and re.fullmatch(r"\d{1,15}", text) else text


def _test(mechanism: Mechanism, prop: str, case: Case, settings: dict[str, Any]) -> str:
    def value(bid: Bid) -> Any:
        return _plain(valuation_to_json(bid.valuation))

    arguments: dict[str, Any] = {"values": [value(bid) for bid in case.profile.bids]}
    if case.profile.budgets is not None:
        arguments["budgets"] = [_plain(budget) for budget in case.profile.budgets]
    if case.report is not None:
        arguments |= {"bidder": case.bidder, "report_value": value(case.report)}
        arguments |= (
            {} if case.report.budget is None else {"report_budget": _plain(case.report.budget)}
        )
    if case.coins is not None:
        arguments["coins"] = [_plain(coin) for coin in case.coins.numbers]
    arguments |= {"settings": settings} if settings else {}
    name = re.sub(r"\W+", "_", f"test_{mechanism.name}_{prop}", flags=re.ASCII)
    subject = (
        repr(mechanism.target) if mechanism.target else getattr(mechanism.function, "__name__", "f")
    )
    listed = ", ".join(f"{key}={given!r}" for key, given in arguments.items())
    return f"def {name}():\n    bidproof.assert_holds({subject}, {prop!r}, {listed})\n"
