"""A load-bearing element, with the dimensions of its structural body."""

import re
from dataclasses import dataclass
from functools import cached_property

from shapely.geometry.base import BaseGeometry

from loadpath.geometry.frame import UP, Frame, spatial
from loadpath.geometry.plan import Array, Strip, principal_direction
from loadpath.geometry.runs import straight_runs
from loadpath.geometry.solid import Solid
from loadpath.geometry.thickness import is_hollow, slab_thickness, wall_thickness
from loadpath.model.elements import Element, Role
from loadpath.model.materials import Family, Material, plain
from loadpath.model.vocabulary import VOIDED
from loadpath.project.schema import Settings
from loadpath.supports.layers import Skin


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
    skins: tuple[Skin, ...] = ()
    layers_doubt: str | None = None
    """Why its structural layer cannot be told."""
    unlike_concrete: str | None = None
    """Why it is not taken as concrete, although its material is not known."""
    is_decking: bool = False
    """A floor or roof that would be skipped, if it did not span. No method applies to it."""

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
        is_ruled_out = self.unlike_concrete or self.is_decking
        return self.material.family in (Family.CONCRETE, Family.UNKNOWN) and not is_ruled_out

    @cached_property
    def runs(self) -> tuple[Strip, ...]:
        return straight_runs(self.core.footprint)

    @cached_property
    def x_direction(self) -> Array:
        return spatial(principal_direction(self.footprint))

    @cached_property
    def thickness(self) -> float:
        """Of a wall or slab; where it varies, the commonest."""
        return wall_thickness(self.runs) if self.role is Role.WALL else slab_thickness(self.core)

    @cached_property
    def has_voids(self) -> bool:
        """Of a slab: cores that are drawn, or void formers or a name that tell of them."""
        element = self.element
        names = f"{element.name} {element.type_name} {element.predefined_type} {self.material.name}"
        is_named = re.search(VOIDED, plain(names)) and not self.settings.material
        return bool(element.voided_by or is_named) or is_hollow(self.core)

    def elevation(self, run: Strip) -> BaseGeometry:
        """The section along a run's centre line: distance along it against z."""
        frame = Frame(spatial(run.start), spatial(run.direction), UP, spatial(run.normal))
        return self.core.section(frame)
