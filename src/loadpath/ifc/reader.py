"""Turns opened files into one building."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager

import numpy as np

from loadpath.errors import InputError
from loadpath.ifc import openings
from loadpath.ifc.bars import read_bars
from loadpath.ifc.classes import products_of, role_of
from loadpath.ifc.elements import ElementReader, guid_of
from loadpath.ifc.fasteners import read_fasteners, with_sheeting
from loadpath.ifc.fittings import with_fittings
from loadpath.ifc.limits import TooLarge
from loadpath.ifc.materials import MaterialReader
from loadpath.ifc.meshing import Body, mesh, meshing
from loadpath.ifc.misfits import first_misfit
from loadpath.ifc.parser import text_in
from loadpath.ifc.placement import MALFORMED, metres_per_unit
from loadpath.ifc.source import Entity, Source
from loadpath.model.elements import GLOBAL_ID, Building, Element, ReadingNote, Space
from loadpath.model.materials import PROJECT_FILE, Glossary
from loadpath.sentences import say


def read_building(
    sources: Sequence[Source], processes: int = 1, names: Mapping[str, str] | None = None
) -> Building:
    """`processes` is the most that the geometry kernel may use. `names` explains materials."""
    scales, glossary = [_scale_of(source) for source in sources], Glossary(names)
    with ExitStack() as stack:
        parts = []
        for index, source in enumerate(sources):
            stack.enter_context(meshing(source.file, processes))
            with _refusals(source):
                parts.append(_read_file(index, source, MaterialReader(glossary, scales[index])))
        with _refusals(*sources):
            elements = with_fittings([each for part in parts for each in part.elements], sources)
            sheeted, fasteners = with_sheeting(elements), read_fasteners(sources)
    unused = (
        ReadingNote(PROJECT_FILE, say("materials.names has '{}', which no element is of", name))
        for name in glossary.unused()
    )
    return Building(
        elements=sheeted,
        spaces=tuple(space for part in parts for space in part.spaces),
        bars=tuple(bar for part in parts for bar in part.bars),
        unread_bars=tuple(bar for part in parts for bar in part.unread_bars),
        notes=(
            *(note for part in parts for note in part.notes),
            *_id_notes(elements, sources),
            *unused,
        ),
        fasteners=fasteners,
    )


@contextmanager
def _refusals(*sources: Source) -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):  # what overflows is caught by its result
            yield
    except TooLarge as error:
        raise InputError(f"{', '.join(each.name for each in sources)}: {error}") from error
    except MALFORMED as error:
        for source in sources:
            if misfit := first_misfit(source.file):
                raise InputError(f"{source.name}: {misfit}. Export the model again") from error
        raise


def _scale_of(source: Source) -> float:
    try:
        return metres_per_unit(source.file)
    except ValueError as error:
        raise InputError(f"{source.name}: {error}") from error


def _read_file(index: int, source: Source, materials: MaterialReader) -> Building:
    file = source.file
    bars, unread = read_bars(source, materials.scale)
    products = products_of(file)
    hosts = [product for product in products if role_of(product)]
    rooms = file.by_type("IfcSpace")
    bodies = mesh(file, [*hosts, *rooms])
    cut = openings.cut_proxy_openings(file, hosts, bodies)
    voids = openings.opening_proxies(file, hosts)
    products = [product for product in products if product.id() not in voids]
    bodies |= mesh(file, [product for product in products if product.id() not in bodies])
    products = [each for each in products if not _is_mere_terrain(each, bodies[each.id()])]
    reader = ElementReader(
        index,
        source,
        materials,
        bodies,
        openings.read_openings(file, hosts),
        openings.void_formers(file, hosts, bodies),
    )
    notes = [ReadingNote(source.name, note) for note in source.notes]
    notes += [ReadingNote(source.name, loss, is_loss=True) for loss in source.losses]
    notes += [
        ReadingNote(
            source.name, say("{} openings given as proxies were cut", count), guid_of(file[id])
        )
        for id, count in cut.items()
    ]
    spaces = [
        Space(
            (index, r.id()), guid_of(r), text_in(r.Name), text_in(r.LongName), bodies[r.id()].solid
        )
        for r in rooms
    ]
    elements = reader.read_all(products)
    return Building(elements, tuple(spaces), tuple(bars), tuple(unread), tuple(notes))


def _is_mere_terrain(product: Entity, body: Body) -> bool:
    """A site's body is usually a surface."""
    return product.is_a("IfcSite") and not (body.solid and body.solid.is_closed)


def _id_notes(elements: Sequence[Element], sources: Sequence[Source]) -> list[ReadingNote]:
    elements = [element for element in elements if element.declared_role]
    uses = Counter(element.guid for element in elements)
    notes = []
    for element in elements:
        file, label = sources[element.key[0]].name, say("{} #{}", element.ifc_class, element.key[1])
        if uses[element.guid] > 1:
            message = say("{} has a duplicate GlobalId, {}", label, element.guid)
            notes.append(ReadingNote(file, message, element.guid))
        if not GLOBAL_ID.fullmatch(element.guid):
            message = say("{} has a malformed GlobalId, '{}'", label, element.guid)
            notes.append(ReadingNote(file, message, element.guid))
    return notes
