"""Three staged jobs, by keys from no project to an approved PDF.

A cable is 12 x 98.7 mm² at 195 GPa, straight, with no friction and no set. At 1500 kN it draws
6.49 mm for each metre. The jack is a load cell, and reads the whole elongation.
"""

from datetime import timedelta

from pypdf import PdfReader

from fieldkit.units.dates import today
from tests.app.driving import using

HOME = "<escape>" * 4


def day(number):
    """The day of the job, which began 40 days ago."""
    return str(today() - timedelta(days=40 - number))


async def fill(user, **typed):
    """Tab to each field and type in it, opening More if need be. Then save."""
    form = user.app.screen.form
    for name, text in typed.items():
        if name not in form.keys:
            await user.keys("<f4>")
        while steps := form.keys.index(name) - form.keys.index(form.key):
            await user.keys("<tab>" * steps + "<shift+tab>" * -steps)
        await user.keys(str(text))
    return await user.keys("<f10>")


async def add(user, menu_keys, **typed):
    await user.keys(HOME + menu_keys)
    assert "Saved" in await fill(user, **typed), user.text


async def begin(user):
    await user.keys("\nBridge\n\n\n\n")
    await add(user, "<f10>jacks\n<f2>", jack="LC", gauge_unit="kN", calibrated=day(0))


async def cast(user, member, number, strength):
    typed = {"member": member, "cast": day(number), "specified_transfer_strength": strength}
    await add(user, "<f10>members\n<f2>", **typed)


async def schedule(user, member, tendon, metres, type="bonded", **place):
    steel = {"type": type, "size": "12T13", "jacking_force": 1500, "mu": 0, "wobble": 0}
    path = {"anchor_set": 0, "segments.0.length": metres}
    await add(user, "<f10>tendons\n<f2>", member=member, tendon=tendon, **steel, **path, **place)


async def break_cylinders(user, member, number, strength):
    typed = f"{member}\n{day(number)}\ncylinder 150\nfield\nLab\n{strength}\n{strength}\n"
    await user.keys(f"{HOME}<f3>\n{typed}")


async def go_to_jack(user, member, number):
    await user.keys(f"{HOME}<f6>{member}\n<f2>")
    await user.keys("<f9>" * ("Jack and crew" not in user.text))
    return await fill(user, method="total", by="Crew", date=day(number))


async def approve(user, member, number):
    await add(user, f"<f6>{member}\n<f4>", date=day(number), by="Engineer")


async def printed(user, tmp_path, member):
    await user.keys(f"{HOME}<f6>{member}\n<f8>print\n<f10>")
    pages = PdfReader(tmp_path / f"bridge-{member}-record.pdf").pages
    record = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert "Stressing approved" in record
    assert not {"FAIL", "INCOMPLETE"} & set(record.split())
    return record


async def test_a_girder_in_two_stages_is_grouted_between_them(tmp_path):
    async with using() as user:
        await begin(user)
        await cast(user, "G1", 0, 45)
        await user.keys(f"{HOME}<f10>groups\n<f2>G1\nStage 1\n35\n10\n\n")
        await user.keys("<f2>G1\nStage 2\n\n28\nStage 1\n")
        for tendon, stage in (("C1", 2), ("C2", 1), ("C3", 1), ("C4", 2)):
            await schedule(user, "G1", tendon, 30, group=f"Stage {stage}")

        await break_cylinders(user, "G1", 9, 37)
        assert "G1 Stage 1, 1 of 2" in await go_to_jack(user, "G1", 10)
        assert "G1 Stage 1 has nothing more to pull" in await user.keys(" 195\n 193\n")
        await approve(user, "G1", 11)
        mix = {"cement": 200, "water": 84, "calcium_chloride": "no"}
        warmth = {"grout_temperature": 25, "member_temperature": 20, "added_water": "no"}
        for duct, batch in (("C2", mix), ("C3", {})):
            await add(user, "<f4>\n", member="G1", date=day(12), **batch, tendon=duct, **warmth)

        assert "Not cleared to stress" in await go_to_jack(user, "G1", 20)
        await break_cylinders(user, "G1", 27, 47)
        assert "G1 Stage 2, 1 of 2" in await go_to_jack(user, "G1", 28)
        await user.keys(" 196\n 192\n")
        await approve(user, "G1", 29)
        record = await printed(user, tmp_path, "G1")
    assert f"Stage 1 approved by Engineer on {day(11)}" in record
    assert f"Stage 2 approved by Engineer on {day(29)}" in record


async def test_a_cantilever_of_three_segments_with_a_temporary_bar(tmp_path):
    async with using() as user:
        await begin(user)
        for number, segment in enumerate(("S1", "S2", "S3")):
            await cast(user, segment, 5 * number, 28)
            await break_cylinders(user, segment, 5 * number + 3, 20 if segment == "S2" else 32)
        await schedule(user, "S3", "B1", 8, through="S2, S3", temporary="yes")
        await schedule(user, "S3", "T1", 12, through="S1 to S3")

        assert "Not cleared to stress. S2:" in await go_to_jack(user, "S3", 14)
        await break_cylinders(user, "S2", 14, 33)
        await go_to_jack(user, "S3", 15)
        await user.keys(" 52\n 78\n")
        await approve(user, "S3", 16)
        await user.keys(HOME)
        assert "detensioned" in await user.open_item("temporary")
        assert "Saved" in await fill(user, date=day(17))
        assert "temporary" not in await user.keys(HOME)
        record = await printed(user, tmp_path, "S3")
    assert "Strength tests of S2" in record
    assert "Do not cut B1 (temporary)" in record


async def test_a_slab_with_a_construction_joint(tmp_path):
    async with using() as user:
        await begin(user)
        for number, pour in ((0, "P1"), (7, "P2")):
            await cast(user, pour, number, 28)
            await break_cylinders(user, pour, number + 3, 32)
        await schedule(user, "P1", "T1", 20, "unbonded")
        await schedule(user, "P2", "T1", 10, "unbonded", continues="P1")

        assert "Not cleared to stress" in await go_to_jack(user, "P2", 11)
        await go_to_jack(user, "P1", 4)
        await user.keys(" 130\n")
        await approve(user, "P1", 5)
        assert "Not cleared" not in await go_to_jack(user, "P2", 11)
        await user.keys(" 65\n")
        await approve(user, "P2", 12)
        assert "Do not cut T1 (continued in P2)" in await printed(user, tmp_path, "P1")
        assert "Tails may be cut" in await printed(user, tmp_path, "P2")
