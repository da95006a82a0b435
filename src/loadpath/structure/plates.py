"""A slab, footing or stair as shells on its mid-surfaces, with its ribs as bars."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.analysis.assembly.problem import Panel, axes_of
from loadpath.analysis.plates.problem import Region
from loadpath.analysis.shells.facet import Facet
from loadpath.geometry.frame import UP, spatial
from loadpath.geometry.plan import Array, bounding_strip, grown, joined, long_strip, polygons, unit
from loadpath.model.elements import Role
from loadpath.structure import sections
from loadpath.structure.bars import Stretch, bar_piece
from loadpath.structure.cells import cells_of, flights_of
from loadpath.structure.pieces import Block, Form, Piece, Plane
from loadpath.structure.stiffness import Elastic
from loadpath.structure.walls import NARROWEST, plain
from loadpath.supports.members import Member

_SAME = 0.005
_BEVEL = 0.35
"""A narrower cell whose faces are not parallel is the cut edge of its plate."""
_TAPER_STEPS = 5


def plates_of(member: Member, elastic: Elastic, torsion: float) -> list[Piece]:
    if member.role is Role.STAIR:
        groups = [[flight] for flight in flights_of(member.core)]
    else:
        groups = _grouped(cells_of(member.core))
    found = []
    for base, *others in groups:
        cells = [base]
        for cell in others:
            ribs = list(_ribs(member, base, cell, elastic, torsion))
            found += ribs
            cells.append(replace(base, plan=cell.plan) if ribs else cell)
        for outline in polygons(joined([cell.plan for cell in cells], 2 * NARROWEST), 0.005):
            own = [cell for cell in cells if outline.intersects(cell.plan.representative_point())]
            found += [_plate(member, base, own, plain(outline), elastic)] if own else []
    return found


def _grouped(cells: Sequence[Block]) -> list[list[Block]]:
    """Each with the first that it only thickens or thins. A step or a fold begins a new plate."""
    groups: list[list[Block]] = []
    for cell in cells:
        fitting = [group for group in groups if _belongs(cell, group[0])]
        if fitting:
            min(fitting, key=lambda g: min(cell.plan.distance(c.plan) for c in g)).append(cell)
        else:
            groups.append([cell])
    return groups


def _belongs(cell: Block, base: Block) -> bool:
    corners = shapely.get_coordinates(cell.plan)
    under, over = _beyond(cell, base, corners)
    shares_a_face = cell.bottom is base.bottom or cell.top is base.top
    return bool(shares_a_face or min(under.min(), over.min()) > -_SAME)


def _beyond(cell: Block, base: Block, plan: Array) -> tuple[Array, Array]:
    """How far it stands out below and above."""
    return base.bottom.at(plan) - cell.bottom.at(plan), cell.top.at(plan) - base.top.at(plan)


def _ribs(
    member: Member, base: Block, cell: Block, elastic: Elastic, torsion: float
) -> Iterator[Piece]:
    """What a long, narrow and even thickening adds to the plate."""
    strip = long_strip(cell.plan)
    ends = np.array([strip.start, strip.point(strip.length)])
    under, over = _beyond(cell, base, shapely.get_coordinates(cell.plan))
    is_narrow = strip.width <= min(3 * cell.depth, strip.length / 4)
    is_even = cell.plan.area > 0.9 * strip.polygon.area and np.ptp(under) + np.ptp(over) < _SAME
    if member.role is not Role.SLAB or not (is_narrow and is_even):
        return
    for face, depth in ((base.bottom, -under.mean()), (base.top, over.mean())):
        if (depth > 0) == (face is base.top) and abs(depth) > base.depth / 4:
            start, end = face.raised(depth / 2).over(ends)
            axes = axes_of(end - start, UP)
            half = strip.width / 2, abs(depth) * axes[2, 2] / 2
            cut = shapely.box(-half[0], -half[1], *half)
            stretch = Stretch(start, end, axes[1:], cut)
            rib = bar_piece(member, stretch, sections.of_outline(cut), elastic, torsion)
            yield replace(rib, is_rib=True)


def _plate(
    member: Member, base: Block, cells: Sequence[Block], outline: shapely.Polygon, elastic: Elastic
) -> Piece:
    origin = base.bottom.raised(base.depth / 2).over(base.centre)
    middle = Plane(origin, (base.bottom.slope + base.top.slope) / 2)
    normal, x = middle.normal, member.x_direction[:2]
    axes = axes_of(spatial(x, float(x @ middle.slope)), normal)

    def local(plan: BaseGeometry) -> BaseGeometry:
        return shapely.transform(plan, lambda points: (middle.over(points) - origin) @ axes[:2].T)

    regions = tuple(
        Region(part, band.depth * normal[2])
        for cell in cells
        for band in _bands(cell)
        if abs(band.depth - base.depth) > _SAME
        for part in polygons(local(band.plan.simplify(_SAME)), 1e-3)
    )
    facet = Facet(origin, axes, polygons(local(outline))[0], base.depth * normal[2], regions)
    panel = Panel(member.label, facet, elastic.modulus.value, elastic.poisson)
    return Piece(member, Form.PLATE, panel, axes, tuple(cells), middle, long_strip(outline))


def _bands(cell: Block) -> list[Block]:
    """A taper in steps."""
    rise = cell.top.slope - cell.bottom.slope
    if np.ptp(shapely.get_coordinates(cell.plan) @ rise) < 0.1 * cell.depth:
        return [cell]
    if grown(cell.plan, -_BEVEL / 2).is_empty:
        return []
    strip = bounding_strip(cell.plan, unit(rise))
    stops = pairwise(np.linspace(0, strip.length, _TAPER_STEPS + 1))
    plans = (cell.plan & strip.part(start, end, strip.width + 1).polygon for start, end in stops)
    return [replace(cell, plan=plan) for plan in plans if plan.area > 1e-3]
