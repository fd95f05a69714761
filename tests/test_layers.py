"""Imports run downward only."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LAYERS = [
    {"errors", "version", "progress"},
    {"datafiles", "files"},
    {"units", "mechanics"},
    {"schema"},
    {"rules"},
    {"views"},
    {"members"},
    {"stressing"},
    {"strength"},
    {"grouting", "maintenance", "diagnosis"},
    {"transfer"},
    {"chain"},
    {"store", "sheets", "workbook"},
    {"project"},
    {"api"},
    {"__init__"},
]
HEIGHT = {name: height for height, names in enumerate(LAYERS) for name in names}
PACKAGES = sorted(name for name in HEIGHT if name != "__init__")


def imports(package):
    folder = ROOT / "fieldkit" / package
    for path in folder.rglob("*.py") if folder.is_dir() else [folder.with_suffix(".py")]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_every_package_has_a_layer():
    found = {path.stem for path in (ROOT / "fieldkit").iterdir() if path.stem != "__pycache__"}
    assert found - {"py"} == set(HEIGHT)


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_imports_only_from_below(package):
    for top, *rest in imports(package):
        assert top not in ("tui", "textual", "click", "rich")
        if top == "fieldkit" and rest[0] != package:
            assert HEIGHT[rest[0]] < HEIGHT[package], f"{package} imports {rest[0]}"
