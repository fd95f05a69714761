"""Attaching a folder of photos, and giving each its defect by one key."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from fieldkit.changes.change import Change
from fieldkit.changes.references import resolve_references
from fieldkit.changes.stock_work import attach_photos
from fieldkit.errors import refuse
from fieldkit.maintenance.defects import Defect
from fieldkit.maintenance.records import Attachment
from fieldkit.project.attachments import Photo, list_photos
from fieldkit.schema.names import format_count
from fieldkit.schema.record import Field
from fieldkit.units.dates import is_no_later, today
from fieldkit.views.blocks import Block, Note, columns_of
from tui.screens.base.busy import ProgressScreen, on_own_connection
from tui.screens.base.files import path_of
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.list_screen import Batch, ListScreen, Menu, in_batches
from tui.widgets.keybar import Action
from tui.widgets.rows import Row

_DEFECT_KEYS = "123456789" + ascii_lowercase
_NO_DEFECT_KEY = "0"
_FOLDER = Field("file", "file", "folder", "Or any photo in it, which F3 can find.", required=True)


class PhotoFolder(FormScreen):
    """Give the structure, the day of the inspection, and the folder that the photos were copied to.
    The next screen lists them in the order taken. Nothing is saved until then."""

    saving = "List photos"

    def __init__(self, given: Mapping[str, str]) -> None:
        super().__init__("Attach a folder of photos")
        usual = {"date": today().isoformat(), "by": self.kit.name_of("inspector")}
        self.begin({**usual, **given}, given)

    def fields(self) -> Sequence[Field]:
        specs = Attachment.fields
        return [replace(specs["structure"], required=True), specs["date"], _FOLDER, specs["by"]]

    def submit(self, typed: dict[str, str]) -> None:
        """List the folder's photos on a screen where each is given its defect."""
        usual = self.parse_form(Attachment, typed)
        usual = resolve_references(usual, Change(self.job).staged, create=lambda _: None)
        path = path_of(usual.file)
        warnings: list[str] = []
        photos = list_photos(path.parent if os.path.isfile(path) else path, warnings.append)  # noqa: PTH113
        if not photos:
            raise refuse("file", "there is no such folder")
        self.kit.remember_user(usual.by, "inspector")
        self.kit.back(arriving=False)
        self.kit.open_page(PhotoSorter(usual, photos))
        self.kit.page.say(" ".join(warnings))


class PhotoSorter(ListScreen):
    """The folder's photos, in the order taken. Keep the folder open in a viewer beside this.

    Press a defect's key to give it the photo and go on to the next. 0 is a general view, Space
    repeats the photo above, and Delete leaves a photo out. Enter lists the defects. F10 saves."""

    detailed = True

    def __init__(self, usual: Attachment, photos: Sequence[Photo]) -> None:
        heading = f"{format_count(len(photos), 'photo')} of {usual.structure}"
        super().__init__(heading, columns_of("Taken", "Photo", "Shows"))
        self._usual = usual
        self._photos = photos
        file = self.job.structure(usual.structure)
        self._defects = [
            one
            for one in file.defects
            if one.is_open or is_no_later(usual.date, one.findings[-1].date)
        ]
        self._shows: dict[Path, Defect | None] = dict.fromkeys(one.path for one in photos)
        self._left_out: set[Path] = set()

    def on_mount(self) -> None:
        """Make room for every defect's key, up to half the screen."""
        lines = min(len(self._defects) + 3, self.app.size.height // 2)
        self.query_one("#details").styles.height = lines

    @property
    def has_unsaved_text(self) -> bool:
        return any(self._shows.values()) or bool(self._left_out)

    def corner_text(self) -> str:
        return f"{sum(map(bool, self._shows.values()))} given a defect"

    def batches(self) -> Iterator[Batch]:
        """Yield the list's rows, one for each photo."""
        yield from in_batches(map(self._row, self._photos))

    def _row(self, photo: Photo) -> Row:
        defect = self._shows[photo.path]
        shows = defect.description if defect else "general view"
        told = "LEFT OUT" if photo.path in self._left_out else shows
        return Row((photo.taken, photo.path.name, told), photo)

    def details(self, row: Row) -> Iterator[Block]:
        keyed = zip(_DEFECT_KEYS, self._defects, strict=False)
        keys = [f"[{key}] {defect.description}" for key, defect in keyed]
        keys += f"[{_NO_DEFECT_KEY}] general view", "[Space] as above", "[Delete] leave out"
        yield Note("   ".join(keys))

    def handle_input(self, key: str, typed: str) -> None:
        """Give the photo in hand a defect by its key. Space repeats the last one."""
        keyed: dict[str, Defect | None] = dict(zip(_DEFECT_KEYS, self._defects, strict=False))
        keyed[_NO_DEFECT_KEY] = None
        keyed[" "] = self._shows[self._photos[max(self.rows.place - 1, 0)].path]
        if typed.lower() in keyed:
            self._assign(keyed[typed.lower()])
        elif key == "delete":
            self._assign(None, is_left_out=True)
        elif typed:
            self.show_error(f"No defect has the key {typed}. Enter lists them.")
        elif key != "backspace":
            super().handle_input(key, typed)

    def _assign(self, defect: Defect | None, is_left_out: bool = False) -> None:
        """Say what the current photo shows, and go on to the next."""
        path = self.subject.path
        self._shows[path] = defect
        self._left_out.discard(path)
        if is_left_out:
            self._left_out.add(path)
        self.say("")
        self.refill()
        self.rows.handle_input("down", "")

    def choose(self, subject: Any) -> None:
        options = [
            (one.description, one.severity, partial(self._assign, one)) for one in self._defects
        ]
        options.append(("General view", "", partial(self._assign, None)))
        self.kit.open_page(Menu(f"What does {subject.path.name} show?", options))

    def actions(self) -> Sequence[Action]:
        return [Action("f10", "Save", self._save)]

    def _save(self) -> None:
        """Attach every photo that was not left out, each with its defect."""
        names = {
            path: defect.name if defect else ""
            for path, defect in self._shows.items()
            if path not in self._left_out
        }

        def done(outcome: tuple[int, list[str]]) -> None:
            count, notes = outcome
            self.kit.back()
            self.kit.page.say(" ".join([f"Attached {format_count(count, 'photo')}.", *notes]))

        work = on_own_connection(
            self.job, lambda job, progress: attach_photos(job, self._usual, names, progress)
        )
        self.kit.open_page(ProgressScreen("Attaching photos", work, done))
