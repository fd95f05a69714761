"""Whether concrete reached its grade. This is a watch: acceptance has rules of its own."""

from collections.abc import Iterator

from fieldkit.members.grades import Grade, read_grade
from fieldkit.rules.check import WATCH, Check, exceeds
from fieldkit.rules.settings import Settings
from fieldkit.rules.tables import Limit
from fieldkit.strength.evidence import StrengthEvidence
from fieldkit.strength.records import StrengthTest
from fieldkit.units.dates import day_of, day_text
from fieldkit.units.dimensions import STRENGTH


def grade_checks(evidence: StrengthEvidence) -> Iterator[Check]:
    """Judge each test, of any curing, that is old enough to show the grade."""
    member = evidence.member
    if not (member.grade and evidence.tests):
        return
    grade = read_grade(member.grade)
    rules = evidence.rules
    for test in evidence.tests:
        age = (day_of(test.date) - day_of(member.cast)).days if member.cast else test.last.age
        if age is not None and age < rules.settings.grade_age:
            continue
        if not grade:
            message = f'Grade "{member.grade}" is not understood: write M45, C35/45 or 35 MPa.'
            yield Check("grade", WATCH, message, "the drawings")
            return
        check = _judge_test(evidence, test, grade)._replace(end=test.date, date=test.date)
        if age is None and check.verdict:
            check = check._replace(message=f"{check.message} Its age needs the casting date.")
        yield check


def _judge_test(evidence: StrengthEvidence, test: StrengthTest, grade: Grade) -> Check:
    """Judge one test against the grade, converting between cubes and cylinders if need be."""
    rules = evidence.rules
    is_cube = test.last.is_cube
    own, other = (grade.cube, grade.cylinder) if is_cube else (grade.cylinder, grade.cube)
    what = f"For grade {evidence.member.grade}, {'cubes' if is_cube else 'cylinders'} of "
    what += f"{day_text(test.date)}:"

    def against(strength: float) -> Check:
        limit = Limit(round(strength, 6), rules.source_of("grade_age"))
        return rules.at_least("grade", what, test.mean, limit, STRENGTH, "tell the engineer", WATCH)

    def converted(factor: float) -> float:
        return (other or 0.0) / factor if is_cube else (other or 0.0) * factor

    if own or rules.settings.cube_factor:
        return against(own or converted(rules.settings.cube_factor or 1.0))
    # Some results are strong enough, or too weak, under any factor that could be set.
    factors = Settings.fields["cube_factor"]
    least, most = sorted(map(converted, (factors.low, factors.high)))
    if exceeds(least, test.mean) or not exceeds(most, test.mean):
        return against(least if test.mean < least else most)
    message = f"{what} {rules.show(test.mean, STRENGTH)} cannot be judged without a cube factor."
    return Check("grade", WATCH, message, "the drawings", lacks_cube_factor=True)
