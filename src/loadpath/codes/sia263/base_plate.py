"""The elastic moment and deflection of a square plate without ribs, under a solid round column."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

NARROWEST_COLUMN = 0.1
"""Of the plate's side. The series is too short for a more concentrated load."""
_TERMS = 20
_RINGS, _SPOKES = 40, 80


@dataclass(frozen=True)
class UnitResponse:
    moment: float
    """The largest; without ribs it is at the centre."""
    deflection: float
    """Of a corner against the column's face, times the plate's bending stiffness."""


def under_unit_force(*, side: float, diameter: float, poisson: float) -> UnitResponse:
    """A thin plate with free edges and a uniform counter-pressure, by the Ritz method.

    The deflection is a sum of products of even Legendre polynomials on the square [-1, 1].
    """
    if not NARROWEST_COLUMN * side <= diameter <= side:
        raise ValueError("the column must be between a tenth of the plate and the whole plate wide")
    basis = np.eye(2 * _TERMS - 1)[:, ::2]
    derivatives = [legendre.legder(basis, order) for order in range(3)]
    nodes, weights = legendre.leggauss(2 * _TERMS)
    w, slope, bend = (legendre.legval(nodes, each) * np.sqrt(weights) for each in derivatives)
    stiffness = (
        np.kron(bend @ bend.T, w @ w.T)
        + np.kron(w @ w.T, bend @ bend.T)
        + poisson * (np.kron(bend @ w.T, w @ bend.T) + np.kron(w @ bend.T, bend @ w.T))
        + 2 * (1 - poisson) * np.kron(slope @ slope.T, slope @ slope.T)
    )
    nodes, weights = legendre.leggauss(_RINGS)
    radii, angles = (nodes + 1) / 2, np.arange(_SPOKES) * 2 * np.pi / _SPOKES
    x, y = (np.outer(radii, part(angles)).ravel() * diameter / side for part in (np.cos, np.sin))
    shares = np.repeat(radii * weights / _SPOKES, _SPOKES)
    load = ((legendre.legval(x, basis) * shares) @ legendre.legval(y, basis).T).ravel()
    # The counter-pressure does work on the constant term alone, which is a rigid movement.
    amplitudes = np.linalg.solve(stiffness[1:, 1:], load[1:])
    at_centre = np.kron(legendre.legval(0.0, derivatives[2]), legendre.legval(0.0, basis))
    face, corner = (legendre.legval(at, basis) for at in (diameter / side / np.sqrt(2), 1.0))
    drop = np.kron(face, face) - np.kron(corner, corner)
    return UnitResponse(
        float(-(1 + poisson) * at_centre[1:] @ amplitudes),
        float(drop[1:] @ amplitudes * side**2 / 4),
    )
