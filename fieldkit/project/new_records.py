"""Whether a merge has anything to add, and so needs a backup first."""

from fieldkit.project.kinds import STORED
from fieldkit.schema.record import Role
from fieldkit.store.store import Store


def has_new_records(ours: Store, theirs: Store) -> bool:
    """Say whether another file has a record that does not stand in ours.

    The program's own notes about records are not counted, since they change none.
    """
    for cls in STORED:
        if cls.kind.role is not Role.BOOKKEEPING and theirs.has_any(cls):
            sql = f"SELECT id FROM {cls.kind.name}"
            if not set(ours.query(sql)).issuperset(theirs.query(sql)):
                return True
    return False
