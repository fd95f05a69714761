"""What the app remembers between runs. None of it is a record, and it stays on this laptop."""

import hashlib
import json
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from platformdirs import user_state_path

from fieldkit.errors import FileError
from fieldkit.files import write_atomically


def home_folder() -> Path:
    return Path(os.environ.get("FIELDKIT_HOME") or user_state_path("fieldkit", appauthor=False))


def file_for(project: Path, suffix: str) -> Path:
    """Return a path in the home folder for a file that belongs to one project."""
    name = hashlib.sha256(os.fsencode(os.path.normcase(project.resolve()))).hexdigest()[:16]
    return home_folder() / f"{name}{suffix}"


class LocalState:
    """A JSON file, written whole by a thread so that a slow disk never delays a keystroke."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._writer = ThreadPoolExecutor(1)
        self._latest = self._written = ""
        self.failed = False  # The last write did not reach the disk.
        try:
            stored = json.loads(path.read_text(encoding="utf-8"))
        except (OSError, ValueError):
            stored = {}
        self._values: dict[str, Any] = stored if isinstance(stored, dict) else {}

    def text(self, key: str) -> str:
        return str(self._values.get(key, ""))

    def texts(self, key: str) -> dict[str, str]:
        value = self._values.get(key)
        return {k: str(v) for k, v in value.items()} if isinstance(value, dict) else {}

    def value(self, key: str) -> Any:
        return self._values.get(key)

    def keys_from(self, prefix: str) -> list[str]:
        return [key for key in self._values if key.startswith(prefix)]

    def keep(self, key: str, value: object) -> None:
        """Store any value that JSON can hold. An empty value removes the key."""
        if (value or None) == self._values.get(key):
            return
        if value:
            self._values[key] = value
        else:
            del self._values[key]
        self._latest = json.dumps(self._values)
        self._writer.submit(self._write)

    def _write(self) -> None:
        """Write the latest state to its file if it has changed, and note whether that failed."""
        text = self._latest
        if text == self._written:
            return
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with write_atomically(self._path) as scratch:
                scratch.write_text(text, encoding="utf-8")
            self._written = text
            self.failed = False
        except (OSError, FileError):
            self.failed = True

    def close(self) -> None:
        self._writer.shutdown()
