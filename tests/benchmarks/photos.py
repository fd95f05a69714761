"""A report with 300 photos from a phone: `python -m tests.benchmarks.photos [FOLDER]`.

It gives the project's size, and the peak memory of a fresh process that writes the report. The
photos are made up: 12 megapixels, no two alike. A FOLDER keeps the project for another run.
"""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageDraw

from fieldkit import Project
from tests.benchmarks.big_stock import write_csv

PHOTOS = 300
DEFECTS = 60
MOST_MEGABYTES = 300
_REPORT = """
import sys
from fieldkit import Project
with Project(sys.argv[1]) as project:
    project.export(sys.argv[2], document="inspection")
status = open("/proc/self/status", encoding="utf-8").read()
print(int(status.partition("VmHWM:")[2].split()[0]) // 1024)
"""


def make_photos(folder):
    """Grain at two scales makes each as hard to compress as concrete is."""
    size = (4000, 3000)
    coarse = Image.effect_noise((500, 375), 50).resize(size, Image.Resampling.BICUBIC)
    texture = Image.blend(coarse, Image.effect_noise(size, 25), 0.4).convert("RGB")
    for number in range(PHOTOS):
        photo = texture.copy()
        ImageDraw.Draw(photo).line((number * 13, 0, 4000 - number * 7, 3000), "black", 25)
        photo.save(folder / f"IMG_{number}.jpg", quality=88)
    return sum(path.stat().st_size for path in folder.glob("*.jpg"))


def build(path):
    with TemporaryDirectory() as scratch, Project.create(path) as project:
        print(f"{PHOTOS} photos: {make_photos(Path(scratch)) / 2**20:.0f} MB.")
        file = Path(scratch, "file.csv")
        project.import_file("structures", write_csv(file, "structure", [["Bridge"]]))
        usual = ("Bridge", "2026-02-02")
        findings = [(*usual, "routine", "spalling", f"span {n}", f"D{n}") for n in range(DEFECTS)]
        header = "structure,date,kind,finding,location,defect"
        project.import_file("inspections", write_csv(file, header, findings))
        photos = [(*usual, f"IMG_{n}.jpg", f"D{n % DEFECTS}") for n in range(PHOTOS)]
        project.import_file("attachments", write_csv(file, "structure,date,file,defect", photos))


def main(folder):
    project = folder / "photos.fieldkit"
    if not project.exists():
        build(project)
    began = time.perf_counter()
    command = [sys.executable, "-c", _REPORT, project, folder / "photos.pdf"]
    peak = int(subprocess.run(command, capture_output=True, check=True).stdout)
    print(f"The project: {project.stat().st_size / 2**20:.0f} MB.")
    print(f"The report: {time.perf_counter() - began:.0f} s and {peak} MB of memory.")
    return peak > MOST_MEGABYTES


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        sys.exit(main(Path(sys.argv[1] if sys.argv[1:] else temporary)))
