"""The real app under Textual's pilot, driven by keys and read as its user reads it."""

import asyncio
import re
from contextlib import asynccontextmanager

from textual import events

from tui.app import FieldkitApp
from tui.screens.base.busy import ProgressScreen
from tui.screens.base.list_screen import ListScreen

STALLED_SECONDS = 180  # So that a stalled app fails its test, and does not hang the run.
_NAMED_KEY = re.compile(r"<([a-z0-9+]+)>|(\n)|(.)")


def keys_in(script):
    """Each key's name, and the letter that it types."""
    found = _NAMED_KEY.findall(script)
    return [(named or (enter and "enter") or letter, letter) for named, enter, letter in found]


def as_one_line(lines):
    return " ".join(" ".join(lines).split())


class User:
    def __init__(self, pilot):
        self.pilot, self.app, self.key_count = pilot, pilot.app, 0

    async def keys(self, script):
        """Text as it is, a newline for Enter, and <f2> for a named key.

        The keys of one call arrive in a burst, as they do from a quick typist on a slow laptop.
        """
        for key, letter in keys_in(script):
            self.key_count += 1
            self.app.post_message(events.Key(key, letter or None))
        return as_one_line(await self.settle())

    async def settle(self):
        """Until the work in hand is done and the screen has stopped changing. Gives its lines."""
        async with asyncio.timeout(STALLED_SECONDS):
            before = None
            while True:
                await self.pilot.pause(0)
                page = self.app.screen
                if isinstance(page, ProgressScreen) or (
                    isinstance(page, ListScreen) and page.is_loading
                ):
                    await asyncio.sleep(0.005)
                    continue
                await self.pilot.pause(0)
                now = (self.app.screen, self.lines) if self.app.screen.is_mounted else None
                if now and now == before and now[0] is page:
                    return now[1]
                before = now

    async def wait_for(self, words):
        async with asyncio.timeout(STALLED_SECONDS):
            while words not in self.text:
                await self.pilot.pause(0.05)

    @property
    def lines(self):
        return [strip.text.rstrip() for strip in self.app.screen._compositor.render_strips()]

    @property
    def text(self):
        """The screen as one line, so that a wrapped sentence can be looked for."""
        return as_one_line(self.lines)

    async def whole_page(self):
        """With what has to be scrolled to."""
        seen = [self.text]
        while "↓ more" in seen[-1]:
            seen.append(await self.keys("<pagedown>"))
        return " ".join(seen)

    def line_with(self, words):
        return " ".join(next(line for line in self.lines if words in line).split())

    async def open_item(self, words):
        """From the home screen, the first open item that has these words."""
        await self.keys("<escape>" * bool(self.app.screen.rows.wanted) + words)
        return await self.keys("\n")

    async def find(self, words):
        """From the home screen, by way of F8."""
        await self.keys("<f8>" + words)
        return await self.keys("\n")


@asynccontextmanager
async def using(project=None, size=(80, 24), demo=False, reports_crashes=False):
    """`project` is a Job, whose file the app then opens for itself, or a path."""
    app = FieldkitApp(getattr(project, "path", project), demo, reports_crashes)
    async with app.run_test(size=size) as pilot:
        user = User(pilot)
        await user.settle()
        yield user
