"""The elastic forces in a shell on springs, with one factorisation for all load cases."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from loadpath.analysis.plates.element import NEXT
from loadpath.analysis.plates.model import factorise
from loadpath.analysis.plates.noding import Floats
from loadpath.analysis.plates.problem import PlateError
from loadpath.analysis.shells.elements import FacetElements
from loadpath.analysis.shells.mesh import ShellMesh

_MECHANISM = "The shell is a mechanism: its springs do not hold it."
_IMBALANCE = 1e-4


class Field:
    """One facet under every load case. Points are in its u and v."""

    def __init__(self, part: FacetElements, displacements: Floats) -> None:
        self._recovery = part.recovery
        local = np.einsum("fd,cnd->nfc", part.turn, displacements[:, part.nodes], optimize=True)
        self._moved = local[part.mesh.triangles]

    def forces(self, points: Floats) -> Floats:
        """(cases, k, 8): m_u, m_v, m_uv, v_u, v_v, n_u, n_v and n_uv.

        `points` is (k, 2), or (k, s, 2) for means over s samples. A positive moment stretches the
        face that the normal points to, the shears are its divergence, and tension is positive.
        """
        count, samples = len(points), points.shape[1] if points.ndim == 3 else 1
        sampler = self._recovery.sampler(*self._recovery.locate(points.reshape(-1, 2)))
        means = sparse.csr_array(
            (sampler.data / samples, sampler.indices, sampler.indptr[::samples]),
            shape=(count, sampler.shape[1]),
        )
        values = np.asarray(means @ self._sums).reshape(count, 8, self._moved.shape[-1])
        return np.asarray(values.transpose(2, 0, 1))

    def deflection(self, points: Floats) -> Floats:
        """(cases, k), along the normal."""
        owners, shares = self._recovery.locate(points)
        corners, moved = self._recovery.mesh.corners[owners], self._moved[owners]
        slopes, spans = moved[:, :, 1:3], corners[:, NEXT] - corners
        sag = ((slopes - slopes[:, NEXT]) * spans[..., None]).sum(axis=2) / 2
        return np.asarray(
            np.einsum("kn,knc->ck", shares, moved[:, :, 0] + shares[:, NEXT, None] * sag)
        )

    @cached_property
    def _sums(self) -> Floats:
        return self._recovery.sums(self._moved.reshape(len(self._moved), 18, -1))


@dataclass(frozen=True, eq=False)
class Solution:
    _parts: tuple[FacetElements, ...]
    displacements: Floats
    """(cases, n, 6): along and about x, y and z."""

    def field(self, facet: int) -> Field:
        return Field(self._parts[facet], self.displacements)


class Shell:
    def __init__(self, mesh: ShellMesh, modulus: float, poisson: float, springs: Floats) -> None:
        """`springs` is (n, 6): each node's stiffness to the ground, along and about x, y and z."""
        self._springs = springs
        self._parts = tuple(
            FacetElements(
                facet, mesh.meshes[i], mesh.nodes[i], mesh.joined_edges(i), modulus, poisson
            )
            for i, facet in enumerate(mesh.facets)
        )
        matrix = sparse.csr_array(sparse.diags_array(springs.ravel()))
        for part in self._parts:
            matrix = matrix + part.stiffness(springs.size)
        self._factors = factorise(matrix, _MECHANISM)

    def solve(self, loads: Floats) -> Solution:
        """From (cases, n, 6) forces and moments at the nodes."""
        moved = self._factors.solve(loads.reshape(len(loads), -1).T).T.reshape(loads.shape)
        lost = np.abs((loads - self._springs * moved)[..., :3].sum(axis=1)).max(axis=1)
        if not (lost <= _IMBALANCE * np.abs(loads).sum(axis=(1, 2))).all():
            raise PlateError(_MECHANISM)
        return Solution(self._parts, moved)
