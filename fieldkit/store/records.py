"""Records about the file itself: what was undone, and what a salvage could not rescue."""

from fieldkit.schema import fields as f
from fieldkit.schema.record import Kind, Record, Role, record


@record(Kind("undos", "Undos", "undo", Role.DECISION, scope="", internal=True))
class Undo(Record):
    """An import or merge that was taken back. Its rows stay in the file, and no longer count."""

    arrival: str = f.text("The id of the import or merge.", hidden=True)
    what: str = f.text("The files, and the records that they had added.")
    reason: str = f.text(required=True)
    fails: str = f.text("JSON: the member, tendon and message of each fail that went.", hidden=True)

    def describe(self) -> str:
        return self.what


@record(Kind("losses", "Losses", "loss", Role.DECISION, scope="", internal=True))
class Loss(Record):
    """What a salvage could not rescue. Void it once the records have been entered again."""

    file: str = f.text("The damaged file.")
    told: str = f.text(label="lost")
    records: tuple[str, ...] = f.names("The ids of the lost records.", hidden=True)
    unknown: bool | None = f.flag("Something was lost whose id is not known.", hidden=True)

    def describe(self) -> str:
        return self.file
