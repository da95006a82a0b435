"""Cuts a lying body into blocks, each between one plane of its underside and one of its top."""

from collections import defaultdict

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.plan import Array, grid_points, grown, joined, polygons, without_slivers
from loadpath.geometry.solid import Solid
from loadpath.geometry.thickness import STEEPEST
from loadpath.structure.pieces import Block, Plane, Unfit
from loadpath.structure.walls import NARROWEST

_MOST_PLANES = 80
_FLAT = 0.003
_NARROWEST_FLIGHT = 0.45
"""Narrower faces under a stair are feet and notches."""
_THINNEST_WAIST = 0.04


def cells_of(solid: Solid) -> list[Block]:
    """The largest first. Two that lie in one plane have the same object for it."""
    return [
        Block(plan, bottom, top)
        for (bottom, top), plan in _overlay(solid, with_top=True)
        if bottom is not top
    ]


def flights_of(solid: Solid) -> list[Block]:
    """The flights and landings of a stair, as thick as their waists."""
    faces = [(planes[0], plan) for planes, plan in _overlay(solid, with_top=False)]
    wide = [face for face in faces if not grown(face[1], -_NARROWEST_FLIGHT / 2).is_empty]
    slopes = [plan for plane, plan in wide if plane.normal[2] < 0.999]
    are_wedges = len(slopes) > 1 and any(
        plan.area < 0.8 * plan.minimum_rotated_rectangle.area for plan in slopes
    )
    if are_wedges or sum(plan.area for _, plan in wide) < 0.7 * solid.footprint.area:
        raise Unfit("it winds, or its underside is not plane")
    rest = polygons(solid.footprint.difference(joined([plan for _, plan in wide])), 1e-3)
    blocks = []
    for plane, plan in wide:
        points = grid_points(grown(plan, -0.2), 0.013, 3000)
        waist = float(np.nanquantile(solid.heights_at(points)[1] - plane.at(points), 0.01))
        if not waist > _THINNEST_WAIST:
            raise Unfit("it has no continuous waist")
        own = [bit for bit in rest if bit.distance(plan) < 0.01]
        rest = [bit for bit in rest if bit not in own]
        blocks.append(Block(joined([plan, *own], 0.02), plane, plane.raised(waist)))
    return blocks


def _overlay(solid: Solid, with_top: bool) -> list[tuple[tuple[Plane, Plane], BaseGeometry]]:
    planes, plans = _faces(solid)
    edges = shapely.union_all(shapely.boundary(np.array(plans)), grid_size=1e-4)
    tiles = polygons(shapely.polygonize(list(shapely.get_parts(edges))))
    probes = shapely.get_coordinates(shapely.point_on_surface(np.array(tiles, dtype=object)))
    levels = np.array([plane.at(probes) for plane in planes])
    lows, highs = solid.heights_at(probes)
    under, over = (np.nan_to_num(abs(levels - each)).argmin(axis=0) for each in (lows, highs))
    groups: dict[tuple[Plane, Plane], list[BaseGeometry]] = defaultdict(list)
    for index in np.flatnonzero(np.isfinite(lows)):
        groups[planes[under[index]], planes[(over if with_top else under)[index]]].append(
            tiles[index]
        )
    cells = [
        (key, plan)
        for key, group in groups.items()
        for plan in polygons(without_slivers(joined(group), NARROWEST), 1e-3)
    ]
    return sorted(cells, key=lambda cell: -round(cell[1].area, 4))


def _faces(solid: Solid) -> tuple[list[Plane], list[BaseGeometry]]:
    lying = np.flatnonzero(abs(solid.area_vectors[:, 2]) > STEEPEST * solid.areas + 1e-8)
    lying = lying[np.argsort(-solid.areas[lying], kind="stable")]
    triangles, vectors = solid.triangles[lying], solid.area_vectors[lying]
    waiting, planes = np.ones(len(lying), dtype=bool), list[Plane]()
    plans: list[BaseGeometry] = []
    while waiting.any():
        if len(planes) == _MOST_PLANES:
            raise Unfit("its faces are curved, or lie in too many planes")
        first = int(waiting.argmax())
        plane = Plane(triangles[first].mean(axis=0), -vectors[first, :2] / vectors[first, 2])
        off: Array = abs(plane.at(triangles[..., :2]) - triangles[..., 2]).max(axis=1)
        alike = waiting & (off < _FLAT)
        alike[first] = True
        waiting &= ~alike
        planes.append(plane)
        plans.append(joined([shapely.union_all(shapely.polygons(triangles[alike][..., :2]))]))
    if not planes:
        raise Unfit("it has no face that lies")
    return planes, plans
