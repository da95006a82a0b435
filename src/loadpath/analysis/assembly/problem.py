"""Parts, joints and loads, in kN and m. Importing this does not load scipy.

Six values are always three along and three about a set of axes: x, y and z unless others are named.
"""

from dataclasses import dataclass
from math import inf

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from loadpath.analysis.shells.facet import UNCRACKED, Facet, Factors, Floats

Vector = tuple[float, float, float] | Floats
Six = tuple[float, float, float, float, float, float]

CAST: Six = (inf, inf, inf, inf, inf, inf)
HINGED: Six = (inf, inf, inf, 0.0, inf, inf)
"""About the place's u."""
PINNED: Six = (inf, inf, inf, 0.0, 0.0, 0.0)
"""A ball at a point, and a knife edge along a line. With `bearing`, it can lift."""


class AssemblyError(ValueError):
    """The input is wrong, or the numbers cannot be trusted. A mechanism is no such error."""

    def __init__(self, message: str, part: str | None = None) -> None:
        super().__init__(message)
        self.part = part
        """The name of the part at fault, if there is one."""


def axes_of(along: Vector, up: Vector) -> Floats:
    """(3, 3): unit vectors, the first `along` and the third as near to `up` as it can be."""
    across = np.cross(up, along)
    if not np.linalg.norm(across) > 1e-6 * np.linalg.norm(along) * np.linalg.norm(up):
        raise AssemblyError("Axes need two directions that are not zero and not parallel.")
    axes = np.array([along, across, np.cross(along, across)], dtype=float)
    return np.asarray(axes / np.linalg.norm(axes, axis=1, keepdims=True))


@dataclass(frozen=True)
class Section:
    """About its principal axes. The shear centre is taken at the centroid."""

    area: float
    inertia_y: float
    """Against bending that deflects the bar along its z."""
    inertia_z: float
    torsion: float
    shear_area_y: float = inf
    shear_area_z: float = inf


@dataclass(frozen=True, eq=False)
class Bar:
    """Straight and prismatic. Its releases and rigid end offsets are made by its joints."""

    name: str
    start: Vector
    end: Vector
    section: Section
    modulus: float
    shear_modulus: float
    up: Vector = (0.0, 0.0, 1.0)
    """Towards the section's z. Its x runs from start to end."""
    size: float = 0.5
    """Of the elements."""
    group: int = 0
    """Its substructure. Number them in the order in which they adjoin, from the ground up."""

    @property
    def origin(self) -> Floats:
        return np.asarray(self.start, dtype=float)

    @property
    def span(self) -> Floats:
        return np.asarray(self.end - self.origin)


@dataclass(frozen=True, eq=False)
class Panel:
    name: str
    facet: Facet
    modulus: float
    poisson: float = 0.2
    factors: Factors = UNCRACKED
    lines: tuple[LineString, ...] = ()
    """In u and v, where it is joined: the mesh follows them, and forces may jump across them."""
    peaks: tuple[BaseGeometry, ...] = ()
    """In u and v: the mesh is finer around them."""
    size: float = 0.5
    group: int = 0

    @property
    def origin(self) -> Floats:
        return self.facet.origin


Part = Bar | Panel


@dataclass(frozen=True, eq=False)
class Place:
    """Where two parts touch. Rigid arms reach it from the nearest points of both."""

    origin: Floats
    axes: Floats
    """(3, 3): u, in which the joint runs, v, and n = u x v."""
    shape: BaseGeometry
    """In u and v: a point, a line along u, or a patch."""

    @staticmethod
    def point(at: Vector, along: Vector = (1, 0, 0), normal: Vector = (0, 0, 1)) -> "Place":
        return Place(np.asarray(at, dtype=float), axes_of(along, normal), shapely.Point(0, 0))

    @staticmethod
    def line(start: Vector, end: Vector, normal: Vector = (0, 0, 1), width: float = 0) -> "Place":
        span = np.subtract(end, start, dtype=float)
        length = float(np.linalg.norm(span))
        strip = shapely.box(0, -width / 2, length, width / 2)
        shape = strip if width else LineString([(0, 0), (length, 0)])
        return Place(np.asarray(start, dtype=float), axes_of(span, normal), shape)

    def world(self, points: Floats) -> Floats:
        return np.asarray(self.origin + points @ self.axes[:2])


@dataclass(frozen=True, eq=False)
class Joint:
    first: Part
    second: Part | None
    """None is the ground."""
    place: Place
    stiffness: Six = CAST
    """In the place's axes, per unit of its length or area. Zero releases, and inf ties.

    With no inf it is a bed of springs, such as soil or mortar, which also acts across its width.
    """
    bearing: bool = False
    """It takes no tension along n, which points from the second part into the first."""

    @property
    def parts(self) -> tuple[Part, ...]:
        return (self.first,) if self.second is None else (self.first, self.second)


@dataclass(frozen=True, eq=False)
class PointLoad:
    """One or, with (k, 3) arrays, many. Any load off its part reaches it by a rigid arm."""

    part: Part
    at: Vector
    force: Vector
    moment: Vector = (0.0, 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class LineLoad:
    part: Part
    start: Vector
    end: Vector
    force: Vector
    """Per metre of the line."""
    end_force: Vector | None = None
    """If it varies linearly."""


@dataclass(frozen=True, eq=False)
class AreaLoad:
    part: Panel
    force: Vector
    """Per square metre of the panel, at its origin."""
    shape: Polygon | None = None
    """In u and v; None is the whole panel. It acts only where it overlaps the panel."""
    gradient: tuple[Vector, Vector] = ((0.0, 0.0, 0.0), (0.0, 0.0, 0.0))
    """The force's rise per metre along u and along v, as of earth or water."""


Load = PointLoad | LineLoad | AreaLoad
