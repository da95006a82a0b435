"""Reads the models, and writes their first project file."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from loadpath import pipeline
from loadpath.checks.context import Context
from loadpath.checks.kinds import kind_of
from loadpath.checks.registry import family_of
from loadpath.engine.lookup import find_checks
from loadpath.engine.packs import Pack, built_in_names, load_packs
from loadpath.errors import InputError
from loadpath.ifc.selection import select
from loadpath.ifc.source import Source
from loadpath.model.elements import Element
from loadpath.project.schema import Project
from loadpath.project.writing import prose, toml_string
from loadpath.starter import doubts, floors, materials, site
from loadpath.starter.selectors import Selectors
from loadpath.starter.tables import Tables
from loadpath.starter.uses import Use, uses_of
from loadpath.workers import ALONE, Workers

_HOW_TO_READ = (
    "A line that starts with one # is switched off, and its value is only an example: put in yours "
    "and remove the #. Without it, a check stays incomplete or lists a default among its "
    "assumptions. Later tables override earlier ones. Delete any that you do not need."
)


@dataclass(frozen=True)
class Draft:
    text: str
    rules: tuple[str, ...]


def draft(
    models: Sequence[Path], rules: Sequence[str], target: Path, workers: Workers = ALONE
) -> Draft:
    """`target` is where the file will be, from which a pack's path counts."""
    packs = load_packs(rules, Path())
    find_checks(packs)
    sources, context = pipeline.read(models, Project(), target, packs, workers)
    workers.begin("Looking for what is missing")
    is_a_shelter = bool(context.shelter_spaces.rooms)
    sheltered = {each.element for each in context.shelter.members} if is_a_shelter else set()
    chosen, why = (rules, "") if rules else _usual_packs(context, sheltered)
    named = tuple(_as_seen_from(target, each) for each in chosen)
    uses = floors.off_the_shelter(uses_of(context), sheltered)
    lines = [
        *prose(f"The project file for {', '.join(source.name for source in sources)}."),
        *prose(_HOW_TO_READ),
        "",
        *prose(why),
        f"rules = [{', '.join(map(toml_string, named))}]",
        *_questions(context, sources, load_packs(chosen, Path()), uses),
    ]
    return Draft("\n".join(lines) + "\n", named)


def _questions(
    context: Context, sources: Sequence[Source], packs: Sequence[Pack], uses: dict[Element, Use]
) -> Iterator[str]:
    families = {family_of(rule.check) for pack in packs for rule in pack.rules}
    tables = Tables(context, Selectors(context.building.elements, partial(select, sources)))
    yield from doubts.trades(context)
    if families != {"model"}:
        is_italian = any("ntc2018" in pack.names for pack in packs)
        yield from materials.grades(
            context, "concrete" not in families, "B450C" if is_italian else "B500B"
        )
    yield from materials.names(materials.unknown_names(context, sources), context)
    yield from site.site(context, families)
    yield from site.parameters(packs)
    yield from materials.nameless(context, tables)
    yield from floors.loads(uses, context, tables)
    yield from doubts.doubts(context, tables)


def _usual_packs(context: Context, sheltered: set[Element]) -> tuple[list[str], str]:
    members = [each for each in context.structure.members if each.element not in sheltered]
    chosen = {"itc2017": "because a space is named as a shelter"} if sheltered else {}
    if any(map(kind_of, members)):
        chosen["ntc2018"] = "the Italian code, because the model has steel and ec2 checks none"
    elif members or not sheltered:
        chosen["ec2"] = "Eurocode 2 for concrete, with its recommended values"
    reasons = " and ".join(f"{name} ({why})" for name, why in chosen.items())
    return list(chosen), f"No pack was named, so this takes {reasons}. 'loadpath rules' lists all."


def _as_seen_from(target: Path, pack: str) -> str:
    if pack in built_in_names():
        return pack
    path = Path(pack).resolve()
    try:
        relative = Path(os.path.relpath(path, target.parent.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()
    return f"./{relative}" if relative in built_in_names() else relative


def target_for(model: Path, out: Path | None) -> Path:
    """Refuses a name that is taken before the models are read, which may take long."""
    if not model.name:
        raise InputError(f"{model}: this is a folder, not an IFC file")
    beside = model.with_suffix(".toml")
    target = beside if out is None else out / beside.name if out.is_dir() else out
    if os.path.lexists(target):
        raise _taken(target)
    return target


def write_new(target: Path, text: str) -> None:
    """Whole or not at all, and never over a file, even one that came during the run."""
    content = text.encode()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        file = target.open("xb")
        try:
            with file:
                file.write(content)
        except BaseException:
            target.unlink()
            raise
    except OSError as error:
        if isinstance(error, FileExistsError) and os.path.lexists(target):
            raise _taken(target) from error
        raise InputError(f"{target}: cannot be written: {error.strerror or error}") from error


def _taken(target: Path) -> InputError:
    return InputError(f"{target}: it exists, and is never overwritten. Choose another --out")
