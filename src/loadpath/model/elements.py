"""The building's elements, as the files give them."""

import re
from dataclasses import dataclass
from enum import StrEnum

from loadpath.geometry.plan import Array
from loadpath.geometry.solid import Solid
from loadpath.model.bars import Bar
from loadpath.model.fasteners import Fastener
from loadpath.model.materials import Material, MaterialLayer
from loadpath.model.steel_sections import SteelSection

EntityKey = tuple[int, int]
"""The file's position in the run and the entity's STEP number. GlobalIds can repeat."""

GLOBAL_ID = re.compile(r"[0-3][0-9A-Za-z_$]{21}")


class Role(StrEnum):
    SLAB = "slab"
    WALL = "wall"
    COLUMN = "column"
    BEAM = "beam"
    FOOTING = "footing"
    STAIR = "stair"
    BRACE = "brace"


class Phase(StrEnum):
    FINAL = "final"
    TEMPORARY = "temporary"
    DEMOLISHED = "demolished"


class Trade(StrEnum):
    """Furniture and equipment are drawn as envelopes, which are mostly air."""

    BUILDING = "building"
    FURNITURE = "furniture"
    EQUIPMENT = "equipment"
    SITE = "site"


@dataclass(frozen=True, eq=False)
class Fitting:
    """A plate or rib at the end of a steel column."""

    key: EntityKey
    label: str
    solid: Solid
    material: Material


@dataclass(frozen=True, eq=False)
class Weld:
    throat: float
    sides: int
    solid: Solid | None
    joins: frozenset[EntityKey]
    """What the file says that it connects."""


@dataclass(frozen=True)
class Profile:
    name: str
    section: SteelSection | None
    """If it has a shape that steel is made in."""


@dataclass(frozen=True, eq=False)
class Element:
    key: EntityKey
    guid: str
    name: str
    ifc_class: str
    declared_role: Role | None
    """None for a class that says nothing of bearing: a proxy, a plate, a railing, a tank."""
    solid: Solid | None
    material: Material
    predefined_type: str | None = None
    storey: str | None = None
    declared_load_bearing: bool | None = None
    exposure: str = ""
    """What its properties say about exposure classes."""
    layers: tuple[MaterialLayer, ...] = ()
    layer_direction: Array | None = None
    """Where the layers stack, first to last, if the file says."""
    pieces: tuple["Element", ...] = ()
    """The parts of its body, where the file draws each with a material of its own."""
    mixed_with: tuple[Material, ...] = ()
    """Other materials that the file names for it, without saying where they are."""
    parent_class: str | None = None
    wholes: tuple[EntityKey, ...] = ()
    """The elements and assemblies that it is a part of, the nearest first."""
    parts: tuple[EntityKey, ...] = ()
    """Elements that this one aggregates."""
    phase: Phase = Phase.FINAL
    trade: Trade = Trade.BUILDING
    problems: tuple[str, ...] = ()
    """Why the body is absent or cannot be trusted."""
    overlap: float = 0.0
    """The volume that its solids count twice."""
    voided_by: tuple[str, ...] = ()
    """Names of void formers that lie in a body drawn as solid."""
    openings: tuple[Solid, ...] = ()
    building: str | None = None
    """The GlobalId of its IfcBuilding, if its file has several."""
    listed: bool = True
    """Whether it has an entry in the report. The others only carry or bring load."""
    type_name: str = ""
    fittings: tuple[Fitting, ...] = ()
    welds: tuple[Weld, ...] = ()
    profiles: tuple[Profile, ...] = ()
    sheeting: tuple[Solid, ...] = ()
    """The profiled steel sheets that are modelled under a slab."""
    axes: Array | None = None
    """Of a beam's or column's own placement, as rows."""

    @property
    def label(self) -> str:
        return self.name or f"{self.ifc_class} {self.guid}"


@dataclass(frozen=True, eq=False)
class Space:
    key: EntityKey
    guid: str
    name: str
    long_name: str
    solid: Solid | None

    @property
    def label(self) -> str:
        return " ".join(filter(None, (self.name, self.long_name))) or self.guid


@dataclass(frozen=True)
class ReadingNote:
    """Something that was repaired or lost on the way in."""

    file: str
    message: str
    guid: str | None = None
    is_loss: bool = False
    """Whether a part of the building may be missing from the run."""


@dataclass(frozen=True, eq=False)
class UnreadBar:
    guid: str
    name: str
    cause: str
    solid: Solid | None
    """Where it is, if the mesher can tell."""


@dataclass(frozen=True)
class Building:
    elements: tuple[Element, ...]
    spaces: tuple[Space, ...]
    bars: tuple[Bar, ...]
    unread_bars: tuple[UnreadBar, ...]
    notes: tuple[ReadingNote, ...]
    fasteners: tuple[Fastener, ...] = ()
    files: tuple[str, ...] = ()
    """Their names, by position in the run."""
