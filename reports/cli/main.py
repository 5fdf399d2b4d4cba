"""The `vecg` command. Each subcommand is the `command` of the module of its name, imported only when called."""

import atexit
import gc
import sys
from importlib import import_module
from types import ModuleType

import click

from reports.cli.encoding import tolerate_any_encoding

COMMANDS = {
    "app": "Start the page in a browser.",
    "analyze": "Print the summary and the measurements of ECG files.",
    "report": "Write the PDF report of an ECG file.",
    "paper": "Measure a scan or photo of ECG paper.",
    "batch": "Analyse every recording in a folder.",
}


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _imported(f"reports.cli.{cmd_name}").command if cmd_name in COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


def _imported(name: str) -> ModuleType:
    """What imports create is never garbage, so the garbage collector is kept from searching it."""
    if name not in sys.modules and gc.isenabled():
        gc.disable()
        try:
            import_module(name)
            gc.freeze()
        finally:
            gc.enable()
    return import_module(name)


def _print_version(context: click.Context, _option: click.Parameter, wanted: bool) -> None:
    if wanted:
        click.echo(f"vecg, version {_imported('vecg.version').__version__}")
        context.exit()


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.option("--version", is_flag=True, is_eager=True, expose_value=False, callback=_print_version,
              help="Show the version and exit.")  # fmt: skip
def vecg() -> None:
    """Vectorcardiography from a 12-lead ECG. Not a certified medical device.

    For the flags of a command, run: vecg COMMAND --help
    """


def main() -> None:
    tolerate_any_encoding()
    # At exit, Python would search all objects for garbage several times. Every file is closed by then.
    atexit.register(gc.freeze)
    vecg()
