"""Follows the quick start, and takes the manual's pictures: `python -m tests.app.manual`.

The quick start's page is its own script. From its first step on, a bold word is a key, code is
typed, and words in quotes must be on the screen. A table's row names a field that must be on the
screen, and ends with Enter. The pictures need rsvg-convert and pdftoppm.
"""

import asyncio
import os
import re
import shutil
import subprocess
from contextlib import chdir
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageChops, ImageOps

from fieldkit.changes.demo import create_demo
from tests.app.driving import using
from tests.app.pictures import SCREENS, screenshot_of, type_keys
from tests.changes.test_reply import fill_in, send

GUIDE = Path(__file__).parents[2] / "docs" / "guide"
DEMO_SCREENS = ("home", "jack-pass", "jack-ram", "failed-pull", "strength", "disposition")
DEMO_SCREENS += ("stages", "stock", "vents")
STEP = re.compile(
    r"^\| (?!Field)(?P<field>[^|]+) \| (?:`(?P<value>[^`]+)`|[^|]+) \|$"
    r'|\*\*(?P<key>\w+)\*\*|`(?P<text>[^`]+)`|"(?P<shown>[^"]+)"|\(pictures/(?P<picture>.+)\)',
    re.MULTILINE,
)


async def follow_quick_start(user):
    """Do each step of the page, and return the screen as SVG at each of its pictures."""
    page, screens = (GUIDE / "quick-start.md").read_text(encoding="utf-8"), {}
    for step in STEP.finditer(page, page.index("## 1.")):
        if expected := step["field"] or step["shown"]:
            assert " ".join(expected.split()) in user.text, "\n".join([expected, *user.lines])
        if step["field"]:
            await user.keys(f"{step['value'] or ''}\n")
        elif step["key"]:
            await user.keys(f"<{step['key'].lower().replace('esc', 'escape')}>")
        elif step["text"]:
            await user.keys(step["text"])
        elif step["picture"]:
            screens[step["picture"]] = screenshot_of(user.app, "fieldkit")
    return screens


def run_for_picture(*command, given=None):
    done = subprocess.run(command, input=given, capture_output=True, check=True)
    return Image.open(BytesIO(done.stdout)).convert("RGB")


def save_small(picture, name):
    palette = picture.quantize(64, Image.Quantize.FASTOCTREE)
    palette.save(GUIDE / "pictures" / name, optimize=True)


def save_screen(svg, name):
    command = ("rsvg-convert", "--width", "760", "--background-color", "white")
    save_small(run_for_picture(*command, given=svg.encode()), name)


def save_first_page(pdf, name):
    page = run_for_picture("pdftoppm", "-png", "-r", "96", "-singlefile", pdf)
    inked = page.crop(ImageChops.invert(page).getbbox())
    save_small(ImageOps.expand(ImageOps.expand(inked, 16, "white"), 1, "grey"), name)


async def take_pictures():
    async with using() as user:
        for name, svg in (await follow_quick_start(user)).items():
            save_screen(svg, name)
    save_first_page("depot-L1-record.pdf", "first-record.png")

    create_demo(Path("demo.fieldkit")).close()
    for name in DEMO_SCREENS:
        os.environ["FIELDKIT_HOME"] = str(Path(f".{name}").absolute())
        async with using(shutil.copyfile("demo.fieldkit", Path(f"{name}.fieldkit"))) as user:
            await type_keys(user, SCREENS[name])
            save_screen(screenshot_of(user.app, "fieldkit"), f"{name}.png")
    async with using(Path("demo.fieldkit")) as user:
        reply = fill_in(send(user.app.job), {"G5 C2": "restress", "G4": "approve", "G5": "approve"})
        await user.keys(f"<f10>reply\n{reply.name}\n")
        save_screen(screenshot_of(user.app, "fieldkit"), "reply.png")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch, chdir(scratch):
        os.environ["FIELDKIT_HOME"] = str(Path(scratch, ".home"))
        asyncio.run(take_pictures())
