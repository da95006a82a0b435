"""Triangles of plain extrusions and closed face sets, ten times quicker than the kernel's.

Whatever is curved, open, twisted or nearly degenerate is declined, and goes to the kernel.
"""

from collections.abc import Sequence
from itertools import chain, pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from loadpath.geometry.plan import Array, unit
from loadpath.ifc import limits
from loadpath.ifc.matrices import axes_matrix, padded, transformed
from loadpath.ifc.parser import Entity
from loadpath.ifc.placement import MALFORMED

Loop = list[int]
Face = list[Loop]
"""Its outer loop, then its holes, as positions in a list of points."""
Corners = NDArray[np.intp]

_FINEST = 1e-4
"""In metres. The kernel merges and drops what is much smaller, in ways of its own."""
_MOST_CORNERS = 2000
"""Of one face. Triangulating takes quadratic time, and only the kernel's time is limited."""


class _NotPlain(ValueError):
    pass


def plain_triangles(item: Entity, scale: float) -> Array | None:
    """In metres and the item's own coordinates, facing outward."""
    kind = item.is_a()
    try:
        if kind == "IfcExtrudedAreaSolid":
            return _extrusion(item, _FINEST / scale) * scale
        if kind in _FACES:
            points, faces = _FACES[kind](item)
            return _closed_surface(points * scale, faces)
        if kind in _SURFACE_MODELS:
            return np.concatenate([_shell(shell, scale) for shell in item[0]])
    except limits.Excess:
        raise
    except (*MALFORMED, shapely.errors.GEOSException):
        pass
    return None


def fanned_triangles(item: Entity, scale: float) -> Array | None:
    """A face set's corners and edges, whether or not its faces are flat or close up."""
    if item.is_a() not in ("IfcTriangulatedFaceSet", "IfcPolygonalFaceSet"):
        return None
    points, faces = _FACES[item.is_a()](item)
    fans = [(face[0][0], *pair) for face in faces for pair in pairwise(face[0][1:])]
    return np.asarray(points[np.array(fans)] * scale)


def _require(is_plain: object) -> None:
    if not is_plain:
        raise _NotPlain


def _require_few(triangles: int) -> None:
    if triangles > limits.MOST_BODY_TRIANGLES:
        raise limits.Excess(limits.too_many_triangles())


def _extrusion(solid: Entity, finest: float) -> Array:
    rings = [_without_repeats(ring, finest) for ring in _rings(solid.SweptArea)]
    _require_few(4 * sum(map(len, rings)))
    rise = unit(padded(solid.ExtrudedDirection.DirectionRatios)) * solid.Depth
    _require(solid.Depth > 0 and abs(rise[2]) > finest)
    flat = np.concatenate(rings)
    count = len(flat)
    ends = np.cumsum([0, *map(len, rings)])
    loops = [list(range(start, end)) for start, end in pairwise(ends)]
    for number, (ring, loop) in enumerate(zip(rings, loops, strict=True)):
        if (_twice_area(ring) > 0) != (number == 0):
            loop.reverse()
    cap = _cap(flat, loops)
    here = np.concatenate(loops)
    after = np.concatenate([[*loop[1:], loop[0]] for loop in loops])
    sides = np.array([[here, after, after + count], [here, after + count, here + count]])
    corners = np.concatenate([cap[:, ::-1], cap + count, *sides.transpose(0, 2, 1)])
    base = np.column_stack([flat, np.zeros(count)])
    points = np.concatenate([base, base + rise])
    if position := solid.Position:
        points = transformed(axes_matrix(position), points)
    _require(np.isfinite(points).all())
    return np.asarray(points[corners if rise[2] > 0 else corners[:, ::-1]])


def _rings(profile: Entity) -> list[Array]:
    kind = profile.is_a()
    _require(profile.ProfileType == "AREA")
    if kind == "IfcRectangleProfileDef":
        x, y = profile.XDim / 2, profile.YDim / 2
        _require(x > 0 and y > 0)
        ring = np.array([(-x, -y, 0), (x, -y, 0), (x, y, 0), (-x, y, 0)])
        position = profile.Position
        return [(transformed(axes_matrix(position), ring) if position else ring)[:, :2]]
    _require(kind in ("IfcArbitraryClosedProfileDef", "IfcArbitraryProfileDefWithVoids"))
    holes = profile.InnerCurves if kind == "IfcArbitraryProfileDefWithVoids" else ()
    rings = [np.array(outline_of(curve), dtype=float) for curve in (profile.OuterCurve, *holes)]
    _require(all(not ring[:, 2:].any() and (ring[0] == ring[-1]).all() for ring in rings))
    return [ring[:-1, :2] for ring in rings]


def outline_of(curve: Entity) -> Sequence[Sequence[float]]:
    if curve.is_a() == "IfcPolyline":
        return [point[0] for point in curve.Points]
    _require(curve.is_a() == "IfcIndexedPolyCurve")
    points: Sequence[Sequence[float]] = curve.Points.CoordList
    segments = curve.Segments
    if not segments:
        return points
    _require(all(segment.is_a() == "IfcLineIndex" for segment in segments))
    runs = [segment[0] for segment in segments]
    _require(min(chain(*runs)) > 0 and all(a[-1] == b[0] for a, b in pairwise(runs)))
    return [points[index - 1] for index in chain(*runs)]


def _without_repeats(ring: Array, finest: float) -> Array:
    steps = np.abs(ring - np.concatenate([ring[1:], ring[:1]])).max(axis=1)
    moves = steps > 0
    _require(moves.sum() >= 3 and steps[moves].min() > finest)
    return np.asarray(ring[moves])


def _twice_area(ring: Array) -> float:
    x, y = (ring - ring[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1])


def _cap(flat: Array, loops: Face) -> Corners:
    """The triangles of a polygon in the plane, anticlockwise."""
    if len(loops) == 1 and len(loops[0]) == 4:
        a, b, c, d = loops[0]
        every_corner = np.array([(a, b, c), (c, d, a), (b, c, d), (d, a, b)])
        if (_turns(flat[every_corner]) > 0).all():
            return every_corner[:2]
    used = list(chain(*loops))
    _require(len(used) <= _MOST_CORNERS)
    polygon = shapely.Polygon(flat[loops[0]], [flat[loop] for loop in loops[1:]])
    _require(polygon.is_valid)
    position = dict(zip(map(tuple, flat[used].tolist()), used, strict=True))
    found = shapely.get_coordinates(shapely.constrained_delaunay_triangles(polygon))
    corners = np.array([position[x, y] for x, y in found.tolist()]).reshape(-1, 4)[:, :3]
    return np.where(_turns(flat[corners])[:, None] < 0, corners[:, ::-1], corners)


def _turns(triangles: Array) -> Array:
    first, second = triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    return np.asarray(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0])


def _triangulated_faces(item: Entity) -> tuple[Array, list[Face]]:
    return _listed_points(item, [[list(loop)] for loop in item.CoordIndex])


def _polygonal_faces(item: Entity) -> tuple[Array, list[Face]]:
    has_holes = "IfcIndexedPolygonalFaceWithVoids"
    faces = [
        [list(loop) for loop in (face[0], *(face[1] if face.is_a() == has_holes else ()))]
        for face in item.Faces
    ]
    return _listed_points(item, faces)


def _listed_points(item: Entity, faces: list[Face]) -> tuple[Array, list[Face]]:
    _require_few(len(faces))
    points = np.array(item.Coordinates.CoordList, dtype=float)
    if order := item.PnIndex:
        points = points[np.array(order) - 1]
    if min(min(loop) for face in faces for loop in face) < 1:
        raise IndexError
    return np.concatenate([points[:1], points]), faces  # the file counts from 1


def _brep_faces(item: Entity) -> tuple[Array, list[Face]]:
    return _shell_faces(item.Outer)


def _shell_faces(shell: Entity) -> tuple[Array, list[Face]]:
    """Attributes are read by position here, which takes a third of the time."""
    positions: dict[tuple[float, ...], int] = {}
    faces, entities = [], shell.CfsFaces
    _require_few(len(entities))
    for entity in entities:
        face: Face = []
        bounds = entity[0]
        for bound in bounds:
            _require(bound[0].is_a() == "IfcPolyLoop")
            loop = [positions.setdefault(point[0], len(positions)) for point in bound[0][0]]
            is_outer = bound.is_a() == "IfcFaceOuterBound"
            face.insert(0 if is_outer else len(face), loop if bound[1] else loop[::-1])
        faces.append(face)
    return np.array(list(positions), dtype=float), faces


def _shell(shell: Entity, scale: float) -> Array:
    points, faces = _shell_faces(shell)
    return _closed_surface(points * scale, faces)


_SURFACE_MODELS = ("IfcFaceBasedSurfaceModel", "IfcShellBasedSurfaceModel")
_FACES = {
    "IfcTriangulatedFaceSet": _triangulated_faces,
    "IfcPolygonalFaceSet": _polygonal_faces,
    "IfcFacetedBrep": _brep_faces,
}


def _closed_surface(points: Array, faces: list[Face]) -> Array:
    _require(points.shape[1] == 3 and np.isfinite(points).all())
    _require_few(sum(len(loop) - 2 for face in faces for loop in face))
    local = points - points[0]
    simple = {size: [f[0] for f in faces if len(f) == 1 and len(f[0]) == size] for size in (3, 4)}
    quads = np.array(simple[4], dtype=np.intp).reshape(-1, 4)
    is_convex = _is_flat_and_convex(local[quads])
    others = [face for face in faces if len(face) > 1 or len(face[0]) not in simple]
    others += [[loop] for loop in quads[~is_convex].tolist()]
    corners = np.concatenate(
        [
            np.array(simple[3], dtype=np.intp).reshape(-1, 3),
            quads[is_convex][:, [0, 1, 2, 2, 3, 0]].reshape(-1, 3),
            *(_face_corners(local, face) for face in others),
        ]
    )
    a, b, c = local[corners].transpose(1, 0, 2)
    _require(_closes_up(points, corners) and (a * np.cross(b, c)).sum() > 6 * _FINEST**3)
    return np.asarray(points[corners])


def _is_flat_and_convex(quads: Array) -> NDArray[np.bool_]:
    edges = np.roll(quads, -1, axis=1) - quads
    normals = np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1])
    turns = np.einsum("qci,qi->qc", np.cross(edges, np.roll(edges, -1, axis=1)), normals)
    twist = np.abs((edges[:, 0] * normals).sum(axis=1))
    return np.asarray((turns > 0).all(axis=1) & (twist < _FINEST * np.linalg.norm(normals, axis=1)))


def _face_corners(points: Array, face: Face) -> Corners:
    used = np.array(list(chain(*face)))
    own = points[used] - points[used[0]]
    outer = own[: len(face[0])]
    products = outer[:-1].T @ outer[1:]
    normal = (products - products.T)[[1, 2, 0], [2, 0, 1]]
    _require(np.abs(own @ normal).max() < _FINEST * np.linalg.norm(normal))
    facing = int(np.abs(normal).argmax())
    plane = [(facing + 1) % 3, (facing + 2) % 3][:: 1 if normal[facing] > 0 else -1]
    ends = np.cumsum([0, *map(len, face)])
    return np.asarray(used[_cap(own[:, plane], [list(range(*each)) for each in pairwise(ends)])])


def _closes_up(points: Array, corners: Corners) -> bool:
    """Whether each edge is run through as often one way as the other."""
    positions: dict[tuple[float, ...], int] = {}
    welded = np.array([positions.setdefault(tuple(p), len(positions)) for p in points.tolist()])
    starts, ends = welded[corners].ravel(), welded[corners[:, [1, 2, 0]]].ravel()
    forward, backward = starts * len(points) + ends, ends * len(points) + starts
    return bool((np.sort(forward) == np.sort(backward)).all())
