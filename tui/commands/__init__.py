"""The `fieldkit` command. Each command imports what it needs, so that help comes at once."""

from typing import Any

import click

from fieldkit.errors import DamagedProject, FieldkitError, InputError
from fieldkit.version import __version__
from tui.commands import apps, records, results, safekeeping
from tui.commands.output import configure_console, say

REFUSED = 2
INTERRUPTED = 130  # Not click's 1, which here means that `verify` found damage.


class _Fieldkit(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        configure_console()
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        """Run a command, and turn any error into a message and an exit code."""
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            say("Stopped.")
            ctx.exit(INTERRUPTED)
        except InputError as error:
            say(*map(str, error.faults))
            ctx.exit(REFUSED)
        except FieldkitError as error:
            say(*str(error).split("\n"))
            if isinstance(error, DamagedProject):
                say("Open it with `fieldkit open` to restore a backup or salvage it.")
            ctx.exit(REFUSED)
        except (click.ClickException, click.Abort, click.exceptions.Exit):
            raise
        except Exception as error:  # noqa: BLE001
            from tui.crash_report import CRASHED, report_crash

            say(report_crash(error, f"the command {ctx.invoked_subcommand}"))
            ctx.exit(CRASHED)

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


for _command in (*apps.COMMANDS, *records.COMMANDS, *results.COMMANDS, *safekeeping.COMMANDS):
    main.add_command(_command)
