"""The loads on what people walk on and snow falls on. A floor of several bodies gets them once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from loadpath.geometry.extents import Extents
from loadpath.geometry.plan import Array
from loadpath.geometry.solid import Solid
from loadpath.loads.parcels import CASES, FINISHES, SNOW, by_case
from loadpath.model.bars import Mask
from loadpath.model.elements import Element, Role
from loadpath.project.schema import Settings
from loadpath.supports.decking import BUILD_UP, HEADROOM, shares_a_floor

DEFAULT_CATEGORY = "A"


@dataclass(frozen=True)
class Intensities:
    unit_weights: Mapping[str, float]
    imposed: Mapping[str, float]
    """By category."""
    on_stairs: float
    """The least default on flights and landings."""
    snow: float | None = None
    """On the floors that have none above them."""


def category_in(given: Settings) -> str:
    return given.category or DEFAULT_CATEGORY


def is_of_a_stair(element: Element, role: Role | None) -> bool:
    return role is Role.STAIR or element.predefined_type == "LANDING"


def imposed_for(given: Settings, is_stair: bool, intensities: Intensities) -> float:
    if given.imposed_kN_m2 is not None:
        return given.imposed_kN_m2
    return max(intensities.imposed[category_in(given)], intensities.on_stairs * is_stair)


def has_area_loads(given: Settings) -> bool:
    return any((given.imposed_kN_m2, given.finishes_kN_m2, given.snow_kN_m2))


@dataclass(frozen=True, eq=False)
class Surface:
    """Its loads are per area in plan."""

    solid: Solid
    given: Settings
    imposed: float
    """As given, or else the default."""
    finishes: float
    """As given."""
    build_up: float = 0.0
    """What it has, or is, of modelled finishes: that for which a given value stands."""
    is_floor: bool = True
    """If not, it takes only the loads that are given for it."""


class Added(NamedTuple):
    """What a surface adds, at each point, to the floor that it is part of."""

    loads: Array
    """By case."""
    replaced: Array
    """How much of its own weight the finishes that are given for that floor stand for."""
    is_alone: Mask
    """Where it is the floor itself."""
    outweighs: tuple[float, float] | None
    """The floor's modelled and given finishes, if with this surface the first are heavier."""


class Surfaces:
    """The slabs, and then each other surface as it is added."""

    def __init__(self, slabs: Sequence[Surface], snow: float | None) -> None:
        self._slabs, self._snow = slabs, snow or 0.0
        self._extents = Extents.of([each.solid for each in slabs])
        self._others: list[Surface] = []
        self._boxes = np.empty((0, 2, 3))

    def snow_at(self, surface: Surface, points: Array) -> Array:
        """As given for it, or else the site's where no slab is above."""
        if surface.given.snow_kN_m2 is not None or not self._snow:
            return np.full(len(points), surface.given.snow_kN_m2 or 0.0)
        solid, is_open = surface.solid, np.ones(len(points), dtype=bool)
        for index in self._extents.touching(solid.low, np.append(solid.high[:2], np.inf)):
            other = self._slabs[index].solid
            if other.centre[2] > solid.top and is_open.any():
                is_open[is_open] = ~shapely.intersects_xy(other.footprint, *points[is_open].T)
        return self._snow * is_open

    def add(self, surface: Surface, points: Array) -> Added:
        solid, given = surface.solid, surface.given
        low, high = solid.heights_at(points)
        low, high = np.nan_to_num(low, nan=solid.bottom), np.nan_to_num(high, nan=solid.top)
        imposed, snow, typed, modelled = np.zeros((4, len(points)))
        is_on, is_part = np.zeros((2, len(points)), dtype=bool)
        for other in self._near(solid):
            on, under = shares_a_floor(other.solid, points, low, high)
            is_on, is_part = is_on | on, is_part | on | under
            imposed = np.maximum(imposed, other.imposed * (on | under))
            snow = np.maximum(snow, self.snow_at(other, points) * (on | under))
            typed = np.maximum(typed, other.finishes * (on | under))
            modelled += other.build_up * on
        own = surface.build_up * is_on
        before = np.maximum(typed, modelled)
        finishes = np.maximum(np.maximum(typed, surface.finishes), modelled + own) - before
        is_alone = ~is_part & surface.is_floor
        is_given = given.imposed_kN_m2 is not None or (surface.is_floor and bool(given.category))
        more_imposed = np.maximum(surface.imposed - imposed, 0) * (is_alone | is_given)
        more_snow = np.maximum(self.snow_at(surface, points) - snow, 0)
        loads = np.zeros((len(points), len(CASES)))
        for case, intensity in (
            (f"imposed {category_in(given)}", more_imposed),
            (SNOW, more_snow * (is_alone | (given.snow_kN_m2 is not None))),
            (FINISHES, np.maximum(finishes - own, 0)),
        ):
            loads += np.outer(intensity, by_case(case, 1.0))
        if surface.is_floor:
            # Only where it lies on a floor is it a finish, and only its own loads act there.
            acting = surface.imposed if is_given or is_alone.mean() > 0.5 else 0.0
            self._keep(Surface(solid, given, acting, surface.finishes, float(own.mean())))
        typed = np.maximum(typed, surface.finishes)
        heavy = (own > 0) & (modelled + own > typed + 1e-6) & (typed > 0)
        outweighs = (
            (float((modelled + own)[heavy].max()), float(typed.max())) if heavy.any() else None
        )
        return Added(loads, np.maximum(own - finishes, 0), is_alone, outweighs)

    def _keep(self, surface: Surface) -> None:
        self._others.append(surface)
        box = np.array([[surface.solid.low, surface.solid.high]])
        self._boxes = np.concatenate([self._boxes, box])

    def _near(self, solid: Solid) -> list[Surface]:
        low, high = solid.low - (0, 0, BUILD_UP), solid.high + np.array([0, 0, HEADROOM])
        meets = ((self._boxes[:, 0] <= high) & (self._boxes[:, 1] >= low)).all(axis=1)
        slabs = (self._slabs[index] for index in self._extents.touching(low, high))
        return [*slabs, *(self._others[index] for index in np.flatnonzero(meets))]
