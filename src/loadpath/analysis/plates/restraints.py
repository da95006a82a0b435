"""What line supports do to a mesh: the motions they prevent and the moments they take."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import linalg, sparse

from loadpath.analysis.plates.mesh import Mesh
from loadpath.analysis.plates.noding import SNAP, Floats, Indices
from loadpath.analysis.plates.problem import Plate, PlateError

_OBTUSE = np.radians(100)
_CORNER = np.radians(35)
"""Supports that meet at a smaller angle are one curved support."""


@dataclass(frozen=True, eq=False)
class Springs:
    """One against turning at each node of each support that takes a moment."""

    nodes: Indices
    normals: Floats
    """Towards the span, so that a hogging moment is positive."""
    lengths: Floats
    stiffness: Floats
    lower: Floats
    upper: Floats

    def rotations(self, node_count: int) -> sparse.csr_array:
        """From the mesh's displacements to the rotation of each spring."""
        rows = np.repeat(np.arange(len(self.nodes)), 2)
        columns = (3 * self.nodes[:, None] + np.array([1, 2])).ravel()
        shape = (len(self.nodes), 3 * node_count)
        return sparse.csr_array((self.normals.ravel(), (rows, columns)), shape=shape)


def tributary_lengths(mesh: Mesh, edges: Indices) -> Floats:
    """The length of these edges that belongs to each node of the mesh."""
    ends = mesh.edges[edges]
    lengths = np.linalg.norm(mesh.points[ends[:, 1]] - mesh.points[ends[:, 0]], axis=1)
    return np.bincount(ends.ravel(), np.repeat(lengths / 2, 2), len(mesh.points)).astype(float)


def free_motions(
    plate: Plate, mesh: Mesh, lengths: Floats, edges: list[Indices]
) -> sparse.csr_array:
    """A column for each displacement that the supports, with their tributary `lengths`, allow.

    A supported node turns only about its line, or not at all in a corner. On a curve it turns
    about the mean tangent: holding both tangents would clamp a polygon that stands for a circle.
    """
    spans = np.array([np.subtract(line.end, line.start) for line in plate.lines]).reshape(-1, 2)
    # Doubling the angle makes a line's two directions the same.
    doubled = np.exp(2j * np.arctan2(spans[:, 1], spans[:, 0]))
    meeting = (lengths > 0).sum(axis=0)
    mean = doubled @ (lengths > 0) / np.maximum(meeting, 1)
    loose = _singular(mesh, np.unique(np.concatenate([np.empty(0, np.intp), *edges])))
    hinged = np.flatnonzero((abs(mean) > np.cos(_CORNER)) & ~loose)
    angle = np.angle(mean[hinged]) / 2
    kept = np.flatnonzero(np.column_stack([meeting == 0, *[(meeting == 0) | loose] * 2]))
    turning = len(kept) + np.arange(len(hinged))
    rows = np.concatenate([kept, 3 * hinged + 1, 3 * hinged + 2])
    columns = np.concatenate([np.arange(len(kept)), turning, turning])
    values = np.concatenate([np.ones(len(kept)), -np.sin(angle), np.cos(angle)])
    shape = (3 * len(mesh.points), len(kept) + len(hinged))
    return sparse.csr_array((values, (rows, columns)), shape=shape)


def _singular(mesh: Mesh, supported: Indices) -> NDArray[np.bool_]:
    """The nodes at wall ends and at obtuse or re-entrant corners of the supports.

    The slope falls to zero there within much less than an element. Holding it at the node
    stiffens an L-shaped slab by 10%, so the node is left to turn.
    """
    ahead, behind = (np.roll(mesh.corners, k, axis=1) - mesh.corners for k in (-1, 1))
    angles = np.arctan2(2 * mesh.areas[:, None], (ahead * behind).sum(axis=2))
    sectors = mesh.sectors(supported)
    opening = np.bincount(sectors.ravel(), angles.ravel())[sectors]
    meeting = np.bincount(mesh.edges[supported].ravel(), minlength=len(mesh.points))[mesh.triangles]
    straight = (meeting > 1) & (abs(opening - np.pi) < _CORNER)
    found = mesh.triangles[(meeting > 0) & (opening > _OBTUSE) & ~straight]
    return np.isin(np.arange(len(mesh.points)), found)


def springs(plate: Plate, mesh: Mesh, lengths: Floats) -> Springs:
    """A support with a span on both sides is capped in both senses, as either may hog."""
    table = np.array(
        [(*line.start, *line.end, line.stiffness, line.moment_cap) for line in plate.lines], float
    ).reshape(-1, 6)
    owner, nodes = np.nonzero((lengths > 0) & (table[:, 4:5] > 0) & (table[:, 5:] > 0))
    normals = (table[owner, 2:4] - table[owner, :2])[:, ::-1] * [-1, 1]
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    side = np.zeros(len(nodes))
    # The far probe sees past the stub of plate that is left outside the axis of an outer wall.
    reach = plate.outline.buffer(SNAP)
    for distance in (4 * SNAP, 2 * plate.thickness):
        for sign in (1, -1):
            probes = mesh.points[nodes] + sign * distance * normals
            side += sign * shapely.contains_xy(reach, *probes.T)
    normals[side < 0] *= -1
    length = lengths[owner, nodes]
    cap = table[owner, 5] * length
    return Springs(nodes, normals, length, table[owner, 4] * length, np.where(side, 0, -cap), cap)


def capped_moments(flexibility: Floats, rotations: Floats, lower: Floats, upper: Floats) -> Floats:
    """The moments within bounds that minimise complementary energy.

    Block principal pivoting (Júdice and Pires), which falls back on single pivots so as to end.
    """
    state = np.zeros(len(rotations), dtype=int)
    fewest, patience = len(state) + 1, 0
    for _ in range(100 + 20 * len(state)):
        free = state == 0
        moments = np.where(free, 0, np.where(state > 0, upper, lower))
        if free.any():
            factor = linalg.cho_factor(flexibility[np.ix_(free, free)])
            moments[free] = linalg.cho_solve(factor, (rotations - flexibility @ moments)[free])
        slip = (rotations - flexibility @ moments) / flexibility.diagonal()
        rounding = 1e-11 * abs(rotations / flexibility.diagonal()).max(initial=0)
        wanted = np.where(state * slip < -rounding, 0, state)
        wanted[moments > upper + rounding] = 1
        wanted[moments < lower - rounding] = -1
        wrong = np.flatnonzero(wanted != state)
        if not len(wrong):
            return moments
        patience = 10 if len(wrong) < fewest else patience - 1
        fewest = min(fewest, len(wrong))
        changed = wrong if patience > 0 else wrong[-1:]
        state[changed] = wanted[changed]
    raise PlateError("The moments at the plate's supports do not settle.")
