"""A member's reinforcement as the sets an engineer would call off: face, direction, spacing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from loadpath.geometry.frame import UP, Frame, spatial
from loadpath.geometry.plan import Array, left_of, long_strip
from loadpath.geometry.thickness import plate_normal
from loadpath.model.bars import Legs, Mask
from loadpath.model.elements import Role
from loadpath.project.notation import LinkGrid, MeshLayer
from loadpath.reinforcement.detailing import Detailing
from loadpath.reinforcement.modelled import LONGEST_LINK_LEG
from loadpath.reinforcement.plates import MODEL, PROJECT
from loadpath.supports.members import Member

MAIN, LINK, STUD = "main", "link", "stud"


@dataclass(frozen=True)
class BarSet:
    face: str | None
    direction: str | None
    diameter: float
    spacing: float | None
    source: str
    role: str = MAIN
    count: int | None = None
    layer: int | None = None
    """Counted from the face inward."""
    cover: float | None = None
    extent: tuple[Array, Array] | None = None
    """The corners of the box round it, in model coordinates."""


def bar_sets(member: Member, detailing: Detailing, inward: Array | None) -> list[BarSet]:
    """The sets that count. `inward` points from a wall to the room that its inner face is on."""
    settings = member.settings

    def is_replaced(bars: BarSet) -> bool:
        key = (
            "links"
            if bars.role != MAIN
            else {"perimeter": "longitudinal"}.get(str(bars.face), bars.face)
        )
        return getattr(settings, str(key)) is not None

    modelled = _modelled_sets(member, detailing.legs_of(member), inward)
    return [*_given_sets(member), *(bars for bars in modelled if not is_replaced(bars))]


def _given_sets(member: Member) -> Iterator[BarSet]:
    settings = member.settings
    faces = {Role.WALL: ("outer", "inner"), Role.COLUMN: ()}.get(member.role, ("bottom", "top"))
    for face in faces:
        cover = getattr(settings.cover_mm, face)
        for number, layer in enumerate(getattr(settings, face) or (), start=1):
            base = BarSet(face, "along", layer.diameter, None, PROJECT, layer=number)
            base = replace(base, cover=cover / 1000 if cover and number == 1 else None)
            if isinstance(layer, MeshLayer):
                for bars in layer.bars:
                    yield replace(
                        base,
                        direction=layer.direction,
                        diameter=bars.diameter,
                        spacing=bars.spacing,
                    )
            else:
                yield replace(base, count=layer.count)
    if member.role is Role.COLUMN and (row := settings.longitudinal):
        yield BarSet("perimeter", "along", row.diameter, None, PROJECT, count=row.count)
    if links := settings.links:
        direction = "through" if isinstance(links, LinkGrid) else "around"
        yield BarSet(None, direction, links.diameter, links.spacing, PROJECT, LINK)


def frame_of(member: Member, inward: Array | None = None) -> Frame:
    """For a slab or wall w is its normal, up or out. For a beam or column u is its axis."""
    centre = member.core.centre
    if member.role is Role.COLUMN:
        return Frame(centre, UP, member.x_direction, np.cross(UP, member.x_direction))
    if member.role is Role.WALL or is_linear(member):
        strip = max(member.runs, key=lambda run: run.length)
        along, across = spatial(strip.direction), spatial(left_of(strip.direction))
        if member.role is not Role.WALL:
            return Frame(centre, along, across, UP)
        return Frame(
            centre, along, UP, -across if inward is not None and inward @ across > 0 else across
        )
    normal = plate_normal(member.core)
    normal = normal if normal[2] > 0.3 else UP
    x = member.x_direction - (member.x_direction @ normal) * normal
    return Frame(centre, x / np.linalg.norm(x), np.cross(normal, x) / np.linalg.norm(x), normal)


def is_linear(member: Member) -> bool:
    if member.role is Role.FOOTING:
        plan = long_strip(member.footprint)
        return plan.length > 4 * plan.width
    return member.role in (Role.BEAM, Role.BRACE, Role.COLUMN)


def _modelled_sets(member: Member, legs: Legs, inward: Array | None) -> list[BarSet]:
    """Each bar is represented by one leg; bars alike in that leg form a set."""
    if not len(legs):
        return []
    frame = frame_of(member, inward)
    body = frame.local(member.core.points)
    _, first, leg_counts = np.unique(legs.bars, return_index=True, return_counts=True)
    lead, is_main = _leading_legs(member, legs.seen_from(frame), first)
    to_faces = np.minimum(lead.middles - body.min(axis=0), body.max(axis=0) - lead.middles)
    covers = to_faces[:, 1 if member.role is Role.COLUMN else 2 :].min(axis=1) - lead.diameters / 2
    is_upper = lead.middles[:, 2] > (body[:, 2].min() + body[:, 2].max()) / 2
    axes = np.select([lead.along(axis) for axis in np.eye(3)[:2]], [0, 1], -1)
    place = _places(lead, is_upper & (member.role is not Role.COLUMN), axes, covers)
    is_stud = ~is_main & (leg_counts == 1) & (not is_linear(member))
    traits = [is_main, is_stud, lead.diameters * 1e4, place * is_main[:, None]]
    keys = np.column_stack(traits).round() + 0.0
    lows, highs = np.minimum.reduceat(legs.lows, first), np.maximum.reduceat(legs.highs, first)
    sets = []
    face: str | None
    for key in np.unique(keys, axis=0):
        alike = (keys == key).all(axis=1)
        one, extent = int(np.argmax(alike)), (lows[alike].min(axis=0), highs[alike].max(axis=0))
        diameter, count = round(float(lead.diameters[one]), 4), int(alike.sum())
        if is_main[one]:
            face, direction = _names(member, bool(is_upper[one]), int(axes[one]))
            spacing = _spacing(lead.where(alike), 1 - axes[one]) if direction in "xyhv" else None
            cover = round(float(covers[alike].min()), 4)
            role = MAIN
        else:
            face, direction, cover = None, "around" if is_linear(member) else "through", None
            spacing, role = _spacing(lead.where(alike), 0), STUD if is_stud[one] else LINK
        sets.append(
            BarSet(face, direction, diameter, spacing, MODEL, role, count, None, cover, extent)
        )
    return [
        replace(each, layer=_layer_number(each, sets)) for each in sorted(sets, key=_listing_order)
    ]


def _places(lead: Legs, is_upper: Mask, axes: NDArray[np.intp], covers: Array) -> Array:
    """A row for each bar, which rounds alike for bars of one face, direction, cover and length."""
    rows = np.arange(len(lead))
    ends = np.column_stack([lead.lows[rows, axes], lead.highs[rows, axes]]) * (axes >= 0)[:, None]
    # The odd offsets keep round dimensions off the rounding's edges.
    return np.column_stack([is_upper, axes, covers / 0.005 + 0.13, ends * 10 + 0.123])


def _leading_legs(member: Member, local: Legs, first: NDArray[np.intp]) -> tuple[Legs, Mask]:
    """The leg that represents each bar, and whether that is a main bar."""
    is_main, rank = _main_bars(member, local, first)
    chosen = np.zeros(len(local), dtype=bool)
    chosen[np.lexsort((-rank, local.bars))[first]] = True
    return local.where(chosen), is_main


def _main_bars(member: Member, legs: Legs, first: NDArray[np.intp]) -> tuple[Mask, Array]:
    """For each bar whether it is a main bar, and for each leg how well it represents its bar."""
    if is_linear(member):
        longest = np.maximum.reduceat(legs.lengths, first)
        return np.maximum.reduceat(
            legs.highs[:, 0] - legs.lows[:, 0], first
        ) > 0.7 * longest, legs.lengths
    through = legs.along(UP)
    is_long = ~through & (legs.lengths > LONGEST_LINK_LEG)
    is_main = np.logical_or.reduceat(is_long, first) | ~np.logical_or.reduceat(through, first)
    of_main = np.repeat(is_main, np.diff([*first, len(legs)]))
    return is_main, legs.lengths * (of_main != through)


def _names(member: Member, is_upper: bool, axis: int) -> tuple[str, str]:
    faces = {Role.WALL: ("inner", "outer"), Role.COLUMN: ("perimeter", "perimeter")}
    directions = "hv" if member.role is Role.WALL else "xy"
    direction = "along" if is_linear(member) else "skew" if axis < 0 else directions[axis]
    return faces.get(member.role, ("bottom", "top"))[is_upper], direction


def _spacing(legs: Legs, axis: int) -> float | None:
    gaps = np.diff(np.unique(legs.middles[:, axis].round(4)))
    gaps = gaps[gaps > 1.5 * legs.diameters[0]]
    return round(float(np.median(gaps)), 3) if len(gaps) else None


def _listing_order(each: BarSet) -> tuple[bool, str, float, float]:
    return each.role != MAIN, each.face or "", each.cover or 0.0, -(each.count or 0)


def _layer_number(each: BarSet, sets: Sequence[BarSet]) -> int | None:
    if each.cover is None:
        return None
    covers = sorted(
        o.cover
        for o in sets
        if o.face == each.face and o.cover is not None and o.cover <= each.cover
    )
    return 1 + int((np.diff(covers) > 0.005).sum())
