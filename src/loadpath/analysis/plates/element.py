"""The discrete Kirchhoff-Mindlin triangle (DKMT, Katili 1993), for a whole mesh at once.

A node has a deflection and two rotations, signed like the slopes dw/dx and dw/dy that they equal
in a thin plate. Each side adds a quadratic rotation, fixed by its equilibrium as a Timoshenko beam.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from loadpath.analysis.plates.mesh import Mesh
from loadpath.analysis.plates.noding import Floats, Indices

GAUSS = np.full((3, 3), 1 / 6) + np.eye(3) / 2
"""The area coordinates of three points of equal weight, exact for quadratics."""
NEXT = [1, 2, 0]
_SHEAR_CORRECTION = 5 / 6
_FORWARD = GAUSS[:, :, None] * np.eye(3)[NEXT]
_BACKWARD = GAUSS[:, NEXT, None] * np.eye(3)
"""By point, side and corner: one end's coordinate times the gradient of the other's."""


def rigidity(thickness: Floats | float, modulus: float, poisson: float) -> Floats:
    return np.asarray(modulus * thickness**3 / (12 * (1 - poisson**2)))


class Elements:
    """Three Gauss points are stacked as rows, so that a product sums over them."""

    def __init__(
        self,
        mesh: Mesh,
        thickness: Floats,
        modulus: float,
        poisson: float,
        scale: Floats | float = 1.0,
    ) -> None:
        """`scale` multiplies the terms of the (3, 3) law from curvatures to moments."""
        bending = rigidity(thickness, modulus, poisson)[:, None, None]
        self._shear = _SHEAR_CORRECTION * modulus / (2 * (1 + poisson)) * thickness[:, None, None]
        law = np.array([[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]])
        self._material, self._areas = bending * law * scale, mesh.areas[:, None, None]
        spans = mesh.corners[:, NEXT] - mesh.corners
        self._lengths = lengths = np.hypot(spans[..., 0], spans[..., 1])
        tangents = spans / lengths[..., None]
        self._gradients = gradients = spans[:, NEXT, ::-1] * [-1, 1] / (2 * self._areas)

        # Each side's gap is closed partly by bending and partly by shear.
        self._gaps = _gaps(tangents, lengths)
        self._bent = 1 / (1 + 12 * bending / self._shear / lengths[:, None] ** 2)
        bulges = self._at_gauss_points(_FORWARD + _BACKWARD) * (6 * self._bent[:, None])
        self._side_curvature = _curvature(tangents.mT[:, None], bulges)
        self._linear = np.zeros((len(spans), 3, 9))
        for axis, direction in enumerate(np.eye(2)):
            self._linear[..., 1 + axis :: 3] = _curvature(direction[:, None], gradients.mT)

    @cached_property
    def moments(self) -> Floats:
        """(m, 3, 3, 9): mx, my and mxy at each Gauss point, per unit displacement."""
        moments = (self._side_moments @ self._gaps).reshape(-1, 3, 3, 9)
        moments += (self._material @ self._linear)[:, None]
        return np.asarray(moments)

    @cached_property
    def shear_shapes(self) -> Floats:
        """(m, 3, 2, 3): at each Gauss point, the vector field that is 1 along one side only."""
        return self._at_gauss_points(_FORWARD - _BACKWARD) * self._lengths[:, None, None]

    @cached_property
    def side_forces(self) -> Floats:
        """(m, 3, 9): the forces that do work on the shear strain of each side."""
        sliding = self.shear_shapes.reshape(-1, 6, 3) * (1 - self._bent)
        sides = self._side_curvature.reshape(-1, 9, 3).mT @ self._side_moments
        sides += self._shear * (sliding.mT @ sliding)
        return np.asarray(self._areas * (sides / 3 @ self._gaps + self._mean.mT @ self._linear))

    @property
    def side_rotations(self) -> Floats:
        """(m, 3, 9): the mean of each side's quadratic rotation, per unit displacement."""
        return np.asarray(self._bent.mT * self._gaps)

    def stiffness(self) -> Floats:
        """(m, 9, 9)"""
        moments = self._areas * (self._material @ self._linear + self._mean @ self._gaps)
        strains = np.concatenate([self._linear, self._gaps], axis=1)
        return np.asarray(strains.mT @ np.concatenate([moments, self.side_forces], axis=1))

    @cached_property
    def _side_moments(self) -> Floats:
        """(m, 9, 3): per unit gap of each side."""
        return np.asarray(self._material[:, None] @ self._side_curvature).reshape(-1, 9, 3)

    @cached_property
    def _mean(self) -> Floats:
        """Of `_side_moments` over the element."""
        return np.asarray(sum(np.split(self._side_moments, 3, axis=1)) / 3)

    def _at_gauss_points(self, weights: Floats) -> Floats:
        """(m, 3, 2, 3): for each side, a sum of the gradients of the area coordinates."""
        summed = self._gradients.mT.reshape(-1, 3) @ weights.reshape(9, 3).T
        return np.asarray(summed.reshape(-1, 2, 3, 3).swapaxes(1, 2))


def _gaps(tangents: Floats, lengths: Floats) -> Floats:
    """(m, 3, 9): the mean shear strain that each side would have if rotations were linear."""
    gaps = np.zeros((len(lengths), 3, 3, 3))
    for side, end in enumerate(NEXT):
        gaps[:, side, side, 0], gaps[:, side, end, 0] = -1 / lengths[:, side], 1 / lengths[:, side]
        gaps[:, side, side, 1:] = gaps[:, side, end, 1:] = -tangents[:, side] / 2
    return gaps.reshape(-1, 3, 9)


def _curvature(direction: Floats, gradient: Floats) -> Floats:
    """Of a rotation in a fixed direction whose size has the given gradient. Both are columns."""
    x, y = -direction[..., 0, :], -direction[..., 1, :]
    dx, dy = gradient[..., 0, :], gradient[..., 1, :]
    return np.stack([x * dx, y * dy, x * dy + y * dx], axis=-2)


def beams(ends: Floats, bending: float, torsion: float) -> Floats:
    """(k, 6, 6): the stiffness of Euler-Bernoulli beams between (k, 2, 2) ends."""
    spans = ends[:, 1] - ends[:, 0]
    lengths = np.linalg.norm(spans, axis=1, keepdims=True)
    tangents = spans / lengths
    # The rotation of each end against the chord, and the twist.
    modes = np.zeros((len(ends), 3, 6))
    modes[:, :2, 0], modes[:, :2, 3] = 1 / lengths, -1 / lengths
    modes[:, 0, 1:3] = modes[:, 1, 4:] = tangents
    modes[:, 2, 1:3] = tangents[:, ::-1] * [-1, 1]
    modes[:, 2, 4:] = -modes[:, 2, 1:3]
    section = np.array(
        [[4 * bending, 2 * bending, 0], [2 * bending, 4 * bending, 0], [0, 0, torsion]]
    )
    return np.asarray(modes.mT @ section @ modes / lengths[:, :, None])


def assemble(freedoms: Indices, blocks: Floats, count: int) -> sparse.csr_array:
    width, places = freedoms.shape[1], freedoms.astype(np.int32)
    rows, columns = np.repeat(places, width).ravel(), np.tile(places, width).ravel()
    return sparse.csr_array((blocks.ravel(), (rows, columns)), shape=(count, count))
