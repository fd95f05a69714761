from datetime import date, timedelta

import pytest

from fieldkit.maintenance.prediction import (
    gather_measurements,
    predict,
    prediction_working,
    trend_plot,
)
from fieldkit.views.blocks import Note
from tests.maintenance.upkeep import crack, repair, structure
from tests.support import add

COMPLETED = date(2020, 1, 1)


def after(years):
    """Multiples of four years are a whole number of 365.25-day years."""
    return COMPLETED + timedelta(days=years * 365.25)


def track_of(job, widths, **plan):
    structure(job, **{"design_life": "64", "crack_width_threshold": "0.5"} | plan)
    for years, width in widths.items():
        crack(job, "routine", str(after(years)), str(width))
    file = job.structure("Bridge", date(2100, 1, 1))
    (track,) = gather_measurements(file)
    return track, file


def results(track, file, rooted=False):
    working = prediction_working(track, file, rooted)
    return [getattr(step.result, "value", step.result) for step in working.steps]


def test_a_linear_trend_by_hand(job):
    # About the means (8, 0.2): slope = (4 × 0.11 + 4 × 0.09) / 32 = 0.025 mm a year.
    track, file = track_of(job, {4: 0.09, 8: 0.22, 12: 0.29})
    assert results(track, file) == [pytest.approx(0.025), after(20), pytest.approx(1.6)]
    assert prediction_working(track, file, False).title.endswith("linear trend")


def test_a_square_root_trend_by_hand(job):
    # 0.05 √t, whose rate at 36 years is 0.05 / 12. It reaches 0.5 at 100 years.
    track, file = track_of(job, {4: 0.1, 16: 0.2, 36: 0.3})
    assert results(track, file, True) == [pytest.approx(0.05 / 12), after(100), pytest.approx(0.4)]
    assert "square root" in prediction_working(track, file, True).title


def test_the_plot_has_the_readings_the_trend_and_the_threshold(job):
    plot = trend_plot(*track_of(job, {4: 0.1, 8: 0.2, 12: 0.3}), False)
    series = {one.label: [value for _, value in one.points] for one in plot.series}
    assert (series["read"], series["threshold"]) == ([0.1, 0.2, 0.3], [0.5, 0.5])
    assert series["linear"][-1] > 0.5


def test_two_points_predict_nothing(job):
    track, file = track_of(job, {4: 0.1, 8: 0.2})
    assert isinstance(prediction_working(track, file, False), Note)
    assert [one.label for one in trend_plot(track, file, False).series] == ["threshold", "read"]


def test_one_days_logging_predicts_nothing(job):
    structure(job)
    for hour in (9, 10, 11):
        add(
            job,
            "monitoring",
            structure="Bridge",
            series="sag",
            date=f"2021-01-01 {hour}:00",
            value=str(hour),
        )
    file = job.structure("Bridge")
    assert predict(next(gather_measurements(file)), file, False) is None


@pytest.mark.parametrize(
    ("widths", "reaches"),
    [((0.3, 0.2, 0.1), "not on this trend"), ((0.9, 0.8, 0.7), "past it already")],
)
def test_a_closing_crack_neither_reaches_the_threshold_nor_goes_negative(job, widths, reaches):
    track, file = track_of(job, dict(zip((4, 8, 12), widths, strict=True)))
    assert results(track, file)[1:] == [reaches, 0]


def test_what_is_lacking_gives_no_number(job):
    track, file = track_of(
        job, {4: 0.1, 8: 0.2, 12: 0.3}, design_life=None, crack_width_threshold=None
    )
    assert results(track, file)[1:] == [None, None]


def test_a_falling_series(job):
    add(
        structure(job),
        "series",
        structure="Bridge",
        series="force",
        threshold="80",
        worse="falling",
    )
    for years, value in ((0, "100"), (4, "96"), (8, "92")):
        add(
            job,
            "monitoring",
            structure="Bridge",
            series="Force",
            date=str(after(years)),
            value=value,
        )
    file = job.structure("Bridge")
    assert results(next(gather_measurements(file)), file)[:2] == [-1, after(20)]


def test_a_repair_starts_the_defects_trend_again(job):
    track_of(job, {0: 0.4, 4: 0.1, 8: 0.2})
    repair(job)
    (track,) = gather_measurements(job.structure("Bridge", date(2100, 1, 1)))
    assert [value for _, value in track.points] == [0.1, 0.2]
