"""Applying a member's revised drawing to the members that are like it."""

from collections.abc import Iterator, Sequence

from fieldkit.changes.change import Change
from fieldkit.changes.like_members import Revision, list_revisions, members_like, stage_revisions
from fieldkit.errors import FieldkitError, UnreadableValue, refuse
from fieldkit.members.records import Member
from fieldkit.pages.corrections import describe_differences
from fieldkit.project.job import Job
from fieldkit.schema import fields as f
from fieldkit.schema.names import format_count, join_names
from fieldkit.schema.ranges import expand_names
from fieldkit.schema.record import Field, Fields, declare_fields
from fieldkit.views.blocks import Block, Caution, Note, Table, columns_of
from tui.screens.base.busy import save_change
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.page import AnswerScreen
from tui.widgets.keybar import Action


@declare_fields
class RevisedDrawing(Fields):
    members: tuple[str, ...] = f.names(
        "Those whose tendons were this member's. A range will do: G2 to G20.", required=True
    )
    reason: str = f.text("The drawing's revision. It is kept with each change.", required=True)


class RevisionForm(FormScreen):
    """First correct one member and its tendons to the new drawing. This then gives its design to
    the others, after showing each change. Their casting dates and coils stay their own.

    A tendon that is already stressed was pulled to the old drawing, so you choose whether to leave
    it. If it is revised, its pulls are judged again, and no flag is cleared by that."""

    saving = "Show the changes"

    def __init__(self, model: str) -> None:
        super().__init__(f"Apply {model}'s drawing to like members")
        self._model = model
        self.begin({"members": ", ".join(members_like(self.job, model))})

    def fields(self) -> Sequence[Field]:
        return list(RevisedDrawing.fields.values())

    def _spell_out_ranges(self, given: Sequence[str]) -> list[str]:
        names: list[str] = []
        for one in given:
            try:
                names += [one] if self.job.store.load(Member, one) else expand_names(one)
            except UnreadableValue as error:
                raise refuse("members", str(error)) from None
        return list(dict.fromkeys(names))

    def submit(self, typed: dict[str, str]) -> None:
        """Show what the revision would change, and ask whether stressed tendons change too."""
        asked = self.parse_form(RevisedDrawing, typed)
        revisions = list_revisions(self.job, self._model, self._spell_out_ranges(asked.members))
        if not revisions:
            raise FieldkitError(f"Nothing would change: they are all like {self._model} already.")
        unstressed = [one for one in revisions if not one.is_stressed]
        answers = [Action("f10", "Apply", lambda: self._apply(revisions, asked.reason))]
        if len(unstressed) < len(revisions):
            answers = [
                Action("f5", "Leave the stressed", lambda: self._apply(unstressed, asked.reason)),
                Action("f6", "Revise them too", lambda: self._apply(revisions, asked.reason)),
            ]
        answers.insert(0, Action("f2", "Go back", lambda: None))
        self.kit.open_page(AnswerScreen(self.heading, list(self._preview_of(revisions)), answers))

    def _preview_of(self, revisions: Sequence[Revision]) -> Iterator[Block]:
        """Yield a table of the changes, with one row for members that change alike."""
        if stressed := [one.record.describe() for one in revisions if one.is_stressed]:
            yield Caution(f"Already stressed: {join_names(stressed, 12)}.")
        alike: dict[tuple[str, str, str], list[str]] = {}
        for one in revisions:
            name = getattr(one.record, one.record.kind.name_field)
            what = "member" if isinstance(one.record, Member) else name
            key = what, self._describe(one), "STRESSED" if one.is_stressed else ""
            alike.setdefault(key, []).append(one.member)
        rows = [
            (what, join_names(own, 8), state, told) for (what, told, state), own in alike.items()
        ]
        yield Table("", columns_of("What", "Of", "State", "Change"), rows)
        yield Note("Nothing is saved yet.")

    def _describe(self, revision: Revision) -> str:
        if revision.before and revision.after:
            return describe_differences(self.job, revision.before, revision.after, self.rules.show)
        if revision.after:
            return "added"
        return "not on the drawing, but kept" if revision.is_stressed else "taken out"

    def _apply(self, revisions: Sequence[Revision], why: str) -> None:
        def staged(job: Job) -> Change:
            return stage_revisions(job, revisions, why)

        def done() -> None:
            members = format_count(len({one.member for one in revisions}), "member")
            self.kit.back()
            self.kit.page.say(f"Revised {members} to be like {self._model}.")

        save_change(self.kit, staged(self.job), staged, done)
