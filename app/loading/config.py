"""Reads `[tool.bidproof]` from pyproject.toml."""

from __future__ import annotations

import os
import tomllib
from dataclasses import fields
from pathlib import Path
from typing import Any

from bidproof.exact import InputError
from bidproof.mechanisms.settings import OPTIONS, Settings, one_of

from .options import Options

_FUNCTIONS = {"name", "condition", "validate", "price", "closed_form", "vectorized"}
_PATHS = ("counterexamples", "certificate", "junit", "markdown", "report")
_KEYS = {"targets", *_PATHS, *OPTIONS, *(f.name for f in fields(Options))} - _FUNCTIONS


def project_config(defaults: dict[str, Any]) -> dict[str, Any]:
    """From the nearest pyproject.toml, with its paths made relative to the working folder."""
    here = Path.cwd()
    found = next((f for d in (here, *here.parents) if (f := d / "pyproject.toml").is_file()), None)
    advice = (
        'name a target, or add [tool.bidproof] with targets = ["auctions.py"] to pyproject.toml'
    )
    if found is None:
        raise InputError(f"nothing to check: {advice}")
    shown = os.path.relpath(found)
    try:
        raw = found.read_bytes()
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        tool = tomllib.loads(text).get("tool")
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {shown}: {error}") from None
    table = tool.get("bidproof") if isinstance(tool, dict) else None
    if not isinstance(table, dict):
        raise InputError(f"nothing to check: {advice}")
    try:
        return _checked(defaults | table, found.parent)
    except InputError as error:
        raise InputError(f"{shown}, [tool.bidproof]: {error}") from None


def _checked(table: dict[str, Any], folder: Path) -> dict[str, Any]:
    spelled = sorted(key.replace("_", "-") for key in _KEYS)
    config = {
        one_of(k.replace("_", "-"), spelled, "key").replace("-", "_"): v for k, v in table.items()
    }
    targets = config.get("targets")
    targets = [targets] if isinstance(targets, str) else targets
    if not isinstance(targets, list) or not targets or not all(isinstance(t, str) for t in targets):
        raise InputError("`targets` must list at least one name or path")

    def located(text: Any) -> Any:
        source, colon, name = text.partition(":") if isinstance(text, str) else ("", "", "")
        is_path = source and (source.endswith(".py") or (folder / source).exists())
        return os.path.relpath(folder / source) + colon + name if is_path else text

    config["targets"] = [located(target) for target in targets]
    if isinstance(config.get("properties"), list):
        config["properties"] = [located(p) if ":" in str(p) else p for p in config["properties"]]
    for key in config.keys() & {*_PATHS}:
        if not isinstance(config[key], str):
            raise InputError(f"`{key}` must be a path, not {config[key]!r}")
        config[key] = os.path.relpath(folder / config[key])
    _, rest = Options.split(config)
    Settings().updated(**{k: v for k, v in rest.items() if k != "targets" and k not in _PATHS})
    return config
