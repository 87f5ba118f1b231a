"""The commands, and how errors become exit statuses."""

import sys
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from verify.cli import certify, check, evaluate, hunt, observe, plot, points, report
from verify.cli.supervisor import CRASHED
from verify.errors import InputError

BAD_INPUT = 2


class _Unforeseen(Exception):
    """Carries its cause past Typer, which would exit with status 1 for some errors."""


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except (EOFError, OSError, SystemExit) as error:
            raise _Unforeseen from error


app = typer.Typer(
    cls=_Commands,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # importing Rich would double the time that --help takes
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"kerrcert {version('kerrcert')}")
        raise typer.Exit


@app.callback()
def _kerrcert(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Certified Husimi and Wigner functions of bright Kerr states.

    Exit status: 0 pass, 1 fail, 2 bad input or over a limit, 3 undecided, 70 a crash.
    """


# One line a command: app.command("name")(module.function)
app.command("eval")(evaluate.evaluate)
app.command("certify")(certify.certify)
app.command("replay")(certify.replay)
app.command("check")(check.check)
app.command("hunt")(hunt.hunt)
app.command("points")(points.points)
app.command("report")(report.report)
app.command("plot")(plot.plot)
app.command("observe")(observe.observe)


def run() -> None:
    try:
        app(prog_name="kerrcert")
    except Exception as raised:
        error = (raised.__cause__ if isinstance(raised, _Unforeseen) else None) or raised
        if (message := _explanation(error)) is not None:
            print(f"kerrcert: {message}", file=sys.stderr)
            sys.exit(BAD_INPUT)
        # Python's own status for a crash is 1, which would read as a verdict.
        sys.excepthook(type(error), error, error.__traceback__)
        sys.exit(CRASHED)


def _explanation(error: BaseException) -> str | None:
    """What to tell the user, unless the fault is kerrcert's."""
    # Importing the reference may be what failed.
    refusal = getattr(sys.modules.get("reference"), "InputError", InputError)
    if isinstance(error, InputError | refusal):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.errno is not None:
        return f"the system refused: {error}"
    return None
