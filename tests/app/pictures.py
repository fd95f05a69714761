"""Pictures of every screen: `python -m tests.app.pictures FOLDER [NAME...]`.

Each is taken on the demo project through the pilot, in both themes at 80x24 and 140x40, and saved
as SVG. Where rsvg-convert is installed it is also saved as PNG, and tiled into contact sheets.
"""

import asyncio
import os
import shutil
import subprocess
import sys
from contextlib import chdir
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from fieldkit.changes.demo import create_demo
from fieldkit.forms.band import band_of
from fieldkit.project.job import Job
from tests.app.driving import using

SIZES = {(80, 24): (3, 4), (140, 40): (2, 3)}  # Each with the columns and rows of a contact sheet.
THEMES = ("daylight", "dark")
MARK, RAM = "<f2>L2\n\n\nCrew 1<f10>", "<f2>G6\n\n\nCrew 1<f10>"
# The keys that lead to each screen from the home screen of the demo.
SCREENS = {
    "home": "",
    "home-search": "crew:",
    "help": "<f1>",
    "members-to-stress": "<f2>",
    "crew": "<f2>L2\n",
    "jack-mark": MARK,
    "jack-pass": MARK + "{gauge}\n{good}",
    "jack-fail": MARK + "{gauge}\n{short}",
    "jack-unlikely": MARK + "{gauge}\n{good}0\n",
    "failed-pull": MARK + "{gauge}\n{short}\n",
    "why": MARK + "{gauge}\n{short}\n<f3>",
    "move-pull": MARK + "{gauge}\n{short}\n<f6>\n",
    "correct-pull": MARK + "{gauge}\n{short}\n<f7>",
    "tendons-to-pull": MARK + "<f2>",
    "jack-ram": RAM + "{datum}\n20\n\n\n{gauge}\n{short}",
    "board": "<f6>",
    "member": "<f6>L1\n",
    "stages": "<f6>G9\n",
    "ducts": "<f6>G3\n<f8>grout ducts\n",
    "vents": "<f6>X1\n<f8>caps\n<space><space>v\n250",
    "slips": "<f6>G4\n<f8>slips\n",
    "threading": "<f6>G6\n<f8>threading\n",
    "revision": "<f6>G6\n<f8>revised\n",
    "bring": "<f10>bring\n",
    "transfer": "<f6>G1\n<f6>",
    "tendon": "<f7>\nG2 C2\n",
    "stressing-log": "<f7>\n",
    "flags": "<f7>flags\n",
    "disposition": "<f7>flags\n\n",
    "approval": "to approve\n",
    "strength": "<f3>\nG6\n",
    "date-order": "<f3>\nG6\n01/12/2026\n",
    "checklist": "<f3>answer\n\nG6\n",
    "grout": "<f4>\nG3\n",
    "batch-calculator": "<f4>batch calc\n4",
    "inspection": "<f5>\nOld\nroutine\n",
    "finding": "<f5>add a find\n",
    "stock": "<f5>stock\n",
    "next-month": "<f5>stock\n<f3>",
    "cost": "<f5>stock\n<f4>",
    "structure": "<f5>structures\nOld\n",
    "trends": "<f5>structures\nOld\n<f5>",
    "history": "<f5>structures\nOld\n<f6>",
    "deviations": "<f7>deviations\n",
    "friction": "<f7>friction\n",
    "corrections": "<f7>corrections\n",
    "conflicts": "<f7>conflicts\n",
    "find": "<f8>",
    "export": "<f9>",
    "set-up": "<f10>",
    "tendons": "<f10>\n",
    "new-tendon": "<f10>\n<f2>",
    "record": "<f10>jacks\n\n",
    "import": "<f10>\n<f6>",
    "file-picker": "<f10>\n<f6><f3>",
    "settings": "<f10>settings\n",
    "limits": "<f10>limits\n",
    "merge": "<f10>merge\n",
    "back-up": "<f10>back up\n",
    "verify": "<f10>verify\n",
    "calculator": "<f10>calculator\n",
    "start": "<f10>close the\n",
    "new-project": "<f10>close the\n<f2>",
    "empty-project": "",
}


async def type_keys(user, script):
    """A figure in braces is taken from the targets of the jack screen that is then open."""
    before, brace, after = script.partition("{")
    await user.keys(before)
    if brace:
        entry = user.app.screen.entry
        band, datum = band_of(entry, {}), 20 * entry.by_ram
        figures = {"gauge": band.gauge, "datum": band.steps[0].gauge}
        figures |= {"good": round(band.elongation), "short": round(band.elongation * 0.9) + datum}
        await user.keys((brace + after).format(**{k: f"{v:g}" for k, v in figures.items()}))


def screenshot_of(app, title):
    svg = app.export_screenshot(title=title)
    # A converter fetches no web font, and drops leading spaces unless it is told not to.
    svg = svg.replace("font-family: Fira Code,", "font-family: DejaVu Sans Mono,")
    return svg.replace("<svg ", '<svg xml:space="preserve" ').replace("&#160;", " ")


async def take_pictures(project, name, size, folder):
    async with using(project, size) as user:
        await type_keys(user, SCREENS[name])
        for theme in THEMES:
            svg = screenshot_of(user.app, name)
            (folder / f"{name}-{size[0]}-{theme}.svg").write_text(svg, encoding="utf-8")
            await user.keys("<ctrl+t>")


def make_contact_sheets(folder, names):
    for ((width, _), (across, down)), theme in product(SIZES.items(), THEMES):
        tiles = []
        for name in names:
            svg = folder / f"{name}-{width}-{theme}.svg"
            png = svg.with_suffix(".png")
            subprocess.run(["rsvg-convert", "-w", str(1980 // across), "-o", png, svg], check=True)
            tiles.append(Image.open(png))
        (wide, high), count = tiles[0].size, across * down
        for start in range(0, len(tiles), count):
            own = tiles[start : start + count]
            sheet = Image.new("RGB", (wide * across, high * -(-len(own) // across)), "grey")
            for at, tile in enumerate(own):
                sheet.paste(tile, (at % across * wide, at // across * high))
            sheet.save(folder / f"sheet-{width}-{theme}-{start // count + 1}.png")


def main(folder, *names):
    folder, names = Path(folder).absolute(), names or list(SCREENS)
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as scratch, chdir(scratch):
        create_demo(Path("demo.fieldkit")).close()
        for name, size in product(names, SIZES):
            os.environ["FIELDKIT_HOME"] = str(Path(scratch, f".{name}-{size[0]}"))
            project = Path(scratch, "bridge.fieldkit")
            project.unlink(missing_ok=True)
            if name == "empty-project":
                Job.create(project, {}).close()
            else:
                shutil.copyfile("demo.fieldkit", project)
            asyncio.run(take_pictures(project, name, size, folder))
    if shutil.which("rsvg-convert"):
        make_contact_sheets(folder, names)


if __name__ == "__main__":
    main(*sys.argv[1:])
