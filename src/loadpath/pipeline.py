"""IFC files and project file -> model -> supports -> rules -> report."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path

from loadpath import __version__
from loadpath.checks.context import Context
from loadpath.engine.assemble import assemble
from loadpath.engine.batches import in_batches
from loadpath.engine.fixes import with_fixes
from loadpath.engine.lookup import find_checks
from loadpath.engine.packs import Pack, load_packs, shared_parameters, with_project_parameters
from loadpath.engine.run import Outcome, Task, run_task, tasks_of
from loadpath.engine.waivers import apply_waivers, bind_waivers
from loadpath.errors import InputError
from loadpath.ifc.reader import read_building
from loadpath.ifc.selection import select
from loadpath.ifc.shifting import shifted
from loadpath.ifc.source import Source, open_source
from loadpath.model.elements import Building
from loadpath.project.schema import Project
from loadpath.project.settings import settings_by_element
from loadpath.project.toml import read_table
from loadpath.report.baseline import compare, read_baseline
from loadpath.report.results import InputFile, Report
from loadpath.supports.demolition import standing
from loadpath.supports.reserves import settle_structure
from loadpath.supports.roles import assign_roles
from loadpath.supports.shelter.spaces import find_spaces
from loadpath.units import MM
from loadpath.workers import ALONE, Workers

StrPath = str | PathLike[str]


@dataclass(frozen=True)
class Run:
    report: Report
    sources: tuple[Source, ...]
    building: Building
    project_path: Path | None


def check(
    model: object,
    project: StrPath | None = None,
    rules: StrPath | Sequence[StrPath] | None = None,
    baseline: StrPath | None = None,
) -> Report:
    """Checks a building and writes nothing.

    `model` is a path or an open `ifcopenshell.file`, or a list of them that form one building.
    `project` defaults to the `.toml` beside the first model. `rules` names built-in packs or
    pack files, and replaces the project's list. `baseline` is an earlier `report.json`.
    Unusable input raises `InputError`.
    """
    models = model if isinstance(model, list | tuple) else [model]
    return run(models, project, rules, baseline, with_figures=False).report


def run(
    models: Sequence[object],
    project: StrPath | None,
    rules: StrPath | Sequence[StrPath] | None,
    baseline: StrPath | None = None,
    workers: Workers = ALONE,
    with_figures: bool = True,
) -> Run:
    """`with_figures` is needed for the page only."""
    models = [Path(model) if isinstance(model, str | PathLike) else model for model in models]
    if not models:
        raise InputError("no model was given")
    path = Path(project) if project is not None else _project_beside(models[0])
    settings = read_table(path, Project) if path else Project()
    packs = packs_for(settings, path, rules)
    checks = find_checks(packs)
    earlier = read_baseline(Path(baseline)) if baseline is not None else None
    sources, context = read(models, settings, path, packs, workers)
    building = context.building
    waivers = bind_waivers(settings.waivers, packs, building, partial(select, sources), str(path))

    def judge(tasks: Sequence[Task]) -> list[Outcome]:
        found = [outcome for task in tasks for outcome in run_task(task, checks, context)]
        return with_fixes(found, tasks, checks, context)

    outcomes = in_batches(tasks_of(packs, context), judge, context, workers, with_figures)
    outcomes, unused = apply_waivers(outcomes, waivers)
    workers = workers.begin("Gathering the results")
    inputs = [InputFile(source.name, source.sha256) for source in sources]
    report = assemble(outcomes, context, packs, inputs, __version__, workers)
    project_file = (
        InputFile(path.name, hashlib.sha256(path.read_bytes()).hexdigest()) if path else None
    )
    report = replace(report, project=project_file, notes=(*unused, *report.notes))
    return Run(compare(report, earlier) if earlier else report, sources, building, path)


def read(
    models: Sequence[object],
    settings: Project,
    path: Path | None,
    packs: Sequence[Pack],
    workers: Workers,
) -> tuple[tuple[Source, ...], Context]:
    """As far as the supports. `path` is the project file's, for messages."""
    workers.begin("Reading the models")
    sources = _in_place([open_source(model) for model in models], settings, str(path))
    building = read_building(sources, workers.jobs, settings.materials.names)
    building = replace(building, files=tuple(source.name for source in sources))
    workers = workers.begin("Finding the supports")
    return sources, _context(building, sources, settings, str(path), packs, workers)


def _in_place(sources: Sequence[Source], project: Project, file: str) -> tuple[Source, ...]:
    names = [source.name for source in sources]
    for name in project.files:
        if names.count(name) != 1:
            raise InputError(f"{file}: files: '{name}' is not exactly one of {', '.join(names)}")
    moves = project.files
    return tuple(shifted(s, moves[s.name].shift_m) if s.name in moves else s for s in sources)


def _project_beside(model: object) -> Path | None:
    beside = model.with_suffix(".toml") if isinstance(model, Path) and model.name else None
    return beside if beside and beside.is_file() else None


def packs_for(
    project: Project, path: Path | None, rules: StrPath | Sequence[StrPath] | None
) -> list[Pack]:
    if rules is None:
        try:
            packs = load_packs(project.rules, path.parent if path else Path())
        except InputError as error:
            raise InputError(f"{path}: rules: {error}") from error
    else:
        references = [rules] if isinstance(rules, str | PathLike) else rules
        packs = load_packs(
            [each if isinstance(each, str) else Path(each) for each in references], Path()
        )
    return with_project_parameters(packs, project.parameters, str(path))


def _context(
    building: Building,
    sources: Sequence[Source],
    project: Project,
    file: str,
    packs: Sequence[Pack],
    workers: Workers = ALONE,
) -> Context:
    selector = partial(select, sources)
    settings = settings_by_element(project, building.elements, selector, file)
    try:
        spaces = find_spaces(building.spaces, project.shelter, selector)
    except ValueError as error:
        raise InputError(f"{file}: shelter: {error}") from error
    with_stairs = any("stair" in rule.members for pack in packs for rule in pack.rules)
    roles = assign_roles(building.elements, settings, project.materials, building.bars, with_stairs)
    building = replace(
        building, elements=tuple(roles.elements), bars=standing(building.bars, roles)
    )
    tolerance = project.supports.gap_tolerance_mm * MM
    level, is_partial = project.site.ground_level_m, project.supports.partial
    roles, structure = settle_structure(roles, level, tolerance, workers, is_partial)
    names = frozenset(name for pack in packs for name in pack.names)
    return Context(building, project, roles, structure, spaces, shared_parameters(packs), names)
