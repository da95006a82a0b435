"""Finds the spaces that make up a shelter."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from loadpath.model.elements import Space
from loadpath.model.materials import plain
from loadpath.project.schema import ShelterTable
from loadpath.project.settings import Select

_SHELTER = re.compile(
    r"rifugi|protezione civile|(costruzione|locale) di protezione|schutzraum|schutzbau|luftschutz"
    r"|zivilschutz|\babris?\b|protection civile|shelter"
)
_OTHER_SHELTER = re.compile(
    r"velo|bi[ck]|cycle|\bbus\b|voiture|\bcar\b|jardin|smok|fumeur|\bbins?\b"
    # A room that only leads to the shelter:
    r"|vorraum|vorplatz|\b(zu|ein)?gang\b|flur|[ck]orrido|couloir|trepp|stair|scal[ae]\b|escalier"
    r"|atrio|anticamera|antichambre|anteroom|lobby|acces"
)
_AIRLOCK = re.compile(r"\bchiusa\b|schleuse|\bsas\b|air ?-?lock")
_THICKEST_WALL = 1.0


@dataclass(frozen=True)
class ShelterSpaces:
    rooms: tuple[Space, ...]
    airlocks: tuple[Space, ...]


def find_spaces(spaces: Sequence[Space], table: ShelterTable, select: Select) -> ShelterSpaces:
    if table.spaces is not None:
        rooms = _selected(spaces, "spaces", table.spaces, select)
    else:
        rooms = [s for s in spaces if _named(s, _SHELTER) and not _named(s, _OTHER_SHELTER)]
    if table.airlocks is not None:
        airlocks = _selected(spaces, "airlocks", table.airlocks, select)
    else:
        named = [space for space in spaces if _named(space, _AIRLOCK)]
        airlocks = [
            s for s in named if any(_adjoin(s, room) for room in rooms if room not in named)
        ]
    return ShelterSpaces(tuple(room for room in rooms if room not in airlocks), tuple(airlocks))


def _selected(spaces: Sequence[Space], key: str, query: str, select: Select) -> list[Space]:
    keys = select(query)
    chosen = [space for space in spaces if space.key in keys]
    if not chosen:
        names = ", ".join(space.label for space in spaces[:12]) or "none"
        raise ValueError(f"{key} = {query!r} matches no IfcSpace. The model's spaces: {names}")
    return chosen


def _named(space: Space, words: re.Pattern[str]) -> bool:
    return bool(words.search(plain(f"{space.name} {space.long_name}")))


def _adjoin(space: Space, other: Space) -> bool:
    if space.solid is None or other.solid is None:
        return False
    same_storey = abs(space.solid.bottom - other.solid.bottom) < 1.0
    return same_storey and bool(
        space.solid.footprint.dwithin(other.solid.footprint, _THICKEST_WALL)
    )
