"""Each tendon's elongation in live formulas, for a checker to follow and to try another mu in.

One jack stretches the steel by the area under its friction curve, over AE. Two stretch it by the
area under the higher of their curves. In a sequence, the second jack also draws back the first
end's anchor set if its own curve clears the whole of the first one's. Each stage before the last
adds an anchor set at each end.

A formula refers only to its own row and to whole columns, in which it finds a tendon by its number.
So either sheet can be sorted, which does not move a reference to another row.

Every formula is stored with its value, for viewers that do not recalculate.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate
from math import exp, expm1, log

from openpyxl.utils import get_column_letter

from fieldkit.review.member_file import MemberFile
from fieldkit.stressing.plan import Plan
from fieldkit.units import dimensions as d
from fieldkit.units.display import Display
from fieldkit.views.blocks import Cell, Column, Link, Table
from fieldkit.workbook.cells import Formula
from fieldkit.workbook.model import ListSheet, TabGroup

CALCULATION = "Calculation"
SEGMENTS = "Segments"

# Each column, under the name by which the formulas refer to it.
_TENDON = {
    "member": Column("Member"),
    "tendon": Column("Tendon"),
    "ends": Column("Ends"),
    "area": Column("Area", d.AREA),
    "E": Column("E", d.STRESS),
    "mu": Column("mu", d.MU),
    "K": Column("K", d.WOBBLE),
    "A": Column("Force at A", d.FORCE),
    "B": Column("Force at B", d.FORCE),
    "loss": Column("Anchor loss", d.PERCENT),
    "set": Column("Set", d.SHORT),
    "stages": Column("Stages"),
    "AE": Column("AE", d.FORCE),
    "steel": Column("Steel stretch", d.SHORT),
    "factor": Column("Factor, a value", d.PLAIN),
    "added": Column("Added, a value", d.SHORT),
    "total": Column("By formula", d.SHORT),
    "program": Column("By fieldkit, a value", d.SHORT),
    "difference": Column("Difference", d.SHORT),
    "friction": Column("Friction, end to end", d.PLAIN),
    "key": Column("Tendon number"),
    "note": Column("Other figures that no formula gives (formulas are shaded)"),
}
_SEGMENT = {
    "member": Column("Member"),
    "tendon": Column("Tendon"),
    "number": Column("Segment from A"),
    "L": Column("Length", d.LENGTH),
    "angle": Column("Angle (rad)", d.PLAIN),
    "g": Column("K × length + mu × angle", d.PLAIN),
    "from_A": Column("Force entering from A", d.FORCE),
    "from_B": Column("Force entering from B", d.FORCE),
    "by_A": Column("Stretch by A alone", d.SHORT),
    "by_B": Column("Stretch by B alone", d.SHORT),
    "share": Column("Share where A pulls harder", d.PLAIN),
    "by_both": Column("Stretch by both", d.SHORT),
    "before": Column("Friction before it", d.PLAIN),
    "key": Column("Tendon number"),
    "row": Column(f"Its row on {CALCULATION}"),
}
_TENDON_LETTERS, _SEGMENT_LETTERS = (
    {name: get_column_letter(at) for at, name in enumerate(columns, 1)}
    for columns in (_TENDON, _SEGMENT)
)
_FIRST_ROW = 2


class CalculationSheets:
    """Gathers a row for each tendon and a row for each of its segments."""

    def __init__(self, show: Display) -> None:
        self._show = show
        self._tendons: list[list[Cell]] = []
        self._segments: list[list[Cell]] = []
        # The formulas work in the units shown.
        per_area_and_stress = 0.001 / show.value(1, d.AREA) / show.value(1, d.STRESS)
        self._to_force = f"{show.value(per_area_and_stress, d.FORCE):.10g}"
        self._to_short = f"{show.value(1000, d.SHORT) / show.value(1, d.LENGTH):.10g}"

    def sheets(self) -> Iterator[ListSheet]:
        for name, columns, rows in (
            (CALCULATION, _TENDON, self._tendons),
            (SEGMENTS, _SEGMENT, self._segments),
        ):
            yield ListSheet(name, TabGroup.RECORDS, Table("", [*columns.values()], rows), keys=2)

    def add_member(self, file: MemberFile) -> None:
        for tendon in file.tendons:
            cells: dict[str, Cell] = {"member": file.name, "tendon": tendon.tendon}
            cells["key"] = len(self._tendons) + 1
            if plan := file.plan(tendon):
                cells |= _inputs(plan)
                if plan.has_profile and plan.overstress_at(100) == 1:
                    cells |= self._work_tendon(plan, file.name)
            else:
                cells["note"] = str(file.plan_or_fault(tendon))
            self._tendons.append([cells.get(name) for name in _TENDON])

    def _work_tendon(self, plan: Plan, member: str) -> dict[str, Cell]:
        """Add the tendon's segments, and return the formulas of its own row."""
        tendon = plan.tendon
        row = len(self._tendons) + _FIRST_ROW
        own = {name: f"{letter}{row}" for name, letter in _TENDON_LETTERS.items()}
        first = len(self._segments) + _FIRST_ROW
        segments = _solve_segments(plan)
        for at, values in enumerate(segments):
            cells: dict[str, Cell] = {"member": member, "tendon": tendon.tendon, "number": at + 1}
            cells["key"] = len(self._tendons) + 1
            texts = self._segment_formulas(first + at)
            for name, value in (values | {"row": row}).items():
                cells[name] = Formula(value, texts[name]) if name in texts else value
            self._segments.append([cells.get(name) for name in _SEGMENT])

        def add_up(name: str) -> tuple[str, float]:
            keys, terms = (f"{SEGMENTS}!{_segments_column(one)}" for one in ("key", name))
            return f"SUMIF({keys},{own['key']},{terms})", sum(values[name] for values in segments)

        ends = tendon.live_ends
        text, steel = add_up("by_both" if len(ends) > 1 else f"by_{ends[0]}")
        if plan.judges_first_end:
            second_text, second = add_up(f"by_{ends[1]}")
            text = f"MAX({text},{second_text}+{own['set']})"
            steel = max(steel, second + plan.anchor_set)
        steel += (_count_stages(plan) - 1) * len(ends) * plan.anchor_set
        total = steel * plan.factor + plan.added_movement
        friction_text, friction = add_up("g")
        formulas = {
            "friction": (friction, friction_text),
            "AE": (plan.stiffness, f"{{area}}*{{E}}*{self._to_force}"),
            "steel": (steel, f"{text}+({{stages}}-1)*{len(ends)}*{{set}}"),
            "total": (total, "{steel}*{factor}+{added}"),
            "difference": (total - sum(map(plan.elongation, ends)), "{total}-{program}"),
        }
        if tendon.wobble_angle and not tendon.pretensioned:
            per_length = self._show.value(tendon.wobble_angle, d.WOBBLE)
            formulas["K"] = plan.wobble, f"{{mu}}*{per_length:.10g}"
        return {
            "tendon": Link(tendon.tendon, SEGMENTS, first),
            "factor": plan.factor,
            "added": plan.added_movement,
            **{name: Formula(one, how.format_map(own)) for name, (one, how) in formulas.items()},
        }

    def _segment_formulas(self, row: int) -> dict[str, str]:
        own = {name: f"{letter}{row}" for name, letter in _SEGMENT_LETTERS.items()}
        return {name: text.format_map(own) for name, text in self._segment_patterns.items()}

    @cached_property
    def _segment_patterns(self) -> dict[str, str]:
        """A segment's formulas. A name in braces stands for that cell of its own row."""
        tendon = {name: f"INDEX({_tendons_column(name)},{{row}})" for name in _TENDON}
        segments = {name: _segments_column(name) for name in _SEGMENT}
        kept = f"(1-{tendon['loss']}/100)"
        per_force = f"{{L}}/{tendon['AE']}*{self._to_short}"
        mean = "IF({g}=0,1,(1-EXP(-{g}))/{g})"
        both = "({from_A}*(1-EXP(-{share}*{g}))+{from_B}*(1-EXP(-(1-{share})*{g})))/{g}"
        meeting = "MEDIAN(0,1,(LN({from_A}/{from_B})+{g})/(2*{g}))"
        earlier = f'{segments["key"]},{{key}},{segments["number"]},"<"&{{number}}'
        return {
            "row": f"MATCH({{key}},{_tendons_column('key')},0)",
            "g": f"{tendon['K']}*{{L}}+{tendon['mu']}*{{angle}}",
            "before": f"SUMIFS({segments['g']},{earlier})",
            "from_A": f"{tendon['A']}*{kept}*EXP(-{{before}})",
            "from_B": f"{tendon['B']}*{kept}*EXP({{before}}+{{g}}-{tendon['friction']})",
            "by_A": f"{{from_A}}*{mean}*{per_force}",
            "by_B": f"{{from_B}}*{mean}*{per_force}",
            "share": f"IF({{g}}=0,IF({{from_A}}>={{from_B}},1,0),{meeting})",
            "by_both": f"IF({{g}}=0,MAX({{from_A}},{{from_B}}),{both})*{per_force}",
        }


def _tendons_column(name: str) -> str:
    return f"{CALCULATION}!${_TENDON_LETTERS[name]}:${_TENDON_LETTERS[name]}"


def _segments_column(name: str) -> str:
    """Return a whole column without its sheet's name, with which Excel would sort it wrongly."""
    return f"${_SEGMENT_LETTERS[name]}:${_SEGMENT_LETTERS[name]}"


def _count_stages(plan: Plan) -> int:
    return len(plan.tendon.stages) or 1


def _inputs(plan: Plan) -> dict[str, Cell]:
    """Return the figures that a tendon's formulas start from, by the name of their column."""
    tendon = plan.tendon
    cells: dict[str, Cell] = {
        "ends": tendon.ends,
        "area": plan.area,
        "E": plan.modulus,
        **{end: plan.force_at(end) for end in tendon.live_ends},
        "set": plan.anchor_set,
        "stages": _count_stages(plan),
        "program": sum(map(plan.elongation, tendon.live_ends)),
        "note": " ".join(_explain_values(plan)),
    }
    if plan.has_profile:
        cells |= {"mu": plan.mu, "K": plan.wobble, "loss": tendon.anchorage_loss or 0.0}
    return cells


def _explain_values(plan: Plan) -> Iterator[str]:
    """Yield a sentence for each of a tendon's figures that is written as a value, not a formula."""
    tendon = plan.tendon
    if not plan.has_profile:
        yield "Elongation: from the drawing, which gives no profile."
    elif plan.overstress_at(100) != 1:
        yield "Elongation: easing back from an overstress has no formula."
    else:
        if plan.scale != 1:
            yield "Factor: brings it to the drawing's elongation."
        if plan.concrete_share:
            yield "Factor: the member's shortening."
        if plan.corrections:
            yield "Force: includes the bed's corrections."
        if plan.added_movement:
            yield f"Added: {'slips, less the initial pull' if plan.bed else 'other movement'}."
        if tendon.points:
            yield "Segments: from the curve through the ordinates."


def _solve_segments(plan: Plan) -> list[dict[str, float]]:
    """Return each segment's figures in base units, as its formulas give them."""
    ends = plan.tendon.live_ends
    kept = 1 - (plan.tendon.anchorage_loss or 0.0) / 100
    rises = [plan.wobble * length + plan.mu * angle for length, angle in plan.pieces]
    solved = []
    for (length, angle), g, reached in zip(plan.pieces, rises, accumulate(rises), strict=True):
        values = {"L": length, "angle": angle, "g": g, "before": reached - g}
        per_force = length / plan.stiffness * 1000
        for end in ends:
            behind = reached - g if end == "A" else sum(rises) - reached
            force = values[f"from_{end}"] = plan.force_at(end) * kept * exp(-behind)
            values[f"by_{end}"] = force * (-expm1(-g) / g if g else 1.0) * per_force
        if len(ends) > 1:
            a = values["from_A"]
            b = values["from_B"]
            share = min(max((log(a / b) + g) / (2 * g), 0.0), 1.0) if g else float(a >= b)
            mean = -(a * expm1(-share * g) + b * expm1((share - 1) * g)) / g if g else max(a, b)
            values |= {"share": share, "by_both": mean * per_force}
        solved.append(values)
    return solved
