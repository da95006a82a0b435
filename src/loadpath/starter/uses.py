"""Tells roofs from floors, terraces and stairs, by what is over them and what leads to them."""

import re
from collections.abc import Sequence
from enum import Enum, auto

import numpy as np
import shapely

from loadpath.checks.context import Context
from loadpath.checks.model.trades import parts_of
from loadpath.geometry.extents import Extents
from loadpath.geometry.plan import grid_points
from loadpath.geometry.solid import Solid
from loadpath.geometry.thickness import slope_cosine
from loadpath.loads.surfaces import is_of_a_stair
from loadpath.model.elements import Element, Role
from loadpath.model.materials import plain
from loadpath.supports.decking import BUILD_UP, HEADROOM, TOUCH

_STEEPEST_WALKED_ON = float(np.cos(np.radians(12)))
_WHOLLY = 0.9
"""The eaves of a higher roof may cover the rest."""
_TALLEST_PARAPET = 2.0
_WAYS_IN = ("IfcDoor", "IfcRailing", "IfcStair", "IfcRamp")
_WALKED_ON = re.compile(r"landing|podest|palier|pianerott|bordes|bal[ck]on|terra[scz]|loggi|patio")
_THICKEST_WALL = 0.5
_RISER = 0.2
"""A flight may end one step under its floor."""


class Use(Enum):
    FLOOR = auto()
    ON_GROUND = auto()
    TERRACE = auto()
    """Open to the sky, wholly or in part, and not known to be only a roof."""
    STAIR = auto()
    ROOF = auto()


def uses_of(context: Context) -> dict[Element, Use]:
    """Of all that takes an imposed load. In doubt it is no roof, since a roof's is the least."""
    members = (*context.structure.with_role(Role.SLAB, Role.STAIR), *context.actions.planks)
    elements = [*(each.element for each in members), *context.actions.others.floors]
    solids = {each: each.solid for each in elements if each.solid}
    stairs = {e for e in solids if is_of_a_stair(e, _role(e, context))}
    survey = _Survey({e: solid for e, solid in solids.items() if e not in stairs}, context)
    acting = (e for e in solids if e in context.member_of or e in context.actions.others.ends)
    return {each: Use.STAIR if each in stairs else survey.use_of(each) for each in acting}


def _role(element: Element, context: Context) -> Role | None:
    member = context.member_of.get(element)
    return member.role if member else element.declared_role


def _is_called_a_roof(element: Element) -> bool:
    classes = element.ifc_class, element.parent_class
    return "IfcRoof" in classes or element.predefined_type in ("ROOF", "ROOFING")


class _Near:
    def __init__(self, solids: Sequence[Solid]) -> None:
        self._solids, self._extents = solids, Extents.of(solids)

    def to(self, solid: Solid, reach: float, low: float, high: float) -> list[Solid]:
        """The others whose box comes within `reach` in plan, between two heights."""
        box = np.append(solid.low[:2] - reach, low), np.append(solid.high[:2] + reach, high)
        found = (self._solids[index] for index in self._extents.touching(*box))
        return [each for each in found if each is not solid]


class _Survey:
    def __init__(self, floors: dict[Element, Solid], context: Context) -> None:
        self._floors, self._context = floors, context
        self._all = _Near(list(floors.values()))
        self._open = {each: self._open_share(solid) for each, solid in floors.items()}
        self._indoors = _Near([solid for e, solid in floors.items() if self._open[e] < 0.5])
        bodies = (e for e in context.building.elements if e.ifc_class.startswith(_WAYS_IN))
        self._ways_in = _Near([each.solid for each in bodies if each.solid])
        self._rooms = _Near([each.solid for each in context.building.spaces if each.solid])

    def use_of(self, element: Element) -> Use:
        solid, structure = self._floors[element], self._context.structure
        member, share = self._context.member_of.get(element), self._open[element]
        is_flat = slope_cosine(solid) > _STEEPEST_WALKED_ON
        is_anything = element.ifc_class == "IfcBuildingElementProxy" and member is None
        if is_anything and not _is_called_a_roof(element):  # as paving, or a traffic island
            return Use.TERRACE if share > 1 - _WHOLLY else Use.FLOOR
        if not is_flat and (_is_called_a_roof(element) or share >= _WHOLLY):
            return Use.ROOF
        if member in structure.on_ground or member in structure.partly_on_ground:
            return Use.ON_GROUND
        if share <= 1 - _WHOLLY:
            return Use.FLOOR
        if share < _WHOLLY or self._is_reached(solid):
            return Use.TERRACE
        return Use.ROOF if _is_called_a_roof(element) or self._is_topmost(element) else Use.TERRACE

    def _open_share(self, solid: Solid) -> float:
        """What lies on it is its covering, and no floor above."""
        points = grid_points(solid.footprint, 0.3, 400)
        tops = np.nan_to_num(solid.heights_at(points)[1], nan=solid.top)
        is_open = np.ones(len(points), dtype=bool)
        for other in self._all.to(solid, 0.0, solid.bottom + BUILD_UP, np.inf):
            under, over = other.heights_at(points)
            if (under > tops + BUILD_UP).any():  # a pitched roof comes down to its attic's floor
                is_open &= ~(over > tops)
        return float(is_open.mean()) if len(points) else 0.0

    def _is_reached(self, solid: Solid) -> bool:
        """A door or a railing stands on it, or a stair ends at it."""
        level, plan = solid.top, solid.footprint
        for way in self._ways_in.to(solid, _THICKEST_WALL, level - _RISER, level + BUILD_UP):
            outline = shapely.MultiPoint(way.points[:, :2]).convex_hull
            if way.top > solid.bottom + TOUCH and outline.dwithin(plan, _THICKEST_WALL):
                return True
        return False

    def _has_a_room(self, solid: Solid) -> bool:
        level, plan = solid.top, solid.footprint
        return any(
            room.bottom > solid.bottom - TOUCH
            and room.footprint.intersection(plan).area > (1 - _WHOLLY) * plan.area
            for room in self._rooms.to(solid, 0.0, level, level + BUILD_UP)
        )

    def _is_topmost(self, element: Element) -> bool:
        """It is above ground, carries no storey, and continues no floor, as a balcony does."""
        solid, member = self._floors[element], self._context.member_of.get(element)
        structure = self._context.structure
        carried = (each.contact.member for each in structure.carried_by(member)) if member else ()
        beside = self._indoors.to(solid, _THICKEST_WALL, solid.bottom, solid.top + BUILD_UP)
        lowest = min((each.solid.bottom for each in structure.members), default=solid.bottom)
        is_at_ground = solid.top < max(lowest + HEADROOM, BUILD_UP)  # which is often at z = 0
        return not (
            is_at_ground
            or element.key[0] in parts_of(self._context)  # other files may hold more storeys
            or _WALKED_ON.search(plain(f"{element.name} {element.type_name}"))
            or self._has_a_room(solid)
            or any(each.solid.top > solid.top + _TALLEST_PARAPET for each in carried)
            or any(each.footprint.dwithin(solid.footprint, _THICKEST_WALL) for each in beside)
        )
