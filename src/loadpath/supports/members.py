"""A load-bearing element, with the dimensions of its structural body."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely.geometry.base import BaseGeometry

from loadpath.geometry.frame import UP, Frame, spatial
from loadpath.geometry.plan import Array, Strip, principal_direction
from loadpath.geometry.runs import straight_runs
from loadpath.geometry.solid import Solid
from loadpath.model.elements import Element, Role
from loadpath.model.materials import Family, Material, MaterialLayer
from loadpath.project.schema import Settings


@dataclass(frozen=True, eq=False)
class Member:
    element: Element
    settings: Settings
    role: Role
    reason: str
    """Why it is taken to bear load."""
    material: Material
    solid: Solid
    """The whole body. Contacts are found with it."""
    core: Solid
    """The body without its finishing layers. Resistances are computed with it."""
    skins: tuple[MaterialLayer, ...] = ()

    def __repr__(self) -> str:
        return f"<{self.role} {self.label}>"

    @property
    def guid(self) -> str:
        return self.element.guid

    @property
    def label(self) -> str:
        return self.element.label

    @property
    def footprint(self) -> BaseGeometry:
        return self.solid.footprint

    @property
    def height(self) -> float:
        return self.solid.top - self.solid.bottom

    @property
    def may_be_concrete(self) -> bool:
        return self.material.family in (Family.CONCRETE, Family.UNKNOWN)

    @cached_property
    def runs(self) -> tuple[Strip, ...]:
        return straight_runs(self.core.footprint)

    @cached_property
    def x_direction(self) -> Array:
        return spatial(principal_direction(self.footprint))

    @cached_property
    def thickness(self) -> float:
        """Of a wall or slab; where it varies, the commonest."""
        return wall_thickness(self.runs) if self.role is Role.WALL else plate_thickness(self.core)

    def elevation(self, run: Strip) -> BaseGeometry:
        """The section along a run's centre line: distance along it against z."""
        frame = Frame(spatial(run.start), spatial(run.direction), UP, spatial(run.normal))
        return self.core.section(frame)


def wall_thickness(runs: tuple[Strip, ...]) -> float:
    return max(runs, key=lambda run: run.length).width if runs else 0.0


def plate_normal(solid: Solid) -> Array:
    """The normal that most of the surface shares, to either side."""
    largest = np.argsort(-solid.areas, kind="stable")[:200]
    largest = largest[solid.areas[largest] > 1e-12]
    if not len(largest):
        return UP
    normals = solid.area_vectors[largest] / solid.areas[largest, None]
    shared = (np.abs(normals @ normals.T) > 0.9999) @ solid.areas[largest]
    normal: Array = normals[np.argmax(shared)]
    return normal if normal[2] >= 0 else -normal


def plate_thickness(solid: Solid) -> float:
    """Volume over face area, which also holds for pitched and folded slabs."""
    face = solid.areas[np.abs(solid.area_vectors[:, 2]) > 0.3 * solid.areas].sum() / 2
    extent = float(np.ptp(solid.points @ plate_normal(solid)))
    mean = solid.volume / face if face > 0 else extent
    return extent if extent < 1.1 * mean else float(mean)
