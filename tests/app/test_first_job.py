"""From no project to a workbook, by keys alone."""

import openpyxl

from tests.app.driving import using


def rows_of(sheet, first_heading):
    rows = list(sheet.iter_rows(values_only=True))
    top = next(at for at, row in enumerate(rows) if row[0] == first_heading)
    return [dict(zip(rows[top], row, strict=True)) for row in rows[top + 1 :] if row[0]]


async def test_a_pass_a_watch_a_fail_a_correction_and_the_workbook(tmp_path):
    async with using() as user:
        assert "Add a tendon" in await user.keys("\nDepot\n\n\n\n")

        await user.keys("jack\nM1\nMPa\n40\n\n\nyesterday\n")
        # 140 kN x 20 m / (98.7 mm2 x 195,000 MPa) = 145.5 mm, or 139.5 mm seated.
        typing = await user.keys("tendon\nL1\nS1\nunb\n12.7\n1\n140\n0\n0\n6\n\n20")
        assert "end A 145.5 mm (139.5 mm seated)" in typing
        assert "Force along the tendon" in await user.keys("<f10>")
        assert "Added 3 tendons to L1: S2 to S4" in await user.keys("<f5>4\n")

        assert "nobody stands behind" in await user.keys("<f2>")
        jack = await user.keys("\n\nCrew 1\n")
        assert "Not cleared to stress" in jack
        assert "expect 139, 5%: 133–146" in jack

        assert "Elongation ✓ +0.4% 5% flag: within 7% flag: within" in await user.keys("35\n140")
        assert "Saved S1" in await user.keys("\nCylinders are at the lab\n")
        assert "! WATCH -6.1% 5% flag: OVER 7% flag: within" in await user.keys("35\n131")
        await user.keys("\n")
        assert "✗ FAIL -26.2% 5% flag: OVER 7% flag: OVER" in await user.keys("35\n103")
        assert "Saved L1 S3, end A" in await user.keys("\n")
        await user.keys("<f2>35\n125\n<f2>")

        assert "Correct a pull" in await user.keys("S3\n")
        assert "say why" in await user.keys("\n\n130<f10>")
        assert "Saved S3: elongation -6.8%, watch" in await user.keys("Digits swapped\n")

        await user.keys("<escape><escape><escape>")
        assert "Exported the whole project" in await user.keys("<f9><f10>")

    book = openpyxl.load_workbook(tmp_path / "depot-review.xlsx")
    log = rows_of(book["Stressing log"], "Member")
    assert [row["Measured (mm)"] for row in log] == [140, 131, 130, 125]
    assert [row["Elongation"] for row in log] == ["✓ PASS", "! WATCH", "! WATCH", "✗ FAIL"]
    assert [row["7% flag"] for row in log] == ["within", "within", "within", "OVER"]
    assert round(log[0]["Expected (mm)"], 1) == 139.5
    (correction,) = rows_of(book["Corrections"], "Entered")
    assert correction["Reason"] == "Digits swapped"
    assert correction["Change"] == "reading: 103 mm → 130 mm"
