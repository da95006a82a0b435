"""Equilibrium of a plate whose moments are quadratic in each triangle.

A triangle has 18 unknowns: (mx, my, mxy) at six Bernstein control points, its corners and then
the middles of its sides. Side k runs from corner k to corner k + 1. Every equation is written as
a force, or as a moment per length, so the coefficients do not depend on the size of the plate.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import sparse
from shapely.geometry.base import BaseGeometry

from loadpath.analysis.plates.mesh import Mesh
from loadpath.analysis.plates.noding import SNAP
from loadpath.analysis.plates.problem import (
    AreaLoad,
    LineLoad,
    LoadCase,
    Plate,
    PlateError,
    Point,
    PointLoad,
)

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

_REACH = 2 * SNAP
"""How far, in m, the mesh may lie from a line that it follows."""

# The control point that multiplies the barycentric coordinates i and j.
_PAIR = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
_NEXT = np.array([1, 2, 0])


class Layout:
    """The edges of a mesh, and where loads and supports fall on it."""

    def __init__(self, plate: Plate, mesh: Mesh) -> None:
        self.outline = plate.outline
        self.mesh = mesh
        self.points, self.triangles, self.areas = mesh.points, mesh.triangles, mesh.areas
        self.edges, self.edge_of = mesh.edges, mesh.sides
        self.forward = self.triangles < self.triangles[:, _NEXT]
        self.on_outline = np.bincount(self.edge_of.ravel()) == 1
        self.lengths = np.linalg.norm(np.diff(self.points[self.edges], axis=1)[:, 0], axis=1)
        self.shapes = np.asarray(shapely.polygons(mesh.corners))
        self.sides = mesh.corners[:, _NEXT] - mesh.corners
        if not len(self.areas) or self.areas.min() <= 0:
            raise PlateError("the mesh needs anticlockwise triangles that have an area")

    def edges_along(self, start: Point, end: Point) -> NDArray[np.bool_]:
        found = np.zeros(len(self.edges), dtype=bool)
        found[self.mesh.edges_along(start, end)] = True
        return found

    def shares(self, shape: BaseGeometry, name: str) -> Array:
        """How a force that is spread evenly over `shape` divides among the triangles."""
        overlap = shapely.area(shapely.intersection(self.shapes, shape))
        misfit = np.minimum(overlap, self.areas - overlap).sum()
        misfit += abs(overlap.sum() - shape.area)
        if overlap.sum() <= 0 or misfit > _REACH * shape.length:
            raise PlateError(f"the mesh does not follow {name}")
        return np.asarray(overlap / overlap.sum())

    def forces(self, loads: LoadCase) -> Array:
        """The forces on the triangles, on both halves of each edge, and on the nodes."""
        faces = np.zeros(len(self.triangles))
        edges = np.zeros(len(self.edges))
        nodes = np.zeros(len(self.points))
        for load in loads:
            if isinstance(load, AreaLoad):
                faces += self._area_load(load)
            elif isinstance(load, LineLoad):
                edges += self._line_load(load)
            else:
                nodes[self._node_under(load)] += load.force
        forces = np.concatenate([faces, np.repeat(edges / 2, 2), nodes])
        if not np.isfinite(forces).all():
            raise PlateError("a load is not a finite number")
        return forces

    def _area_load(self, load: AreaLoad) -> Array | float:
        shape = self.outline if load.shape is None else self.outline.intersection(load.shape)
        if shape.area < 1e-12:
            return 0.0
        name = f"the area load within {shape.bounds}"
        return load.pressure * shape.area * self.shares(shape, name)

    def _line_load(self, load: LineLoad) -> Array | float:
        length = float(np.linalg.norm(np.subtract(load.end, load.start)))
        if length == 0:
            return 0.0
        found = self.lengths * self.edges_along(load.start, load.end)
        if not found.any() or abs(found.sum() - length) > 2 * _REACH + 1e-3 * length:
            raise PlateError(
                f"the line load from {load.start} to {load.end} is not all on edges of the mesh"
            )
        return np.asarray(load.intensity * length * found / found.sum())

    def _node_under(self, load: PointLoad) -> int:
        distances = np.linalg.norm(self.points - load.at, axis=1)
        if distances.min() > _REACH:
            raise PlateError(f"the point load at {load.at} is not on a node of the mesh")
        return int(distances.argmin())


@dataclass(frozen=True)
class Statics:
    """Linear conditions on the moments, followed by the column forces."""

    balance: sparse.csr_array
    """Gives `Layout.forces` in the rows `unsupported`. Line supports take the other rows."""
    unsupported: NDArray[np.bool_]
    continuity: sparse.csr_array
    """Gives zero."""
    limited: sparse.csr_array
    """Gives at most `limits`."""
    limits: Array


def statics(plate: Plate, layout: Layout) -> Statics:
    supported, caps = _line_supports(plate, layout)
    held = np.zeros(len(layout.points), dtype=bool)
    held[layout.edges[supported]] = True
    unsupported = ~np.concatenate([np.zeros(len(layout.areas), bool), supported.repeat(2), held])

    forces, jumps = _operators(layout)
    count = len(plate.columns)
    columns = np.zeros((forces.shape[0], count))
    for index, column in enumerate(plate.columns):
        name = f"the column within {column.footprint.bounds}"
        footprint = plate.outline.intersection(column.footprint)
        columns[: len(layout.areas), index] = layout.shares(footprint, name)
    balance = sparse.csr_array(sparse.hstack([forces, sparse.csr_array(columns)]))
    unknowns = balance.shape[1]
    jumps = widened(jumps, count)

    caps = caps.repeat(3)
    lower, upper = -caps, np.where(layout.on_outline.repeat(3), 0.0, caps)
    above, below = (caps > 0) & np.isfinite(upper), (caps > 0) & np.isfinite(lower)
    tension = -sparse.eye_array(count, unknowns, k=unknowns - count) if count else jumps[:0]
    return Statics(
        balance=balance[unsupported],
        unsupported=unsupported,
        continuity=jumps[caps == 0],
        limited=sparse.csr_array(sparse.vstack([jumps[above], -jumps[below], tension])),
        limits=np.concatenate([upper[above], -lower[below], np.zeros(count)]),
    )


def widened(matrix: sparse.csr_array, columns: int) -> sparse.csr_array:
    """With so many more columns of zeros."""
    shape = (matrix.shape[0], matrix.shape[1] + columns)
    return sparse.csr_array((matrix.data, matrix.indices, matrix.indptr), shape=shape)


def _line_supports(plate: Plate, layout: Layout) -> tuple[NDArray[np.bool_], Array]:
    """For each edge, whether it is supported and the moment that its support takes."""
    supported = np.zeros(len(layout.edges), dtype=bool)
    caps = np.zeros(len(layout.edges))
    for line in plate.lines:
        name = f"the support from {line.start} to {line.end}"
        if not line.moment_cap >= 0:
            raise PlateError(f"{name} needs a moment cap of zero or more")
        edges = layout.edges_along(line.start, line.end)
        inside = plate.outline.intersection(shapely.LineString([line.start, line.end])).length
        if layout.lengths[edges].sum() < 0.99 * inside - 4 * _REACH:
            raise PlateError(f"the mesh does not follow {name}")
        supported |= edges
        caps[edges] = np.maximum(caps[edges], line.moment_cap)
    return supported, caps


def _product(a: Array, b: Array) -> Array:
    """The coefficients of (mx, my, mxy) in a . M . b."""
    ax, ay, bx, by = a[..., 0], a[..., 1], b[..., 0], b[..., 1]
    return np.stack([ax * bx, ay * by, ax * by + ay * bx], axis=-1)


def _operators(layout: Layout) -> tuple[sparse.csr_array, sparse.csr_array]:
    """The forces that the moments carry, and the jump in normal moment at 3 points per edge.

    On the outline the jump is the normal moment itself.
    """
    faces, edges = len(layout.areas), len(layout.edges)
    lengths = layout.lengths[layout.edge_of][..., None]
    tangents = layout.sides / lengths
    normals = np.stack([tangents[..., 1], -tangents[..., 0]], axis=-1)
    gradients = (-normals * lengths / (2 * layout.areas[:, None, None]))[:, _NEXT]
    forces = _Terms(faces + 2 * edges + len(layout.points), faces)
    jumps = _Terms(3 * edges, faces)
    for i, j in np.ndindex(3, 3):
        curvature = 2 * _product(gradients[:, i], gradients[:, j])
        forces.add(np.arange(faces), int(_PAIR[i, j]), -layout.areas[:, None] * curvature)
    for side in range(3):
        normal, tangent = normals[:, side], tangents[:, side]
        edge, forward = layout.edge_of[:, side], layout.forward[:, side]
        twist = _product(normal, tangent)
        facing = np.where(forward | layout.on_outline[edge], 1, -1)
        bending = facing[:, None] * _product(normal, normal)
        jumps.add(3 * edge + 2, 3 + side, bending)
        for corner, sign, end in ((side, 1, ~forward), ((side + 1) % 3, -1, forward)):
            jumps.add(3 * edge + end, corner, bending)
            forces.add(faces + 2 * edges + layout.triangles[:, corner], corner, sign * twist)
            for j in range(3):
                # Kirchhoff's shear at this end, times half the length of the side.
                slope = (gradients[:, j] * tangent).sum(axis=1, keepdims=True)
                shear = _product(normal, gradients[:, j]) + slope * twist
                forces.add(faces + 2 * edge + end, _PAIR[corner, j], lengths[:, side] * shear)
    return forces.matrix(), jumps.matrix()


class _Terms:
    """Sums a sparse matrix from terms that concern the same control point of every triangle."""

    def __init__(self, rows: int, faces: int) -> None:
        self.shape = (rows, 18 * faces)
        self.first = 18 * np.arange(faces)[:, None] + np.arange(3)
        self.terms: list[tuple[Indices, Indices, Array]] = []

    def add(self, rows: Indices, control: int, values: Array) -> None:
        self.terms.append((rows.repeat(3), (self.first + 3 * control).ravel(), values.ravel()))

    def matrix(self) -> sparse.csr_array:
        rows, columns, values = (np.concatenate(part) for part in zip(*self.terms, strict=True))
        matrix = sparse.csr_array((values, (rows, columns)), shape=self.shape)
        matrix.data[np.abs(matrix.data) < 1e-13] = 0
        matrix.eliminate_zeros()
        return matrix
