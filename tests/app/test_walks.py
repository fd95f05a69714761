"""A crew, an inspector and an engineer, one after another from an empty folder, with their keys
counted. `pytest -s` prints the counts."""

import openpyxl

from fieldkit.grouting.records import Grouting
from fieldkit.maintenance.records import Finding
from fieldkit.project.job import Job
from fieldkit.project.status import status
from fieldkit.stressing.pulls import Reading
from tests.app.driving import using

# 137 kN on 40 cm2 is 342 bar, and each slab tendon should show 193 mm once it is seated.
SLAB_READINGS = {7: "170", 23: "204"}
CABLE = "8\n20\n\n\n40\n226<f10>8\n10\n\n\n40\n24<f10>"


async def set_up(user):
    await user.keys("\nTower<f10>\nL3\nS1\nu\n12.7\n1\n137\n0.07\n0.0033\n6\n\n30\n0.6<f10>")
    assert "S2 to S40" in await user.keys("<f5>40\n")
    await user.keys("<escape><f8>new tendon")
    await user.keys("\nG1\nC1\nb\n12.7\n12\n1600\n0.25\n0.002\n6\nA t\n40\n0.3<f10>")
    await user.keys("<escape>")


async def crew(user):
    """The keys that the slab cost beyond its readings."""
    await set_up(user)
    await user.keys("<f2>L3\n<f2>J1\nbar\n40\n\n\nyesterday\n")
    assert "Not cleared to stress" in await user.keys("\nCrew 1\n")
    reason, before, read = "Cylinders are at the lab\n", user.key_count, 0
    for number in range(1, 41):
        elongation = SLAB_READINGS.get(number, "194")
        read += len(f"342{elongation}")
        screen = await user.keys(f"342\n{elongation}\n" + reason * (number < 2))
        if number == 7:  # The one fail, which costs one key to leave.
            assert "Do not cut" in screen
            screen = await user.keys("<f2>")
        assert f"Saved S{number}:" in screen
    others = user.key_count - before - read - len(reason) - 1

    await user.keys("<f2>G1\n<f2>J2\nMPa\n400\n\n500\nyesterday\n<f10>")
    await user.keys(f"8\n20\n\n\n40\n226\n\n\n{reason}")
    assert "end B" in user.text
    assert "Saved C1: elongation -0.4%." in await user.keys("8\n10\n\n\n40\n24<f10>")
    await user.keys("<escape>")
    return others


async def the_other_cables(user):
    """Not counted: the inspector needs twelve stressed ducts."""
    await user.find("G1 C1")
    await user.keys("<f5>12\n<escape>")
    await user.keys("<f2>G1\n")
    assert "nothing more to pull" in await user.keys(CABLE * 11)
    await user.keys("<escape>")


async def cylinders(user):
    await user.keys("<f3>\nL3\n<f5>25<f10>yesterday\n150x300\nf\nInspector\n31\n32\n")
    assert "31.5 MPa is at least the required 25 MPa" in user.text
    await user.keys("<down><down>G1<f5>28<f10>\n\n\n\n\n33\n34\n")
    assert "33.5 MPa is at least the required 28 MPa" in user.text
    await user.keys("<escape>")


async def ducts_and_inspection(user):
    await user.keys("<f4>\nG1\n\n\n\n100\n42\n\nn\n\n25\n22\n0.6\nn\n")
    for _ in range(11):
        screen = await user.keys("\n<right>\n<right>\n0.6\nn\n")
    assert "✓ PASS Saved grouted duct G1 C12" in screen
    await user.keys("<f5>\n<f2>Old bridge\nC<f10>ro\n\n\nf<f5><f10>")
    assert "Saved finding" in await user.keys("Pier 2\n0.2\nn<f10>")
    await user.keys("<escape>")


async def engineer(user):
    assert "over 7%" in await user.keys("<home><down>\n")
    await user.keys("wedge\na\nLift-off was good\n\nEngineer\n")
    for member in ("G1", "L3"):
        await user.open_item(f"{member} approv")
        assert "Saved approval" in await user.keys("\nEngineer\n")
    assert "Exported the whole project" in await user.keys("<f9><f10>")


async def test_the_three_walks(tmp_path):
    counts = dict.fromkeys(("crew", "inspector", "engineer"), 0)
    async with using() as user:

        async def counted(who, walk):
            before = user.key_count
            result = await walk(user)
            counts[who] += user.key_count - before
            return result

        beyond_readings = await counted("crew", crew)
        await counted("inspector", cylinders)
        await the_other_cables(user)
        await counted("engineer", engineer)
        await user.keys("<escape>")
        await counted("inspector", ducts_and_inspection)
    print(counts, beyond_readings / 40)
    assert beyond_readings == 2 * 40
    assert counts["crew"] < 700 and counts["inspector"] < 400 and counts["engineer"] < 100

    with Job.open(tmp_path / "tower.fieldkit") as job:
        assert {one.by for one in job.store.load(Reading)} == {"Crew 1"}
        assert [one.by for one in job.store.load(Grouting)] == ["Inspector"] * 12
        assert job.store.load(Finding)[-1].label == "crack at Pier 2"
        assert "out_of_tolerance" not in {item.id for item in status(job)}
    log = openpyxl.load_workbook(tmp_path / "tower-review.xlsx")["Stressing log"]
    assert sum(row[0] in ("L3", "G1") for row in log.values) == 52
