"""The order of the layers, the list of packages and the public surface."""

import ast
import re
import tomllib

import pytest
from support import ROOT

import bidproof

LAYERS = ["exact", "tracing", "mechanisms", "properties", "smt", "app"]


def imports_of(file):
    """Absolute names, with `app` for the top package."""
    package = ["bidproof", *file.parent.relative_to(ROOT).parts]
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else []
            module = node.module.split(".") if node.module else []
            yield from ([*start, *module, alias.name] for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_a_layer_imports_only_those_before_it(layer):
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    for file in (ROOT / layer).rglob("*.py"):
        for name in imports_of(file):
            assert name[0] != "bidproof" or name[1:2] and name[1] in allowed, (file, name)


def test_every_folder_of_source_is_packaged():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {file.parent for layer in LAYERS for file in (ROOT / layer).rglob("*.py")}
    names = {".".join(("bidproof", *folder.relative_to(ROOT).parts)) for folder in folders}
    assert {name.replace("bidproof.app", "bidproof") for name in names} == set(listed)


def test_the_reference_lists_every_public_name():
    reference = (ROOT / "docs" / "reference.md").read_text()
    for name in bidproof.__all__:
        assert getattr(bidproof, name) is not None
        assert re.search(rf"`{name}\b", reference), name
