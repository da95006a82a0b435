"""The stiffness of a cross-section, about its principal axes."""

import math
from dataclasses import dataclass

import numpy as np
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from loadpath.analysis.assembly.problem import Section
from loadpath.analysis.polygons import sides_of
from loadpath.geometry.plan import Array, polygons
from loadpath.model.steel_sections import Shape, SteelSection

_SHEAR_SHARE = 5 / 6


@dataclass(frozen=True, eq=False)
class Principal:
    section: Section
    depth: Array
    """The section's z, in the plane of its outline."""


def of_outline(cut: BaseGeometry) -> Principal:
    """Of a solid section, or one with holes."""
    torsion = sum(
        _torsion(Polygon(part.exterior)) - sum(_torsion(Polygon(h)) for h in part.interiors)
        for part in polygons(cut, 0.0)
    )
    shear = _SHEAR_SHARE * cut.area
    return _principal(_inertias(cut), cut.area, torsion, shear, shear)


def of_steel(steel: SteelSection, count: int) -> Principal:
    """`count` equal ones lie side by side, and bend each by itself."""
    if steel.shape is Shape.OTHER:
        torsion, shears = of_outline(steel.outline).section.torsion, (math.inf, math.inf)
    else:
        torsion, shears = steel.i_t, (count * steel.a_v_across, count * steel.a_v)
    return _principal(count * steel.inertias, count * steel.area, count * torsion, *shears)


def _principal(
    inertias: Array, area: float, torsion: float, shear_y: float, shear_z: float
) -> Principal:
    depth = np.array([0.0, 1.0])
    if abs(inertias[0, 1]) > 1e-4 * np.trace(inertias):
        depth = max(np.linalg.eigh(inertias)[1].T, key=lambda each: abs(each[1]))
    about_y = float(depth @ inertias @ depth)
    about_z = float(np.trace(inertias)) - about_y
    return Principal(Section(area, about_y, about_z, torsion, shear_y, shear_z), depth)


def _inertias(cut: BaseGeometry) -> Array:
    a, b = sides_of(cut)  # type: ignore[arg-type]
    twice_areas = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
    return np.asarray(sum((p.T * twice_areas) @ p for p in (a, b, a + b)) / 24)


def _torsion(solid: Polygon) -> float:
    """Saint-Venant's estimate for a compact section, and no more than that of thin plates."""
    compact = solid.area**4 / (40 * np.trace(_inertias(solid)))
    return float(min(compact, 4 * solid.area**3 / solid.length**2))
