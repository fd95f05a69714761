"""The preview of a site's own sheet, and changing how it is read."""

import pytest

from fieldkit.review.saved_doubts import SavedDoubt
from fieldkit.stressing.pulls import Reading
from tests.app.driving import using

SHEET = """STRESSING RECORD
Pour:,L1,,Date:,{day}
Jack No.:,M1
Sl. No.,Tendon No.,Calculated Elongation (mm),Stretch,Gauge
{rows}
Checked by:,Inspector
"""


def write(path, *rows, day="2026-03-12"):
    path.write_text(SHEET.format(day=day, rows="\n".join(rows)), encoding="utf-8")


def readings(job):
    job.reload_if_changed()
    return {one.tendon: one.reading for one in job.store.load(Reading)}


async def go_to(user, key):
    form = user.app.screen.form
    await user.keys("<tab>" * (form.keys.index(key) - form.keys.index(form.key)))


@pytest.mark.parametrize("size", [(80, 24), (140, 40)])
async def test_a_sheet_is_settled_once_and_tomorrows_takes_two_keys(slab, tmp_path, size):
    write(tmp_path / "today.csv", "1,S1,150,15.0,35", "2,S2,150,9.9,35")
    write(tmp_path / "next.csv", "1,S3,150,2.0,35", day="2026-03-13")
    async with using(slab, size) as user:
        await user.find("import a file")
        assert "this column is missing" in await user.keys("today.csv\n")
        assert "pulls" in user.line_with("Records")
        await user.keys("mark")
        await go_to(user, "column 3")
        assert "2 added" in await user.keys("reading<f10>")
        await user.keys("<f4>")
        await go_to(user, "unit 3")
        await user.keys("cm")
        await go_to(user, "skip_rows")
        assert "1 added" in await user.keys("6<f10>")
        await user.keys("<f5>")
        page = await user.whole_page()
        assert "reading cm Stretch" in page and "Left out, as you chose: row 6" in page
        assert "Calculated Elongation (mm): a calculated value" in page
        assert readings(slab) == {}
        await user.keys("<escape><f10>")
        assert readings(slab) == {"S1": 150}

        await user.find("import a file")
        await user.keys("next.csv")
        screen = await user.keys("\n")
        assert "were used again" in screen and "Verdicts once imported: 1 fail" in screen
        await user.keys("\n")
    assert readings(slab) == {"S1": 150, "S3": 20}


async def test_a_typed_member_is_not_carried_to_the_next_sheet(slab, tmp_path):
    for name in ("one.csv", "two.csv"):
        (tmp_path / name).write_text(
            "#,Date Time,Temp (C)\n1,2026-03-12 10:00,21", encoding="utf-8"
        )
    async with using(slab) as user:
        await user.find("import a file")
        await user.keys("one.csv\n")
        assert "1 added" in await user.keys("L1\n")
        await user.keys("<f10>")
        await user.find("import a file")
        assert "this column is missing" in await user.keys("two.csv\n")


async def test_esc_asks_only_if_a_choice_was_typed(slab, tmp_path):
    write(tmp_path / "today.csv", "1,S1,150,15.0,35")
    async with using(slab) as user:
        await user.find("import a file")
        await user.keys("today.csv\n")
        assert "Throw away" not in await user.keys("<escape>")
        assert "Import a file" not in user.lines[0]
        await user.find("import a file")
        await user.keys("today.csv\n")
        await user.keys("mark<f10>")
        assert "Throw away what you typed?" in await user.keys("<escape>")


async def test_the_preview_names_its_own_keys_and_not_the_commands_options(slab, tmp_path):
    write(tmp_path / "today.csv", "1,S1,150,15.0,35")
    async with using(slab) as user:
        await user.find("import a file")
        await user.keys("today.csv\n")
        await user.keys("<f5>")
        page = " ".join((await user.whole_page()).split())
    assert 'F4 "method: …"' in page and "--" not in page


async def test_a_remark_of_trouble_stands_above_the_verdicts(slab, tmp_path):
    header = "member,tendon,date,jack,method,gauge,reading,remarks"
    text = f"{header}\nL1,S1,today,M1,mark,35,134,1 wire broken\n"
    (tmp_path / "today.csv").write_text(text, encoding="utf-8")
    async with using(slab) as user:
        await user.find("import a file")
        screen = await user.keys("today.csv\n")
        assert screen.index('H2 says "1 wire broken"') < screen.index("Verdicts once imported")


async def test_an_unread_column_is_asked_about_once_but_its_trouble_is_always_told(slab, tmp_path):
    header = "member,tendon,date,jack,method,gauge,reading,Loss"
    for number, cell in enumerate(("5", "6", "wire broke"), 1):
        text = f"{header}\nL1,S{number},today,M1,mark,35,134,{cell}\n"
        (tmp_path / f"{number}.csv").write_text(text, encoding="utf-8")
    async with using(slab) as user:
        await user.find("import a file")
        screen = await user.keys("1.csv\n")
        assert "Leave them unread" in screen and '"5" for "Loss"' in screen
        assert "Warning" not in await user.keys("y\n")
        await user.keys("\n")
        for name, is_warned in (("2.csv", False), ("3.csv", True)):
            await user.find("import a file")
            screen = await user.keys(f"{name}\n")
            assert ("Warning" in screen) == is_warned and "Leave them unread" not in screen
            await user.keys("\n")
    assert len(readings(slab)) == 3
    assert [doubt.cause for doubt in slab.store.load(SavedDoubt)] == ["trouble"]


@pytest.mark.parametrize(("day", "is_asked"), [("04/03/2026", True), ("ambiguous", False)])
async def test_the_date_order_is_asked_only_if_it_would_settle_a_date(job, tmp_path, day, is_asked):
    (tmp_path / "members.csv").write_text(f"member,cast\nG1,{day}\n", encoding="utf-8")
    async with using(job) as user:
        await user.find("import a file")
        await user.keys("members.csv\n")
        assert ("date_order" in user.app.screen.form.keys) == is_asked
