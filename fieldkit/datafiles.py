"""Finds the tables in `data/`, in a checkout or in an installed wheel."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parent


def data_path(name: str) -> Path:
    """Return the path of a file or folder in `data/`."""
    packaged = _PACKAGE / "data"
    return (packaged if packaged.is_dir() else _PACKAGE.parent / "data") / name


@cache
def load_data_table(name: str) -> dict[str, Any]:
    """Return the parsed contents of `data/<name>.toml`."""
    return tomllib.loads(data_path(f"{name}.toml").read_text(encoding="utf-8"))
