"""A wall as a shell on the mid-surface of each straight run, with its openings."""

from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from loadpath.analysis.assembly.problem import Panel
from loadpath.analysis.shells.facet import Facet
from loadpath.geometry.frame import UP, spatial
from loadpath.geometry.plan import Strip, polygons, without_slivers
from loadpath.geometry.thickness import plate_normal
from loadpath.structure.pieces import Block, Form, Piece, Plane, Unfit
from loadpath.structure.stiffness import Elastic
from loadpath.supports.members import Member

NARROWEST = 0.03
"""Narrower parts of a shell are slivers."""
_LARGEST_DUCT = 0.04
_FINEST = 0.01
_PLUMB = 0.03


def walls_of(member: Member, elastic: Elastic) -> list[Piece]:
    if _PLUMB < plate_normal(member.core)[2] < 1 - _PLUMB:
        raise Unfit("it leans, or its faces are battered")
    found = []
    for run in member.runs:
        within = shapely.box(0, member.core.bottom - 1, run.length, member.core.top + 1)
        elevation = without_slivers(member.elevation(run).intersection(within), NARROWEST)
        found += [_wall(member, run, plain(each), elastic) for each in polygons(elevation, 0.005)]
    return found


def plain(outline: Polygon) -> Polygon:
    """Without ducts, or corners too fine to mesh."""
    holes = [hole for hole in outline.interiors if Polygon(hole).area > _LARGEST_DUCT]
    return polygons(Polygon(outline.exterior, holes).simplify(_FINEST), 0.0)[0]


def _wall(member: Member, run: Strip, outline: Polygon, elastic: Elastic) -> Piece:
    along, bottom = spatial(run.direction), outline.bounds[1]
    axes = np.array([along, UP, np.cross(along, UP)])
    lowered = shapely.transform(outline, lambda points: points - [0, bottom])
    facet = Facet(spatial(run.start, bottom), axes, lowered, run.width)
    panel = Panel(member.label, facet, elastic.modulus.value, elastic.poisson)
    return Piece(member, Form.WALL, panel, axes, _blocks(run, outline), Plane.level(bottom), run)


def _blocks(run: Strip, outline: Polygon) -> tuple[Block, ...]:
    """Trapezia, between plumb lines through the corners."""
    _, low, _, high = outline.bounds
    blocks = []
    for start, end in pairwise(np.unique(shapely.get_coordinates(outline)[:, 0].round(3))):
        probes = start + (end - start) * np.array([0.4, 0.6])
        left, right = (
            sorted(part.bounds[1::2] for part in shapely.get_parts(outline & line) if part.length)
            for line in (shapely.LineString([(x, low - 1), (x, high + 1)]) for x in probes)
        )
        for one, other in zip(left, right, strict=False):
            bottom, top = (
                Plane(spatial(run.point(probes[0]), a), run.direction * (b - a) / np.ptp(probes))
                for a, b in zip(one, other, strict=True)
            )
            blocks.append(Block(run.part(start, end).polygon, bottom, top))
    return tuple(blocks)
