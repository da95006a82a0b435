"""What a check wants drawn on its sheet in the page. Lengths are in metres."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from loadpath.memory import raise_if_out_of_memory

if TYPE_CHECKING:  # `import loadpath` reaches this file, and must not wait for numpy
    from shapely.geometry.base import BaseGeometry

    from loadpath.geometry.plan import Array


@dataclass(frozen=True, eq=False)
class Plan:
    slab: BaseGeometry
    supports: BaseGeometry
    """Walls as their axes, columns as their footprints."""
    axes: tuple[str, str]


@dataclass(frozen=True, eq=False)
class Map:
    name: str
    values: Array
    """Equal cells over the slab's bounds, a row for each step along the second axis.

    NaN where there is no value, and infinite where no value would be enough.
    """


@dataclass(frozen=True, eq=False)
class Maps:
    """Maps that share a colour scale."""

    title: str
    unit: str
    plan: Plan
    maps: tuple[Map, ...]
    note: str = ""
    is_ratio: bool = False


@dataclass(frozen=True, eq=False)
class Perimeters:
    plan: Plan
    near: BaseGeometry
    """What must be in view besides the perimeters."""
    inner: BaseGeometry
    outer: BaseGeometry | None = None


@dataclass(frozen=True, eq=False)
class Interaction:
    curve: Array
    """Rows of N in kN and M in kNm, from pure tension to pure compression."""
    n_d: float
    n_rd: float
    eccentricity: float


@dataclass(frozen=True, eq=False)
class Diagram:
    """Along a beam. Each curve has a row for the positive side and one for the negative."""

    title: str
    quantity: str
    x: Array
    demand: Array
    resistance: Array
    supports: Array
    """Rows of where each begins and ends."""
    shifted: Array | None = None
    is_downward: bool = False
    """Whether positive values are drawn under the axis."""
    note: str = ""


Figure = Maps | Perimeters | Interaction | Diagram
Drawing = Callable[[], Sequence[Figure]]
"""Only the page calls it, since the search for a fix runs a check many times."""


@dataclass(frozen=True, eq=False)
class Drawn:
    """A drawing that has let go of its analysis, and can be pickled."""

    figures: tuple[Figure, ...] | None
    """None if it broke, which the page says."""

    @staticmethod
    def of(drawing: Drawing) -> Drawn:
        try:
            return Drawn(tuple(drawing()))
        except Exception as error:
            raise_if_out_of_memory(error)
            logging.getLogger("loadpath").debug("a figure could not be drawn", exc_info=True)
            return Drawn(None)

    def __call__(self) -> Sequence[Figure]:
        if self.figures is None:
            raise ArithmeticError("its figures could not be worked out")
        return self.figures
