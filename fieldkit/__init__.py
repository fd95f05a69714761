"""Field records for prestressed concrete. The names in `__all__` are the whole public API."""

from typing import TYPE_CHECKING, Any

from fieldkit.errors import FieldkitError, InputError
from fieldkit.version import __version__

if TYPE_CHECKING:
    from fieldkit.api import Project, calc

__all__ = ["FieldkitError", "InputError", "Project", "__version__", "calc"]


def __getattr__(name: str) -> Any:
    """Load the API on first use, so that `fieldkit --help` need not wait for it."""
    if name in __all__:
        from fieldkit import api

        return getattr(api, name)
    raise AttributeError(f"module 'fieldkit' has no attribute {name!r}")
