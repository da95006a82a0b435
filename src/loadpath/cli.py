"""The command line: arguments and exit codes."""

import io
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from loadpath import __version__
from loadpath.errors import InputError
from loadpath.report.text import printable

CANNOT_RUN = 2

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"loadpath {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
    debug: Annotated[
        bool, typer.Option("--debug", help="Show the traceback of an internal error.")
    ] = False,
) -> None:
    """Checks whether the building in an IFC file stands up."""
    if debug:
        logging.basicConfig()
        logging.getLogger("loadpath").setLevel(logging.DEBUG)


@app.command()
def check(
    models: Annotated[
        list[Path], typer.Argument(metavar="MODEL...", help="The IFC files of one building.")
    ],
    project: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Project file. Default: the .toml beside the first model."
        ),
    ] = None,
    rules: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PACK",
            help="A built-in pack or a pack's path; may be repeated. Replaces the project's list.",
        ),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Folder for the results.")] = Path(
        "loadpath-out"
    ),
    allow_incomplete: Annotated[
        bool, typer.Option("--allow-incomplete", help="Exit with 0 if checks are only incomplete.")
    ] = False,
) -> None:
    """Check a building; write report.json, issues.bcf and the checked IFC files.

    Exit codes: 0 all passed, 1 a check failed, 2 the run could not be made, 3 incomplete.
    """
    from loadpath import outputs, pipeline
    from loadpath.report.terminal import print_summary

    with _one_line_errors(models[0]):
        outputs.require_free_names(models, out)
        run = pipeline.run(models, project, rules or None)
        files = outputs.render(run.report, run.sources, run.building)
        outputs.write_files(files, out)
    print_summary(run.report, run.project_path, [out / name for name in files])
    raise typer.Exit(run.report.exit_code(allow_incomplete=allow_incomplete))


@app.command()
def rules(
    packs: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PACK]...", help="Built-in packs or paths. Default: all built-in packs."
        ),
    ] = None,
) -> None:
    """List the rules of packs, with their clauses and parameters."""
    from loadpath.engine.listing import print_pack
    from loadpath.engine.lookup import find_checks
    from loadpath.engine.packs import built_in_names, load_pack

    with _one_line_errors("the packs"):
        loaded = [load_pack(pack, Path()) for pack in packs or built_in_names()]
        find_checks(loaded)
    for pack in loaded:
        print_pack(pack)


@contextmanager
def _one_line_errors(subject: object) -> Iterator[None]:
    """A crash must not exit with 1, which a pipeline would read as a verdict."""
    try:
        yield
    except Exception as error:
        message = str(error)
        if not isinstance(error, InputError):
            logging.getLogger("loadpath").debug("the run broke", exc_info=error)
            message = (
                f"{subject}: internal error, {type(error).__name__}: "
                f"{error}. `loadpath --debug` shows where"
            )
        print(f"loadpath: {printable(message)}", file=sys.stderr)
        raise typer.Exit(CANNOT_RUN) from error


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # names that a legacy code page cannot show
    app(prog_name="loadpath")
