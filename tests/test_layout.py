"""The order of the folders, the list of packages and the public surface."""

import ast
import graphlib
import re
import tomllib

import pytest
from support import ROOT

import bidproof

LAYERS = ["exact", "tracing", "workers", "mechanisms", "properties", "smt", "app"]
# A folder imports only itself and those before it.
FOLDERS = [
    *("exact", "tracing", "workers", "mechanisms", "properties", "properties.search"),
    *("smt.symmetry", "smt"),
    *("smt.certificates", "results", "tables", "output", "loading", "evidence", "checking"),
    *("runs", "paper", "pages", "cli"),
]


def name_of(file):
    parts = file.relative_to(ROOT).with_suffix("").parts
    return ".".join(part for part in parts if part not in ("app", "__init__"))


FILES = {name_of(file): file for layer in LAYERS for file in (ROOT / layer).rglob("*.py")}


def imports_of(module):
    """bidproof's own modules that it imports anywhere, even inside a function or for types."""
    file = FILES[module]
    package = [part for part in file.parent.relative_to(ROOT).parts if part != "app"]
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.ImportFrom):
            path = node.module.split(".") if node.module else []
            if node.level:
                path = package[: len(package) + 1 - node.level] + path
            elif path.pop(0) != "bidproof":
                continue
            for alias in node.names:
                member = ".".join([*path, alias.name])
                yield member if member in FILES else ".".join(path)


def folder_of(module):
    return max((f for f in FOLDERS if f"{module}.".startswith(f"{f}.")), key=len, default=None)


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_folder_imports_only_those_before_it(folder):
    allowed = FOLDERS[: FOLDERS.index(folder) + 1]
    wrong = [
        (module, other)
        for module in FILES
        if folder_of(module) == folder
        for other in imports_of(module)
        if folder_of(other) not in allowed
    ]
    assert not wrong


def test_only_the_entry_points_stand_outside_the_folders():
    assert {module for module in FILES if not folder_of(module)} == {"", "__main__", "strategies"}


def test_no_imports_form_a_circle():
    imports = {module: set(imports_of(module)) - {module} for module in FILES}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(FILES)


def test_every_folder_of_source_is_packaged():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {name for name, file in FILES.items() if file.stem == "__init__"}
    assert {f"bidproof.{name}".rstrip(".") for name in folders} == set(listed)


def test_the_reference_lists_every_public_name():
    reference = (ROOT / "docs" / "reference.md").read_text()
    for name in bidproof.__all__:
        assert getattr(bidproof, name) is not None
        assert re.search(rf"`{name}\b", reference), name
