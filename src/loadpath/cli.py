"""The command line: arguments and exit codes."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal

import typer

from loadpath import __version__
from loadpath.memory import reserve_buffers
from loadpath.stopping import (
    CANNOT_RUN,
    cause_of,
    complain,
    is_stopping,
    optional_output,
    run_command,
)

Models = Annotated[
    list[Path], typer.Argument(metavar="MODEL...", help="The IFC files of one building.")
]
Rules = Annotated[
    list[str] | None,
    typer.Option(
        metavar="PACK",
        help="A built-in pack or a pack's path; may be repeated. Replaces the project's list.",
    ),
]
Out = Annotated[Path, typer.Option(metavar="DIR", help="Folder for the results.")]
AllowIncomplete = Annotated[
    bool, typer.Option("--allow-incomplete", help="Exit with 0 if checks are only incomplete.")
]
Language = Annotated[
    Literal["en", "it", "de", "fr"], typer.Option(help="Of report.html and issues.bcf.")
]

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
    reserve_buffers()


@app.command()
def init(
    models: Models,
    rules: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PACK",
            help="A built-in pack or a pack's path; may be repeated. Default: chosen by the model.",
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Default: the .toml beside the first model."),
    ] = None,
) -> None:
    """Write a first project file, with what the model lacks. It never overwrites a file.

    Exit codes: 0 it was written, 2 it was not.
    """
    from loadpath.report.next_step import command
    from loadpath.report.progress import progress_line
    from loadpath.report.text import printable
    from loadpath.starter.draft import draft, target_for, write_new
    from loadpath.workers import Workers, all_cores

    with _one_line_errors(models[0]), progress_line(sys.stderr) as progress:
        target = target_for(models[0], out)
        drafted = draft(models, rules or (), target, Workers(all_cores(), progress))
        write_new(target, drafted.text)
    options = () if target == models[0].with_suffix(".toml") else ("--project", str(target))
    with optional_output():
        print(printable(f"Written to {target}, for {', '.join(drafted.rules)}."))
        print(printable(f"Next: fill in what you know, then: {command('check', models, *options)}"))


@app.command()
def check(
    models: Models,
    project: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Project file. Default: the .toml beside the first model."
        ),
    ] = None,
    rules: Rules = None,
    out: Out = Path("loadpath-out"),
    allow_incomplete: AllowIncomplete = False,
    baseline: Annotated[
        Path | None,
        typer.Option(
            metavar="REPORT_JSON",
            help="An earlier report. Findings that are no worse do not count.",
        ),
    ] = None,
    bcf: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="The BCF that came back from a viewer. Default: beside the baseline.",
        ),
    ] = None,
    bcf_version: Annotated[Literal["2.1", "3.0"], typer.Option(help="Of issues.bcf.")] = "2.1",
    lang: Language = "en",
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="The most processes to use. Default: all cores."),
    ] = None,
) -> None:
    """Check a building; write the report, the issues and the checked IFC files.

    Exit codes: 0 all passed, 1 a check failed, 2 the run could not be made, 3 incomplete.
    """
    from loadpath import outputs, pipeline, staging
    from loadpath.report.next_step import Call
    from loadpath.report.progress import progress_line
    from loadpath.report.terminal import print_summary
    from loadpath.workers import Workers, all_cores

    with _one_line_errors(models[0]), progress_line(sys.stderr) as progress:
        workers = Workers(jobs or all_cores(), progress)
        staging.require_writable(out)
        outputs.require_free_names(models, out, project)
        options = outputs.Options(
            lang, bcf_version, allow_incomplete, outputs.Issues(bcf, baseline, out)
        )
        options.issues.read()  # so that a long run does not end in a refusal
        run = pipeline.run(models, project, rules or None, baseline, workers)
        files = outputs.render(run.report, run.sources, run.building, options, workers)
        staging.write_files(files, out)
    with optional_output():
        print_summary(run.report, Call(models, rules or (), run.project_path, out), list(files))
    raise typer.Exit(run.report.exit_code(allow_incomplete=allow_incomplete))


@app.command()
def batch(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="Each IFC file in or under it is a delivery.")
    ],
    project: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Project file for all. Default: the .toml beside each model."
        ),
    ] = None,
    rules: Rules = None,
    out: Out = Path("loadpath-out"),
    allow_incomplete: AllowIncomplete = False,
    lang: Language = "en",
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="The most deliveries at once. Default: all cores."),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Run on this Dask cluster. Needs the extra 'dask'."),
    ] = None,
) -> None:
    """Check a folder of deliveries, each on its own; write their results and one summary.

    Exit codes, the first that applies: 2 one could not be checked, 1 a check failed,
    3 incomplete, 0 all passed.
    """
    from loadpath.batch.orders import Order
    from loadpath.batch.run import run_batch
    from loadpath.report.progress import progress_line

    order = Order(folder, project, tuple(rules or ()), out, allow_incomplete, lang)
    with _one_line_errors(folder), progress_line(sys.stderr) as progress:
        summary, exit_code = run_batch(order, jobs, scheduler, progress)
    with optional_output():
        print(summary)
    raise typer.Exit(exit_code)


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


@app.command()
def ids(
    packs: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PACK]...", help="Built-in packs or paths; model is always included."
        ),
    ] = None,
    rules: Annotated[
        list[str] | None, typer.Option(metavar="PACK", help="The same, written as for check.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to write it.")] = Path(
        "loadpath.ids"
    ),
) -> None:
    """Write an IDS file that tells the architect which information the packs need."""
    from loadpath.engine.ids import ids_file
    from loadpath.engine.packs import load_packs
    from loadpath.staging import write_files

    with _one_line_errors(out):
        target = out / "loadpath.ids" if out.is_dir() else out
        write_files(
            {target.name: ids_file(load_packs([*(packs or ()), *(rules or ())], Path()))},
            target.parent,
        )
    print(f"Written to {target}")


@app.command()
def schema(
    of: Annotated[Literal["project", "report"], typer.Argument(metavar="project|report")],
) -> None:
    """Print the JSON Schema of the project file or of report.json."""
    from loadpath.engine.schemas import json_schema

    print(json_schema(of), end="")


@contextmanager
def _one_line_errors(subject: object) -> Iterator[None]:
    """A crash must not exit with 1, which a pipeline would read as a verdict."""
    try:
        yield
    except Exception as error:
        if is_stopping(error):
            raise
        complain(cause_of(error, subject))
        raise typer.Exit(CANNOT_RUN) from error


def main() -> None:
    """For a caller that has this module loaded. The installed command starts in `__main__`."""
    run_command(lambda: app(prog_name="loadpath"))
