"""Smooth fields from the values at Gauss points, by fitting a quadratic around each node."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from loadpath.analysis.plates.element import GAUSS, NEXT, Elements, assemble
from loadpath.analysis.plates.mesh import Mesh
from loadpath.analysis.plates.noding import Floats, Indices

_CORRECTIONS = 2
_DAMPING = np.diag([0, 1e-4, 1e-4, 1e-3, 5e-4, 1e-3])
"""Holds back the terms that a small or narrow patch cannot determine, alike in all directions."""


@dataclass(frozen=True, eq=False)
class Patches:
    """A node has one patch on each side of the barriers that run through it."""

    of_corner: Indices
    """(m, 3)"""
    centres: Floats
    radii: Floats
    sums: sparse.csr_array
    """From values at Gauss points to the right-hand sides of the normal equations."""
    inverses: Floats

    def fit(self, values: Floats) -> Floats:
        """(patches, 6, f) coefficients from (m, 3, f) values."""
        count = values.shape[-1]
        sums = (self.sums @ values.reshape(-1, count)).reshape(6, -1, count)
        return np.asarray(self.inverses @ sums.swapaxes(0, 1))

    def evaluate(self, fitted: Floats, owners: Indices, shares: Floats, points: Floats) -> Floats:
        """Blends the fits of each point's three corners."""
        patches = self.of_corner[owners]
        offsets = (points[:, None] - self.centres[patches]) / self.radii[patches, None]
        terms = _terms(offsets[..., 0], offsets[..., 1]) * shares
        return np.asarray(np.einsum("tkc,kctf->kf", terms, fitted[patches]))


class ShearField:
    """The shear forces that do the same work as the elements' side forces, so balance the load.

    An element's own shear strain misses the share of twisting: up to 30% along a support.
    """

    def __init__(self, mesh: Mesh, elements: Elements, supported: list[Indices]) -> None:
        self._mesh = mesh
        signs = np.sign(mesh.triangles[:, NEXT] - mesh.triangles)
        self._shapes = elements.shear_shapes * signs[:, None, None]
        self._forces = elements.side_forces * signs[..., None]
        self._free = np.ones(len(mesh.edges), dtype=bool)
        for edges in supported:
            self._free[edges] = False
        blocks = (self._shapes.mT @ self._shapes).mean(axis=1) * mesh.areas[:, None, None]
        kept = np.flatnonzero(self._free)
        overlaps = assemble(mesh.sides, blocks, len(mesh.edges))[kept][:, kept]
        self._factors = splu(sparse.csc_array(overlaps))

    def fit(self, displacements: Floats, patches: Patches) -> Floats:
        """The patches' coefficients from the (m, 9) displacements of the elements."""
        stepped = self._from_side_forces(np.einsum("msd,md->ms", self._forces, displacements))
        fitted = patches.fit(stepped)
        # A fit through steps is too flat, so too low at a support. Add back what stepping loses.
        mesh = self._mesh
        owners = np.repeat(np.arange(len(mesh.triangles)), 3)
        shares = np.tile(GAUSS, (len(mesh.triangles), 1))
        points = (GAUSS @ mesh.corners).reshape(-1, 2)
        for _ in range(_CORRECTIONS):
            smooth = patches.evaluate(fitted, owners, shares, points).reshape(-1, 3, 2)
            forces = np.einsum("mgxs,mgx->ms", self._shapes, smooth) * mesh.areas[:, None] / 3
            fitted = patches.fit(stepped + smooth - self._from_side_forces(forces))
        return fitted

    def _from_side_forces(self, forces: Floats) -> Floats:
        totals = np.bincount(self._mesh.sides.ravel(), forces.ravel()).astype(float)
        along = np.zeros(len(totals))
        along[self._free] = self._factors.solve(totals[self._free])
        return np.asarray(np.einsum("mgxs,ms->mgx", self._shapes, along[self._mesh.sides]))


def patches(mesh: Mesh, barriers: Indices) -> Patches:
    """Two rings of triangles around each node, which never reach across a barrier edge."""
    of_corner = mesh.sectors(barriers)
    nodes = np.empty(of_corner.max() + 1, dtype=np.intp)
    nodes[of_corner] = mesh.triangles
    corners = np.arange(of_corner.size)
    ring = sparse.csr_array((np.ones(corners.size), (of_corner.ravel(), corners // 3)))
    # Growing through a node on a barrier would lead around the end of a wall.
    open_ring = ring[np.flatnonzero(~np.isin(nodes, mesh.edges[barriers]))]
    members = sparse.csr_array(ring + ring @ open_ring.T @ open_ring)
    starts = 3 * members.indptr.astype(np.intp)
    samples = (3 * members.indices[:, None] + np.arange(3)).ravel()
    patch = np.repeat(np.arange(len(nodes)), np.diff(starts))
    centres = mesh.points[nodes]
    x, y = (GAUSS @ mesh.corners).reshape(-1, 2).T[:, samples] - centres.T[:, patch]
    areas = mesh.areas[samples // 3]
    areas /= np.bincount(patch, areas)[patch]
    radii = np.sqrt(np.bincount(patch, areas * (x * x + y * y)))
    terms = _terms(x / radii[patch], y / radii[patch])
    weighted = terms * areas
    normal = np.empty((len(nodes), 6, 6))
    for row, column in zip(*np.triu_indices(6), strict=True):
        total = np.add.reduceat(weighted[row] * terms[column], starts[:-1])
        normal[:, row, column] = normal[:, column, row] = total
    rows = np.append(starts[:-1] + len(samples) * np.arange(6)[:, None], weighted.size)
    sums = sparse.csr_array((weighted.ravel(), np.tile(samples, 6), rows))
    return Patches(of_corner, centres, radii, sums, np.linalg.inv(normal + _DAMPING).astype(float))


def _terms(x: Floats, y: Floats) -> Floats:
    return np.stack([np.ones_like(x), x, y, x * x, x * y, y * y])
