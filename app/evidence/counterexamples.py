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
from bidproof.mechanisms.bids import SINGULAR, Bid
from bidproof.mechanisms.counts import AndUp
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.settings import declared
from bidproof.mechanisms.valuations import PerGood, valuation_to_json
from bidproof.properties.case import Case, numbers_of
from bidproof.properties.counterexample import case_from_json
from bidproof.smt.certificates.stored_json import read_json

from ..output.files import write_text
from ..results.verdicts import Result

FORMAT = 2  # What format 1 can hold is still written in it.
LARGEST_BYTES = 20_000_000
# The settings that flags and keyword arguments can change, and that bear on a verdict.
_SETTINGS = (
    *("ratio", "budgets", "payments", "ranked", "supply", "zero_budgets", "whole"),
    *("min_value", "max_value", "min_budget", "max_budget"),
)
_MARKET_SETTINGS = ("quantities", "unit_demand", "sellers", "for_all", "for_each", "slots", "goods")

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
    is_linear = all(bid.prices for bid in (*case.profile.bids, *case.false_bids))
    if isinstance(bidders, AndUp):
        bidders = max(int(bidders), len(case.profile))
    fits = case.profile.sides == mechanism.domain.sides(bidders)
    return [case] if fits and (mechanism.takes_valuations or is_linear) else []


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
        "format": 1 if _fits_format_1(counterexample.case, settings) else FORMAT,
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


def _fits_format_1(case: Case, settings: dict[str, Any]) -> bool:
    bids = (*case.profile.bids, *case.false_bids)
    is_plain = all(bid.numbers.keys() <= {"values", "budgets"} for bid in bids)
    is_signed = "-" in str(settings.get("min_value")) or any(x < 0 for x in numbers_of(case))
    has_more = case.profile.public or case.second or settings.keys() & {*_MARKET_SETTINGS}
    return is_plain and not is_signed and not has_more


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
            "format": 1 | 2,
            "target": str() | None as target,
            "property": str(prop),
            "settings": dict(given),
        }:
            if unknown := given.keys() - {*_SETTINGS, *_MARKET_SETTINGS, "parameters"}:
                raise InputError(f"it has the unknown setting {min(unknown)!r}")
            if ":" in prop:
                raise InputError(f"{prop!r} is no name of a property")
            return Saved(target, prop, given, case_from_json(data))
    raise InputError("its `format`, `target`, `property` or `settings` is missing or malformed")


def _overrides(mechanism: Mechanism) -> dict[str, Any]:
    """The settings that differ from the declared ones."""
    ours, theirs = mechanism.settings, declared(mechanism.function)
    changed = {
        name: _plain(getattr(ours, name))
        for name in (*_SETTINGS, *_MARKET_SETTINGS)
        if getattr(ours, name) != getattr(theirs, name)
    }
    if mechanism.domain.seller and ours.supply_is_set and not theirs.supply_is_set:
        changed["supply"] = _plain(ours.supply)  # Even 1 is a limit that there was not.
    parameters = {
        name: given
        if isinstance(given := mechanism.settings.parameters[name], str)
        else _plain(value)
        for name, value in mechanism.parameters.items()
        if name in ours.parameters
        and (isinstance(value, Real | int | str) or isinstance(ours.parameters[name], str))
    }
    return changed | ({"parameters": parameters} if parameters else {})


def _plain(value: Any) -> Any:
    """Whole numbers as they are, and other exact numbers as text."""
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    text = value.exact if isinstance(value, Real) else value
    return int(text) if isinstance(text, str) and re.fullmatch(r"-?\d{1,15}", text) else text


def _value(bid: Bid) -> Any:
    if isinstance(bid.valuation, PerGood):
        return _plain(bid.prices)
    return _plain(valuation_to_json(bid.valuation))


def _false_bid(bid: Bid) -> dict[str, Any]:
    numbers = {SINGULAR[name]: _plain(x) for name, x in bid.numbers.items() if name in SINGULAR}
    return {"cost" if bid.sells else "value": _value(bid)} | numbers


def _test(mechanism: Mechanism, prop: str, case: Case, settings: dict[str, Any]) -> str:
    profile, arguments = case.profile, dict[str, Any]()
    if not profile.bids[0].sells:
        arguments["values"] = [_value(bid) for bid in profile.bids if not bid.sells]
    for name in ("budgets", "quantities", "costs", "capacities"):
        if column := profile.column(name):
            arguments[name] = _plain(column)
    if profile.parameters:
        arguments["parameters"] = {name: _plain(x) for name, x in profile.parameters.items()}
    if case.report is not None:
        arguments["bidder"] = case.bidder
        arguments |= {f"report_{key}": x for key, x in _false_bid(case.report).items()}
    if case.partner is not None:
        arguments["partner"] = case.partner
    if case.second is not None:
        lists = {name: _plain(x) for name, x in case.second.extras if name not in SINGULAR}
        arguments["second"] = _false_bid(case.second) | lists
    if case.coins is not None:
        arguments["coins"] = [_plain(coin) for coin in case.coins.numbers]
    arguments |= {"settings": settings} if settings else {}
    name = re.sub(r"\W+", "_", f"test_{mechanism.name}_{prop}", flags=re.ASCII)
    subject = (
        repr(mechanism.target) if mechanism.target else getattr(mechanism.function, "__name__", "f")
    )
    listed = ", ".join(f"{key}={given!r}" for key, given in arguments.items())
    return f"def {name}():\n    bidproof.assert_holds({subject}, {prop!r}, {listed})\n"
