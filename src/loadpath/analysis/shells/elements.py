"""The elements of one facet: a plate and a membrane on the same triangles."""

from functools import cached_property

import numpy as np
from scipy import sparse

from loadpath.analysis.plates.element import GAUSS, NEXT, Elements, assemble
from loadpath.analysis.plates.mesh import Mesh
from loadpath.analysis.plates.noding import Floats, Indices
from loadpath.analysis.shells.facet import UNCRACKED, Facet, Factors
from loadpath.analysis.shells.membrane import DRILLING, membranes
from loadpath.analysis.shells.recovery import BENDING, STRETCHING, Recovery

_RISE = np.eye(3)[NEXT] - np.eye(3)
"""By side and corner: the value at the side's end less that at its start."""


class FacetElements:
    """Matrices act on the 18 displacements of a triangle's corners, along and about x, y and z."""

    def __init__(
        self,
        facet: Facet,
        mesh: Mesh,
        nodes: Indices,
        seams: Indices,
        modulus: float,
        poisson: float,
        factors: Factors = UNCRACKED,
    ) -> None:
        """`nodes` numbers the mesh's points. `seams` are the edges along which it is joined."""
        self.mesh, self.nodes, self._seams = mesh, nodes, seams
        thickness = facet.thickness_at(mesh.corners.mean(axis=1))
        # Shear follows the stiffer direction, which keeps the element's balance of the two.
        most = max(factors.bending)
        bending, stretching = (
            np.sqrt(np.outer(each, each)) for each in (factors.bending, factors.membrane)
        )
        self._bending = Elements(mesh, thickness, modulus * most, poisson, bending / most)
        self._membrane = membranes(mesh, thickness, modulus, poisson, stretching)
        beside = np.empty(len(mesh.edges))
        beside[mesh.sides] = thickness[:, None]
        self._steps = mesh.sides[beside[mesh.sides] != thickness[:, None]]
        u, v, n = facet.axes
        self.turn = np.zeros((6, 6))
        self.turn[[0, 3, 4], :3], self.turn[[1, 2, 5], 3:] = (n, u, v), (-v, u, n)
        self._turns = np.kron(np.eye(3), self.turn)

    @cached_property
    def freedoms(self) -> Indices:
        """(m, 18)"""
        return (6 * self.nodes[self.mesh.triangles][..., None] + np.arange(6)).reshape(-1, 18)

    def stiffness(self, count: int) -> sparse.csr_array:
        turn = self._turns
        blocks = turn[BENDING].T @ self._bending.stiffness() @ turn[BENDING]
        blocks += turn[STRETCHING].T @ self._membrane.stiffness @ turn[STRETCHING]
        return assemble(self.freedoms, blocks, count)

    @cached_property
    def recovery(self) -> Recovery:
        return Recovery(self.mesh, self._bending, self._membrane, self._seams, self._steps)

    def shapes(self, owners: Indices, shares: Floats) -> Floats:
        """(k, 6, 18): the motion of points, given by their triangles and area coordinates.

        The sides bulge as the elements assume, so a uniform stress gives their own nodal forces.
        """
        spans, bulges = self._spans[owners], shares * shares[:, NEXT]
        tangents = spans / np.linalg.norm(spans, axis=2, keepdims=True)
        outwards = spans[..., ::-1] * [1, -1]
        shapes = (shares[:, None, :, None] * np.eye(6)[:, None]).reshape(-1, 6, 18)
        shapes[:, :1] += bulges[:, None] @ self._sags(owners)
        turning = (6 * bulges[..., None] * tangents).mT
        shapes[:, 1:3, BENDING] += turning @ self._bending.side_rotations[owners]
        shapes[:, 3:5, 5::6] += DRILLING / 2 * (bulges[..., None] * outwards).mT @ _RISE
        return np.asarray(self.turn.T @ shapes @ self._turns)

    def gradients(self) -> Floats:
        """(m, 5, 2, 18), along u and v: of w at the three Gauss points, then of u and of v."""
        linear = (self._spans[:, NEXT, ::-1] * [-1, 1] / (2 * self.mesh.areas[:, None, None])).mT
        gradients = np.zeros((len(linear), 5, 2, 18))
        for place, freedom in enumerate((0, 0, 0, 3, 4)):
            gradients[:, place, :, freedom::6] = linear
        bulges = GAUSS[:, None] * linear[:, None, :, NEXT] + GAUSS[:, None, NEXT] * linear[:, None]
        gradients[:, :3] += bulges @ self._sags(np.arange(len(linear)))[:, None]
        return np.asarray(gradients @ self._turns)

    def membrane_forces(self, moved: Floats) -> Floats:
        """(m, 3): each element's mean n_u, n_v and n_uv, from the displacements of all nodes."""
        local = moved[self.freedoms] @ self._turns[STRETCHING].T
        return np.asarray(np.einsum("mgfd,md->mf", self._membrane.forces, local) / 3)

    @cached_property
    def _spans(self) -> Floats:
        return self.mesh.corners[:, NEXT] - self.mesh.corners

    def _sags(self, owners: Indices) -> Floats:
        """(k, 3, 18): four times the deflection of each side's middle from its chord."""
        sags = np.zeros((len(owners), 3, 3, 6))
        sags[..., 1:3] = -_RISE[..., None] * self._spans[owners, :, None] / 2
        return sags.reshape(-1, 3, 18)
