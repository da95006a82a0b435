"""A straight bar or a flat shell of a member, with the room that it takes up."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.analysis.assembly.problem import Bar, Part
from loadpath.geometry.frame import spatial
from loadpath.geometry.plan import Array, Strip
from loadpath.model.materials import Family
from loadpath.supports.members import Member


class Unfit(Exception):
    """A member cannot be idealised. The one argument says why."""


class Form(IntEnum):
    """How a piece lies, whatever its member's role. The first of two sets out their joint."""

    POST = 0
    WALL = 1
    BEAM = 2
    PLATE = 3

    @property
    def is_upright(self) -> bool:
        return self <= Form.WALL


@dataclass(frozen=True, eq=False)
class Plane:
    """A height over each point in plan."""

    point: Array
    slope: Array

    @staticmethod
    def level(z: float) -> "Plane":
        return Plane(np.array([0.0, 0.0, z]), np.zeros(2))

    def at(self, plan: Array) -> Array:
        return np.asarray(self.point[2] + (plan - self.point[:2]) @ self.slope)

    def over(self, plan: Array) -> Array:
        """The point or the points in space."""
        return np.concatenate([plan, self.at(plan)[..., None]], axis=-1)

    def raised(self, by: float) -> "Plane":
        return Plane(self.point + np.array([0, 0, by]), self.slope)

    @property
    def normal(self) -> Array:
        return np.asarray(spatial(-self.slope, 1.0) / np.hypot(1, np.linalg.norm(self.slope)))


@dataclass(frozen=True, eq=False)
class Block:
    plan: BaseGeometry
    bottom: Plane
    top: Plane

    @cached_property
    def centre(self) -> Array:
        return centre_of(self.plan)

    @property
    def depth(self) -> float:
        """Measured plumb."""
        return float(self.top.at(self.centre) - self.bottom.at(self.centre))

    @cached_property
    def heights(self) -> tuple[float, float]:
        corners = shapely.get_coordinates(self.plan)
        return float(self.bottom.at(corners).min()), float(self.top.at(corners).max())


@dataclass(frozen=True, eq=False)
class Piece:
    member: Member
    form: Form
    part: Part
    """Before its mesh is fitted to its joints."""
    axes: Array
    """Of a bar: along it, level, and upward. Of a shell: its u, v and normal."""
    blocks: tuple[Block, ...]
    middle: Plane
    """Through the axis of a beam, or the mid-surface of a plate."""
    strip: Strip
    """In plan, on the axis of a beam or a wall."""
    is_rib: bool = False

    @cached_property
    def plan(self) -> BaseGeometry:
        return shapely.union_all([block.plan for block in self.blocks])

    @cached_property
    def heights(self) -> tuple[float, float]:
        lows, highs = zip(*(block.heights for block in self.blocks), strict=True)
        return min(lows), max(highs)

    @property
    def centre(self) -> Array:
        return spatial(centre_of(self.plan), sum(self.heights) / 2)

    @property
    def is_bar(self) -> bool:
        return isinstance(self.part, Bar)

    @property
    def ends(self) -> Array:
        """(2, 3): of a bar."""
        assert isinstance(self.part, Bar)
        return np.array([self.part.start, self.part.end])

    def on_axis(self, point: Array) -> Array:
        """Of a bar: the nearest point of its axis, prolonged if need be."""
        origin, along = self.part.origin, self.axes[0]
        return np.asarray(origin + ((point - origin) @ along) * along)

    def distances(self, points: Array) -> Array:
        """From points in space: in plan, and above or below the whole of it."""
        low, high = self.heights
        beyond = np.maximum(np.maximum(low - points[:, 2], points[:, 2] - high), 0)
        return np.asarray(np.hypot(shapely.distance(self.plan, shapely.points(points)), beyond))


def centre_of(shape: BaseGeometry) -> Array:
    return np.asarray(shapely.get_coordinates(shape.centroid)[0])


def is_framing(member: Member) -> bool:
    return member.material.family in (Family.STEEL, Family.TIMBER)


def nearest(pieces: Sequence[Piece], points: Array) -> Array:
    """For each point in space, the number of a piece."""
    return np.asarray(np.argmin([piece.distances(points) for piece in pieces], axis=0))
