"""A roof, raft or wall panel in one form, since the blast loads all three from outside."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.frame import Frame
from loadpath.geometry.plan import Interval
from loadpath.supports.members import Member
from loadpath.supports.panels import Condition, Panel


class Part(StrEnum):
    ROOF = "slab"
    RAFT = "raft"
    WALL = "wall"


class Exposure(StrEnum):
    BURIED = "buried"
    CELLAR = "cellar"
    """It faces an unprotected room."""
    AIRLOCK = "airlock"
    INTERNAL = "internal"


@dataclass(frozen=True, eq=False)
class Plate:
    """A piece of slab or wall. The frame lies in its inner face, and w points out."""

    members: tuple[Member, ...]
    frame: Frame
    thickness: float


@dataclass(frozen=True, eq=False)
class Joint:
    """A stretch of a panel's edge."""

    start: float
    end: float
    condition: Condition
    reason: str
    neighbour: Plate | None = None
    """What shares the edge moment. Its u runs with this edge, its v away from the joint."""
    support_width: float = 0.0


@dataclass(frozen=True)
class Opening:
    start: float
    end: float
    solid: Interval | None
    """The tallest band of wall that is left over or under it."""

    @property
    def width(self) -> float:
        return self.end - self.start


@dataclass(frozen=True, eq=False)
class Field:
    part: Part
    plate: Plate
    size: tuple[float, float]
    """Clear spans along u and v. In a wall, v is up."""
    edges: tuple[tuple[Joint, ...], ...]
    """At u = 0, u = size, v = 0 and v = size. Empty if it is no rectangle."""
    plan: BaseGeometry
    exposures: frozenset[Exposure]
    exposure_reason: str
    openings: tuple[Opening, ...] = ()
    irregularities: tuple[str, ...] = ()
    """Why it is not a plain rectangle on line supports."""
    obstacles: tuple[str, ...] = ()
    """Those of the irregularities that the static method does not cover either."""
    burdens: tuple[Member, ...] = ()
    """Members that stand on it with nothing under them."""
    panel: Panel | None = None
    pads: tuple[Plate, ...] = ()
    """Footings that thicken a raft under its columns."""

    @property
    def members(self) -> tuple[Member, ...]:
        return self.plate.members

    @property
    def thickness(self) -> float:
        return self.plate.thickness

    def in_its_frame(self, plan: BaseGeometry) -> BaseGeometry:
        """A shape in plan, in the u and v of a roof or raft."""
        frame = self.plate.frame
        axes = np.array([frame.u[:2], frame.v[:2]]).T
        return shapely.transform(plan, lambda points: ((points - frame.origin[:2]) @ axes).round(6))

    @property
    def is_loaded(self) -> bool:
        return self.exposures != {Exposure.INTERNAL}
