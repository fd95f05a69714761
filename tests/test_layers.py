"""Imports run one way, and never in a circle. Those inside functions and for type hints count."""

import ast
from graphlib import TopologicalSorter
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
    {"review"},
    {"store", "sheets", "workbook"},
    {"project", "pdf"},
    {"changes", "pages"},
    {"forms", "export"},
    {"api", "doctor"},
    {"__init__"},
]
HEIGHT = {name: height for height, names in enumerate(LAYERS) for name in names}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for top in ("fieldkit", "tui")
    for path in (ROOT / top).rglob("*.py")
}


def imports_of(module):
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            named = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in named)


def test_every_package_has_a_layer():
    found = {name.split(".")[1] for name in MODULES if name.startswith("fieldkit.")}
    assert found | {"__init__"} == set(HEIGHT)


@pytest.mark.parametrize("package", sorted(HEIGHT.keys() - {"__init__"}))
def test_a_package_imports_only_from_below(package):
    own = (name for name in MODULES if f"{name}.".startswith(f"fieldkit.{package}."))
    for top, *rest in (name.split(".") for module in own for name in imports_of(module)):
        assert top not in ("tui", "textual", "click", "rich")
        if top == "fieldkit" and rest[0] != package:
            assert HEIGHT[rest[0]] < HEIGHT[package], f"{package} imports {rest[0]}"


def test_no_modules_import_one_another_in_a_circle():
    graph = {module: set(imports_of(module)) & MODULES.keys() for module in MODULES}
    assert set(TopologicalSorter(graph).static_order()) == MODULES.keys()
