"""Loggers' own exports, rebuilt small, go in with only the member or the series."""

import pytest

M = {"member": "M"}
NIGHT = ["2026-03-16 23:00", "2026-03-17 00:00"]
ROWS = "2026-03-16 23:00,{}\n2026-03-17 00:00,{}\n"
WARM_THEN_FROST = ROWS.format(41, 23)  # °F, and so 5 °C and then -5 °C.
TOA5 = """"TOA5","Pier 2","CR6","1","OS","CPU:a.CR6","1","Data"
"TIMESTAMP","RECORD","BattV","PTemp_C","{}","Vel"
"TS","RN","Volts","Deg C","{}","mmperhr"
"","","Smp","Smp","Avg","Smp"
"2026-03-16 23:00:00",0,13.2,30,41,"NAN"
"2026-03-16 23:30:00",1,13.2,30,"NAN",0
"2026-03-17 00:00:00",2,13.1,30,23,0
"""


@pytest.mark.parametrize(
    "text",
    [
        "Date/Time,Unit,Value\n" + ROWS.format("F,41", "F,23"),
        "Date/Time,Value,Units\n" + ROWS.format("41,°F", "-5,°C"),
        "Date,Ch1,Unit\n" + ROWS.format("41,DEGREE F", "23,DEGREE F"),
        "Date,Temp,F/C\n" + ROWS.format("41,F", "23,F"),
        "Date,Temp,\n" + ROWS.format("41,F", "23,F"),
        "date,temperature,unit\n" + ROWS.format("41,F", "23,F"),
        "[#2]\nTemperature = °F\nLow Alarm Threshold = 13\nDate,Temperature\n\n[#D]\n"
        + WARM_THEN_FROST,
        "Temperature Units:,Fahrenheit\nDate,Temperature\n" + WARM_THEN_FROST,
        "Temperature log (deg F)\nDate,Temperature\n" + WARM_THEN_FROST,
        "High Temperature Alarm: 185 °F\nDate/Time,Value\n" + WARM_THEN_FROST,
        "Date,Temp\n" + WARM_THEN_FROST + "\nUnit: °F\n",
        "Date,Temp\n" + WARM_THEN_FROST + "\nAll readings in degrees Fahrenheit\n",
        "Time,Fahrenheit(°F),Humidity(%rh),dew point(°F)\n" + ROWS.format("41,50,20", "23,55,9"),
        "Date-Time (CST),Ch: 1 - Temperature   (°F)\n" + WARM_THEN_FROST,
        "Timestamp,Girder north face (°F)\n" + WARM_THEN_FROST,
        "Timestamp,Temp_F\n" + WARM_THEN_FROST,
        "Unit,°F\nTimestamp,CH1,CH2\n" + ROWS.format("41,----", "23,----"),
        "Timestamp,Temp,Ambient (°F)\n" + ROWS.format("41,50", "23,50"),
        TOA5.format("Temp_F_Avg(1)", "Deg F"),
        TOA5.format("T107_1", "Deg F"),
    ],
)
def test_a_scale_that_is_stated_anywhere_is_used(sheet, text):
    found = sheet("temperatures", text, fixed=M)
    assert found.column("temperature") == pytest.approx([5, -5]), found.notes
    assert found.column("date") == NIGHT and found.outcome == "read"


@pytest.mark.parametrize(
    ("headers", "probes"),
    [
        ('"Temp, °C (LBL: core)","Temp, °C (LBL: edge)"', [12, 3]),
        ("Temp 1,Temp 2", [12, 3]),
        ("T1 (°C),T2 (°C)", [12, 3]),
        ("Probe 1,Probe 2", [12, 3]),
        ("Core temp,Edge temp", [12, 3]),
        ("Temp,Temp 2", [12, 3]),
        ("Temp (°C),Temp (°C)", [12, 3]),
        ("Temp Upper,Temp Lower", [12, 3]),
        ("Sensor (°C),Maturity (°C-Hrs)", [12]),
        ("Temp,Ambient temp", [12]),
        ("T1 (°C),Average (°C)", [12]),
        ("T1 (°C),Difference (°C)", [12]),
    ],
)
def test_each_probe_gives_a_reading(sheet, headers, probes):
    found = sheet("temperatures", f"Date Time,{headers}\n2026-03-16 23:00,12,3", fixed=M)
    assert found.column("temperature") == probes and found.outcome == "read"


def test_each_probe_has_its_own_column_of_units(sheet):
    found = sheet("temperatures", "Date,Ch1,Unit,Ch2,Unit\n2026-03-16,41,F,4,C", fixed=M)
    assert found.column("temperature") == pytest.approx([5, 4])
    beside = sheet("temperatures", "Date,Value,Unit,Value,Unit\n2026-03-16,41,F,55,%RH", fixed=M)
    assert beside.column("temperature") == pytest.approx([5])


def test_a_column_that_may_be_a_probe_is_asked_about(sheet):
    vague = sheet("temperatures", "Date,Concrete temp,Temp\n2026-03-16,12,3", fixed=M)
    assert vague.column("temperature") == [12] and vague.outcome == "watched"
    text = "Date Time,Temp,CH3\n2026-03-16 23:00,12,3"
    assert sheet("temperatures", text, fixed=M).outcome == "watched"
    both = sheet(
        "temperatures", text, fixed=M, columns={"ch3": "temperature", "temp": "temperature"}
    )
    assert both.column("temperature") == [12, 3]
    added = sheet("temperatures", text, fixed=M, columns={"ch3": "temperature"})
    assert added.column("temperature") == [3] and added.outcome == "watched"


@pytest.mark.parametrize(
    ("header", "first", "second", "options"),
    [
        ("Date Time", "26/03/16 23:00", "26/03/17 00:00", {}),
        ("Date Time", "16/03/26 23:00", "17/03/26 00:00", {}),
        ("Date Time", "03/16/26 11:00:00 PM", "03/17/26 12:00:00 AM", {}),
        ("Date Time (yy/mm/dd)", "26/03/16 23:00", "26/03/17 00:00", {}),
        ("Date Time", "26-03-16 23:00", "26-03-17 00:00", {"date_order": "year first"}),
        ('Date,"Time, GMT+06:00"', "26/03/16,23:00:00", "26/03/17,00:00:00", {}),
        ("Date,Time (hh:mm)", "16/03/2026,23:00", "17/03/2026,00:00", {}),
        ("Date,Local time", "2026-03-16 00:00:00,23:00", "2026-03-17 00:00:00,00:00", {}),
        ("Date,Uhr", "16.03.2026,23:00", "17.03.2026,00:00", {"columns": {"uhr": "time"}}),
    ],
)
def test_a_log_runs_on_past_midnight(sheet, header, first, second, options):
    found = sheet("temperatures", f"{header},Temp\n{first},5\n{second},4", fixed=M, **options)
    assert found.column("date") == NIGHT


def test_midnight_settles_day_and_month_but_monthly_visits_do_not(sheet):
    text = "Date Time,Temp\n03/04/26 23:00,5\n03/05/26 00:00,4"
    assert sheet("temperatures", text, fixed=M).column("date")[0] == "2026-03-04 23:00"
    visits = "Date Time,Temp\n01/03/26 10:00,5\n01/04/26 10:00,4"
    assert "ambiguous" in sheet("temperatures", visits, fixed=M).faults[0]
    text = "Date,{}\n15/03/24,5\n15/03/25,4\n15/03/26,4"
    daily = sheet("temperatures", text.format("Temp"), fixed=M)
    assert daily.column("date") == ["2015-03-24", "2015-03-25", "2015-03-26"]
    yearly = sheet("monitoring", text.format("Value"), fixed={"structure": "Br", "series": "sag"})
    assert yearly.column("date") == ["2024-03-15", "2025-03-15", "2026-03-15"]


@pytest.mark.parametrize("options", [{"columns": {"gaplower": "value"}}, {}])
def test_a_channel_is_named_by_the_user_or_by_its_series(sheet, options):
    fixed = {"structure": "Br", "series": "joint" if options else "GAP LOWER"}
    found = sheet("monitoring", TOA5.format("Gap_Lower", "mm"), fixed=fixed, **options)
    assert found.column("value") == [41, 23] and found.column("date") == NIGHT
    assert found.outcome == "read"


def test_a_monitoring_log_keeps_its_times(sheet):
    text = "structure,series,date,time,value\nBr,sag,2026-03-16,23:00,4"
    assert sheet("monitoring", text).column("date") == NIGHT[:1]
