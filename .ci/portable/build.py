"""Builds dist/fieldkit, a folder that runs with no Python: `python .ci/portable/build.py`.

It makes an environment of its own in build/, so the folder holds only what fieldkit needs.
"""

import shutil
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILD = ROOT / "build"
FOLDER = ROOT / "dist" / "fieldkit"
PYTHON = BUILD / "venv" / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
OPTIONS = [
    *("--name", "fieldkit", "--onedir", "--console", "--noconfirm", "--log-level", "WARN"),
    "--noupx",  # Packed libraries start slowly, and virus scanners distrust them.
    *("--distpath", FOLDER.parent, "--workpath", BUILD / "work", "--specpath", BUILD),
    *("--collect-data", "fieldkit", "--collect-data", "tui"),
    # These are imported by name, which PyInstaller cannot follow.
    *("--collect-submodules", "tui.screens"),  # Routes import them by name.
    *("--collect-submodules", "textual.widgets", "--collect-submodules", "rich._unicode_data"),
    *("--hidden-import", "python_calamine", "--exclude-module", "tkinter"),
]


def run(*arguments):
    # From build/, so that the installed package with its data is found, and not the checkout.
    subprocess.run([PYTHON, "-m", *arguments], cwd=BUILD, check=True)


if __name__ == "__main__":
    venv.create(BUILD / "venv", with_pip=True)
    run("pip", "install", "-q", "pyinstaller>=6", ROOT)
    run("PyInstaller", *OPTIONS, HERE / "start.py")
    shutil.copytree(ROOT / "docs", FOLDER / "manual")
    shutil.copytree(ROOT / "tests" / "samples", FOLDER / "samples")
    if sys.platform != "win32":
        shutil.copy(HERE / "start-fieldkit.sh", FOLDER)
    # A USB stick's file system has no links.
    for link in [path for path in FOLDER.rglob("*") if path.is_symlink()]:
        target = link.resolve()
        link.unlink()
        shutil.copy(target, link)
    print(FOLDER)
