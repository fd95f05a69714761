"""The `fieldkit` command. Each command imports what it needs, so that help comes at once."""

import io
import sys
from typing import Any

import click

from fieldkit.errors import DamagedProject, FieldkitError
from fieldkit.version import __version__
from tui.commands import apps, records, safekeeping
from tui.commands.output import say

REFUSED = 2


class _Fieldkit(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")  # A Windows code page has no ✓.
        try:
            return super().invoke(ctx)
        except FieldkitError as error:
            say(str(error))
            if isinstance(error, DamagedProject):
                say("Open it with `fieldkit open` to restore a backup.")
            ctx.exit(REFUSED)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=_Fieldkit,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="fieldkit", message="%(prog)s %(version)s")
@click.pass_context
def main(ctx: click.Context) -> None:
    """Field records for prestressed concrete. With no command, it opens the app.

    Example: fieldkit demo
    """
    if ctx.invoked_subcommand is None:
        apps.run_app(None)


for _command in (*apps.COMMANDS, *records.COMMANDS, *safekeeping.COMMANDS):
    main.add_command(_command)
