"""From a printed drawing to the jack and the workbook, by keys alone."""

import openpyxl
import pytest
from pytest import approx
from textual import events

from fieldkit.stressing.schedule import Tendon
from tests.app.conftest import make_strong
from tests.app.driving import using
from tests.app.test_first_job import rows_of
from tests.support import add, import_text

# A slab's shop drawing: marks, quantity, length in feet, live ends, and elongation in inches.
POUR = """\
300 THRU 308|9|34|1|2 1/2
309 THRU 311|3|51|1|3 7/8
312|1|54|1|4 1/4
313 THRU 329|17|57|1|4 1/2
330|1|60|1|4 3/4
331 THRU 340|10|80|1|6 3/8
341 THRU 343|3|125|1|10 1/8
344 THRU 363|20|135|2|10 7/8
364 THRU 371|8|34|1|2 1/2
372 AND 373|2|49|1|3 3/4
374 THRU 379|6|55|1|4 1/4
380 AND 381|2|56|1|4 3/8
382 AND 383|2|58|1|4 5/8
384 AND 385|2|59|1|4 5/8
386|1|59|2|4 5/8
387 THRU 396|10|80|1|6 3/8
397 AND 398|2|96|1|7 3/4
399 THRU 420|22|169|2|13 5/8"""
HEADER = "tendon|qty|length|live ends|elongation|member|type|size|strands|force|set|drawing basis"
STEEL = "P1|unbonded|1/2 in strand|1|33|1/4|after seating"


async def paste(user, text):
    user.app.post_message(events.Paste(text))
    await user.settle()
    return user.text


async def test_a_pour_of_121_tendons_from_its_18_rows(tmp_path):
    rows = [HEADER, *(f"{row}|{STEEL}" for row in POUR.splitlines())]
    (tmp_path / "pour.csv").write_text("\n".join(rows).replace("|", ","), encoding="utf-8")
    async with using() as user:
        await user.keys("\nLofts\naci423\nus\n\n")
        assert "121 added" in await user.keys("import\npour.csv\n")
        await user.keys("<f10>")
        await user.open_item("jack")
        # The card: 5,500 psi gives 33 kip.
        await user.keys("R7\npsi\n\n5500\n33\n\n\n\nyesterday\n")
        await user.keys("<escape><f2>")
        await user.keys("\n\nCrew 1\n")
        assert "Elongation ✓ +0.0%" in await user.keys("5500\n2 1/2")
        assert "Saved 300" in await user.keys("\nCylinders are at the lab\n")
        assert "! WATCH +6.3%" in await user.keys("5500\n2 21/32")
        await user.keys("\n")
        assert "✗ FAIL -20.0%" in await user.keys("5500\n2")
        await user.keys("\n<escape><escape>")
        assert "Exported the whole project" in await user.keys("<f9>full<f10>")
        assert user.key_count <= 145

    book = openpyxl.load_workbook(tmp_path / "lofts.xlsx")
    log = rows_of(book["Stressing log"], "Member")
    assert [(row["Tendon"], row["Elongation"]) for row in log] == [
        ("300", "✓ PASS"),
        ("301", "! WATCH"),
        ("302", "✗ FAIL"),
    ]
    assert [row["Expected (in)"] for row in log] == approx([2.5] * 3, abs=0.005)
    assert [row["Measured (in)"] for row in log] == approx([2.5, 2.656, 2], abs=0.005)
    tendons = rows_of(book["Tendons"], "Member")
    assert [row["Tendon"] for row in tendons] == [str(number) for number in range(300, 421)]


async def test_a_girder_typed_from_its_ordinates(tmp_path):
    """Half of a parabola of 900 mm drape over 40 m, which turns 2 atan(0.09) = 0.1795 rad.

    75% of 12 x 98.7 mm2 x 1860 MPa is 1652.2 kN. Over 40.054 m, KL + mu a = 0.1160, so the
    elongation is 1652.2 x 40.054 / 230,958 x (1 - exp(-0.1160)) / 0.1160 = 270.5 mm.
    """
    async with using() as user:
        await user.keys("\nCanal\n\n\n\n")
        await user.keys("jack\nJ1\nMPa\n\n40\n1652.2\n\n\n\nyesterday\n")
        before = user.key_count
        await user.keys("tendon\nG1\nC1\nb\n12.7\n12\n75% UTS\n0.2\n0.002\n6\n\n\n")
        typing = await user.keys("0\n1100\n5\n706\n10\n425\n15\n256\n20\n200\n\n\ny")
        assert "end A 270.5 mm" in typing and "40.05 m long" in typing
        page = await user.keys("\n")
        assert user.key_count - before <= 84
        assert "Elevation" in page
        await user.keys("<f2>\n\nCrew 1\n")
        # From a 20% datum, 216.4 mm.
        assert "Elongation ✓" in await user.keys("8\n20\n20\n101\n40\n236")
        assert "! WATCH -6.2%" in await user.keys("<ctrl+u>223")
        assert "✗ FAIL -12.2%" in await user.keys("<ctrl+u>210")
        assert "Saved G1 C1" in await user.keys("\n\n\nCubes are at the lab\n")
        await user.keys("<escape>" * 4)
        assert "Exported the whole project" in await user.keys("<f9>full<f10>")
        assert user.key_count <= 199

    book = openpyxl.load_workbook(tmp_path / "canal.xlsx")
    (pull,) = rows_of(book["Stressing log"], "Member")
    assert (pull["Expected (mm)"], pull["Measured (mm)"]) == approx((216.4, 190), abs=0.1)
    points = rows_of(book["Tendon points"], "Member")
    assert [row["Height (mm)"] for row in points] == [1100, 706, 425, 256, 200]
    assert rows_of(book["Tendons"], "Member")[0]["Share of UTS (%)"] == 75


@pytest.mark.parametrize(
    "table",
    [
        "0\t1100\n10\t425\n20\t200\n",
        "0 1100\r10  425\r20 200",
        "Y (m),X (mm)\n1.1,0\n0.425,10000\n0.2,20000",
        "x\t0\t10\t20\nheight\t1100\t425\t200",
    ],
)
async def test_a_pasted_table_fills_the_ordinates_of_a_range(job, table):
    async with using(job, size=(140, 40)) as user:
        await user.keys("tendon\nG1\nC1 to C3\n3\nb\n12.7\n12\n1650\n0.2\n0.002\n6\n\n\n")
        assert "G1 C1 and 2 more" in await paste(user, table)
        await user.keys("<f10>")
        saved = user.app.job.store.load(Tendon)
    assert sorted(tendon.tendon for tendon in saved) == ["C1", "C2", "C3"]
    typed = [figure for point in saved[0].points for figure in (point.x, point.height)]
    assert typed == approx([0, 1100, 10, 425, 20, 200])


async def test_an_overstress_is_pulled_and_eased_at_the_jack(job):
    """With no friction, easing gives back all of the overstress: 156 mm from a 20% datum."""
    columns = (
        "member,tendon,type,strands,area,E,fpu,jacking force,mu,K,anchor set,length,overstress"
    )
    import_text(job, "tendons", f"{columns}\nG1,C1,bonded,12,100,200000,1860,1560,0,0,6,30,105")
    add(job, "jacks", jack="J1", gauge_unit="bar", ram_area="300", calibrated="yesterday")
    make_strong(job, "G1")
    async with using(job) as user:
        await user.keys("<f2>\n\nCrew 1\n")
        assert "546" in user.line_with("105%") and "expect 156" in user.text
        assert "✓ PASS +0.0%" in await user.keys("104\n20\n260\n78\n546\n186\n520\n176")
        assert "Saved C1" in await user.keys("<f10>")
        (stressing,) = user.app.job.review("G1").file.stressings()
    assert stressing.governing.measured == 156
    assert stressing.governing.check("jacking_stress").value == approx(1365)


async def test_a_specified_rule_is_typed_in_and_shown_with_its_clause(job):
    async with using(job) as user:
        await user.find("specification")
        await user.keys("<f2>elongation post\n6\nSpec 7.2\n\n")
        await user.keys("<f2>force tol\n3\nSpec 7.1\n\n<escape><escape>")
        await user.find("limits")
        assert user.line_with("elongation post").endswith("6% Spec 7.2")
        assert "Change specified rule" in await user.keys("\n")
        await user.keys("<escape>" * 4)
        await user.find("settings")
        assert "is set by Spec 7.1" in await user.keys("<down>" * 7 + "4<f10>")
