"""What the tests of record keeping share."""

import io
import shutil
import sqlite3
from contextlib import closing
from datetime import date

from PIL import Image

from fieldkit.changes.change import Change
from fieldkit.pages.reports import report
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.project.status import status
from fieldkit.schema.parsing import parse

AS_OF = date(2026, 12, 1)
PULLS = "member,tendon,end,date,jack,method,gauge,reading (mm),by\n"
SCHEDULE = (
    "member,tendon,type,steel,strands,area (mm2),E (MPa),fpu (MPa),jacking force (kN),"
    "mu,K (1/m),anchor set (mm),ends,length (m),angle (rad)\n"
)


def monostrand(member, tendon, length=20):
    return f"{member},{tendon},unbonded,strand,1,98.7,195000,1860,140,0.07,0.0033,6,A,{length},0\n"


def live(job, kind, **where):
    records = job.store.load(KINDS[kind])
    return [one for one in records if all(getattr(one, k) == v for k, v in where.items())]


def one(job, kind, **where):
    (found,) = live(job, kind, **where)
    return found


def correct(job, record, why="A slip", **changes):
    change = Change(job)
    corrected = change.correct(record, record.changed(**changes), why)
    change.save()
    return corrected


def void(job, *records):
    change = Change(job)
    change.void(records, "Entered by mistake")
    change.save()


def choose(job, conflict, **where):
    winner = next(
        rival for rival in conflict.rivals if all(getattr(rival, k) == v for k, v in where.items())
    )
    change = Change(job)
    change.choose(winner, conflict.family, "As the field book has it")
    change.save()


def set_setting(job, **values):
    change = Change(job)
    change.set_settings(job.rules.settings.changed(**values))
    change.save()


def typed(job, kind, **text):
    return parse(KINDS[kind], text, job.rules.parse_options, job.store)


def copy_of(job, name):
    """The same project on another laptop."""
    return Job.open(shutil.copyfile(job.path, job.path.with_name(f"{name}.fieldkit")))


def picture(path, colour="grey"):
    content = io.BytesIO()
    Image.new("RGB", (8, 8), colour).save(content, "PNG")
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content.getvalue())
    return path


def contents(path):
    """Every row, read without the program. `seq` and `arrivals` are a file's own."""
    with closing(sqlite3.connect(path)) as db:
        tables = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB '*sqlite_*'"
        return {
            name: sorted(
                (row[name == "entries" :] for row in db.execute(f"SELECT * FROM {name}")), key=repr
            )
            for (name,) in db.execute(tables).fetchall()
            if name != "arrivals"
        }


def judged(job):
    items = [item.as_json() for item in status(job, AS_OF)]
    return items, *(report(job, kind) for kind in ("pulls", "strength", "grout"))


def pull_report(job, tendon):
    return next(entry for entry in report(job, "pulls") if entry["tendon"] == tendon)


def tamper(path, sql):
    """As someone with a database tool would, who puts the triggers back afterwards."""
    with closing(sqlite3.connect(path)) as db:
        triggers = db.execute("SELECT name, sql FROM sqlite_master WHERE type='trigger'").fetchall()
        drop = "".join(f"DROP TRIGGER {name};" for name, _ in triggers)
        db.executescript(f"BEGIN; {drop} {sql}; {';'.join(sql for _, sql in triggers)}; COMMIT")


def scribble_on(path, table):
    """Destroys the first page of a table."""
    with closing(sqlite3.connect(path)) as db:
        (page,) = db.execute(
            "SELECT rootpage FROM sqlite_master WHERE name = ?", [table]
        ).fetchone()
        (size,) = db.execute("PRAGMA page_size").fetchone()
    with path.open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xa5" * size)


def records_in(path):
    """Every row but the notes of who entered it. An import notes that it had a row too."""
    return {name: rows for name, rows in contents(path).items() if name != "entries"}
