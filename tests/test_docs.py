"""The docs' examples run, and nothing that a script can rely on is left out of them.

Each page runs from top to bottom in a fresh folder. It has the sample files, demo.fieldkit, and
bridge.fieldkit and crew2.fieldkit made of the samples, unless the page creates those itself.

- `sh` and `console` blocks: each `fieldkit` command must exit with 0. In a `console` block, the
  lines below a command must be in its output, but for a line of `...`.
- `python` blocks run, and `sql` blocks run on demo.fieldkit. Other blocks are left alone.
"""

import inspect
import re
import shlex
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import fieldkit
from fieldkit.project.job import Job
from fieldkit.schema import parsing
from fieldkit.sheets.files import grid
from fieldkit.units.dimensions import BY_NAME
from tests import column_tables
from tests.support import SAMPLES, import_samples
from tui.commands import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
LINK = re.compile(r'(?:\]\(|src=")(?!\w+:)([^)"#]*)#?([^)"]*)')


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks_of(page):
    for indent, language, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language in ("sh", "console", "python", "sql"):
            yield language, re.sub(f"(?m)^{indent}", "", body)


@pytest.fixture(scope="module")
def site(tmp_path_factory, built_demo):
    folder = shutil.copytree(SAMPLES, tmp_path_factory.mktemp("docs") / "site")
    shutil.copy(built_demo, folder)
    for name in ("bridge", "crew2"):
        import_samples(Job.create(folder / f"{name}.fieldkit", {})).close()
    return folder


def run_commands(language, body):
    printed = None
    for line in body.replace("\\\n", " ").splitlines():
        if language == "console" and not line.startswith("$ "):
            if printed is not None and line.strip() != "...":
                assert " ".join(line.removesuffix("...").split()) in printed
            continue
        printed, command = None, line.removeprefix("$ ")
        if command.startswith("fieldkit "):
            words = shlex.split(re.split(" [|>] ", command)[0], comments=True)[1:]
            if words and words[0] != "open":  # The app's own tests give it a terminal.
                result = CliRunner().invoke(main, words, catch_exceptions=False)
                assert result.exit_code == 0, f"{command}\n{result.output}"
                printed = " ".join(result.output.split())


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(blocks_of(page))], ids=lambda p: p.name
)
def test_the_examples_run(page, site, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(site, tmp_path / "site"))
    names = {}
    for language, body in blocks_of(page):
        for created in re.findall(r'(?:fieldkit init |Project\.create\(")([\w.]+)', body):
            Path(created).unlink(missing_ok=True)
        if language == "python":
            exec(compile(body, page.name, "exec"), names)
        elif language == "sql":
            with closing(sqlite3.connect("demo.fieldkit")) as db:
                db.executescript(body)
        else:
            run_commands(language, body)


def anchors_in(page):
    headings = re.findall(r"(?m)^#+ (.+)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = LINK.findall(page.read_text(encoding="utf-8"))
    for name, heading in links:
        target = page.parent / (name or page.name)
        assert target.exists(), name
        assert not heading or heading in anchors_in(target), f"{name}#{heading}"


@pytest.mark.parametrize("name", main.commands)
def test_every_command_and_option_is_documented(name):
    page = text_of("commands.md")
    assert f"| `fieldkit {name}" in page
    options = (one for one in main.commands[name].params if isinstance(one, click.Option))
    assert [one.opts for one in options if not re.search(f"{one.opts[0]}\\b", page)] == []


def keys_in(value):
    if isinstance(value, dict):
        yield from value
        value = list(value.values())
    for item in value if isinstance(value, list) else ():
        yield from keys_in(item)


def test_every_json_key_is_documented(site):
    with fieldkit.Project(site / "demo.fieldkit") as demo:
        reports = [demo.report(kind) for kind in ("pulls", "strength", "grout")]
        results = [*reports, demo.status(), fieldkit.calc(site / "tendons.csv")]
    page = text_of("commands.md")
    assert {key for key in keys_in(results) if f"`{key}`" not in page} == set()


def test_every_column_is_documented():
    is_current = text_of("columns.md") == column_tables.page()
    assert is_current, "A field has changed. Run: python -m tests.column_tables"


def test_every_unit_and_limit_on_files_is_documented():
    page = text_of("files.md")
    units = {unit.label for dimension in BY_NAME.values() for unit in dimension.units} - {""}
    assert {unit for unit in units if f"`{unit}`" not in page} == set()
    sizes = [f"{size // 2**20} MB" for size in (grid.LARGEST_FILE, grid.LARGEST_UNPACKED)]
    counts = (grid.MOST_ROWS, grid.MOST_COLUMNS, grid.MOST_CELLS)
    counts += (parsing.MOST_PARTS, parsing.LONGEST_TEXT, parsing.LONGEST_NAME)
    limits = [*sizes, *(f"{count:,}" for count in counts)]
    assert [limit for limit in limits if f"| {limit} |" not in page] == []


def test_every_public_name_and_argument_is_documented():
    public = {name: getattr(fieldkit, name) for name in fieldkit.__all__}
    public |= {name: one for name, one in inspect.getmembers(fieldkit.Project) if name[0] != "_"}
    page = text_of("api.md")
    for name, one in public.items():
        (line, *_) = re.findall(rf"(?m)^\| `(?:\w+\.)?{name}[(`].*", page) or [""]
        assert line, name
        if inspect.isroutine(one):
            assert all(word in line for word in inspect.signature(one).parameters if word != "self")
