"""The optimal membrane triangle with drilling freedoms (Felippa 2003), for a whole mesh at once.

A node has two displacements in the plane and a rotation about the normal.
"""

from dataclasses import dataclass

import numpy as np

from loadpath.analysis.plates.element import GAUSS, NEXT
from loadpath.analysis.plates.mesh import Mesh
from loadpath.analysis.plates.noding import Floats

_PREVIOUS = [2, 0, 1]
DRILLING = 1.5
_PATTERN = np.array([[1, 2, 1], [0, 1, -1], [-1, -1, -2]])
"""At the first corner: the strain along each side, per excess rotation of each corner."""
_PATTERNS = np.array([np.roll(_PATTERN, (corner, corner), axis=(0, 1)) for corner in range(3)])
_RECOVERY = 1.5
"""The weight of the higher-order strains in the forces that are reported."""


@dataclass(frozen=True, eq=False)
class Membranes:
    stiffness: Floats
    """(m, 9, 9)"""
    forces: Floats
    """(m, 3, 3, 9): nx, ny and nxy at each Gauss point, per unit displacement."""


def membranes(
    mesh: Mesh, thickness: Floats, modulus: float, poisson: float, scale: Floats
) -> Membranes:
    """`scale` multiplies the terms of the (3, 3) law from strains to forces."""
    material = np.array([[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]])
    rigidity = (modulus * thickness / (1 - poisson**2))[:, None, None] * material * scale
    spans = mesh.corners[:, NEXT] - mesh.corners
    mean, higher = _mean_strains(spans, mesh.areas), _higher_strains(spans, mesh.areas)
    weight = 2.25 * max((1 - 4 * poisson**2) / 2, 0.01)
    energy = mean.mT @ rigidity @ mean
    energy += weight * (higher.mT @ rigidity[:, None] @ higher).mean(axis=1)
    forces = rigidity[:, None] @ (mean[:, None] + _RECOVERY * higher)
    return Membranes(energy * mesh.areas[:, None, None], forces)


def _mean_strains(spans: Floats, areas: Floats) -> Floats:
    """(m, 3, 9). The difference of its ends' rotations makes a side bulge."""
    x, y = spans[..., 0], spans[..., 1]
    strains = np.zeros((len(spans), 3, 3, 3))
    strains[:, 0, :, 0] = strains[:, 2, :, 1] = -y[:, NEXT]
    strains[:, 1, :, 1] = strains[:, 2, :, 0] = x[:, NEXT]
    bulges = DRILLING / 6 * np.stack([y * y, x * x, -2 * x * y], axis=1)
    strains[..., 2] = bulges[..., _PREVIOUS] - bulges
    return np.asarray(strains.reshape(-1, 3, 9) / (2 * areas[:, None, None]))


def _higher_strains(spans: Floats, areas: Floats) -> Floats:
    """(m, 3, 3, 9): at each Gauss point, from the corners' rotations beyond the element's own."""
    excess = np.zeros((len(spans), 3, 3, 3))
    excess[..., :2] = spans[:, None, NEXT] / (4 * areas[:, None, None, None])
    excess[..., 2] = np.eye(3)
    x, y = spans[..., 0], spans[..., 1]
    from_sides = np.linalg.inv(np.stack([x * x, y * y, x * y], axis=2))
    along_sides = np.einsum("gc,csr->gsr", GAUSS, _PATTERNS) * 2 / 3 * areas[:, None, None, None]
    return np.asarray(from_sides[:, None] @ along_sides @ excess.reshape(-1, 1, 3, 9))
