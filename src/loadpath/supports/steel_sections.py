"""The section of a steel member: what it is said to be, held against its body."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.errors import OutOfRange
from loadpath.geometry.frame import UP, spatial
from loadpath.geometry.plan import Array, long_strip, polygons
from loadpath.geometry.prisms import Prism, Slice, prism_of
from loadpath.model.elements import Role
from loadpath.model.steel_names import agree, named
from loadpath.model.steel_outlines import irregular, recognised
from loadpath.model.steel_sections import Shape, SteelSection
from loadpath.sentences import say
from loadpath.supports.members import Member

_HARMLESS_AREA, _HARMLESS_INERTIA = 0.06, 0.01
"""What a bolt hole in the web takes."""
_WIDEST_BOLT_HOLE = 0.04


class Source(Enum):
    PROJECT = auto()
    PROFILE = auto()
    NAME = auto()
    BODY = auto()


@dataclass(frozen=True, eq=False)
class Identified:
    section: SteelSection
    source: Source
    drawn: SteelSection
    """What the body shows."""
    depth: Array
    """The direction of the section's depth, in space."""
    prism: Prism
    count: int
    """Of equal sections, side by side in one element."""
    contradicted: SteelSection | None = None
    """What a name or a profile says, and the body belies."""

    @property
    def is_as_drawn(self) -> bool:
        return _is_same(self.section, self.drawn)

    @property
    def roll(self) -> float:
        """Of a beam: from zero with its web upright, to a right angle."""
        angle = math.acos(min(abs(float(self.depth @ self.prism.frame.v)), 1.0))
        return round(angle / math.pi * 360) * math.pi / 360

    @property
    def inertia(self) -> float:
        """Of a beam, against sagging."""
        cos, sin = math.cos(self.roll), math.sin(self.roll)
        return self.count / (cos**2 / self.section.i_y + sin**2 / self.section.i_z)

    @property
    def weight_ratio(self) -> float:
        """The section's weight over the body's, which often lacks its fillets."""
        return self.count * self.section.area / self.prism.usual_cut.area

    @property
    def is_prismatic(self) -> bool:
        return self.prism.share_with(self.prism.usual_cut) > 0.5

    def weakened(self) -> tuple[list[Slice], list[Slice]]:
        """The notches at its ends, and all else that lacks steel. A mitred end is neither."""
        usual, length = self.prism.usual_cut, self.prism.length
        zone = 1.5 * max(self.drawn.h, self.drawn.b)
        lacking = [each for each in self.prism.slices if _lacks_steel(each, usual)]
        at_ends = [each for each in lacking if each.end < zone or each.start > length - zone]
        holes = [each for each in self.prism.slices if _has_a_hole(each, usual)]
        notches = [s for s in at_ends if s.is_even and len(polygons(s.cut)) == self.count]
        return notches, [*holes, *(each for each in lacking if each not in at_ends)]


def _has_a_hole(part: Slice, usual: BaseGeometry) -> bool:
    """Larger than a bolt, or a row of bolts, needs."""
    is_split = len(polygons(part.cut)) > len(polygons(usual))
    if not is_split or not np.allclose(shapely.bounds(part.cut), shapely.bounds(usual), atol=1e-3):
        return False
    gaps = shapely.bounds(polygons(usual.difference(part.cut.buffer(2e-4)))).reshape(-1, 2, 2)
    is_wide = (np.ptp(gaps, axis=1) > _WIDEST_BOLT_HOLE).any()
    return bool(is_wide or part.cut.area < 0.85 * shapely.area(usual))


def _lacks_steel(part: Slice, usual: shapely.Geometry) -> bool:
    area, lost = shapely.area(usual), shapely.difference(usual, part.cut.buffer(2e-4))
    if part.cut.area > 0.995 * area and lost.area < _HARMLESS_AREA * area:
        return False
    _, low, _, high = shapely.bounds(usual)
    moment = sum(p.area * (2 * p.centroid.y - low - high) ** 2 for p in polygons(lost))
    is_slight = moment < _HARMLESS_INERTIA * 0.6 * area * (high - low) ** 2
    return bool(part.cut.area < (1 - _HARMLESS_AREA) * area or not is_slight)


_KNOWN: WeakKeyDictionary[Member, Identified] = WeakKeyDictionary()


def identify(member: Member, key: str | None = None) -> Identified:
    """`key` stands for the project file's `section`. Raises OutOfRange."""
    if member not in _KNOWN:
        _KNOWN[member] = _from_the_model(member)
    found, key = _KNOWN[member], key or member.settings.section
    if key is not None:
        section = named(key)
        if section is None:
            raise OutOfRange(say("'{}' is not a known steel section", key))
        found = _taken_as(found, section, Source.PROJECT)
    is_held = member.role is Role.BEAM and member.settings.laterally_restrained
    return _skewed(found) if found.section.shape is Shape.ANGLE and not is_held else found


def _skewed(found: Identified) -> Identified:
    """An angle that nothing holds sideways bends about its principal axes."""
    section, frame = found.section.on_principal_axes(), found.prism.frame
    turn, depth = section.turn, found.depth
    if found.drawn.shape is Shape.ANGLE:
        turn, depth = (
            irregular(polygons(found.prism.usual_cut)[0]).on_principal_axes().turn,
            frame.v,
        )
    depth = depth * math.cos(turn) + np.cross(depth, frame.w) * math.sin(turn)
    return replace(found, section=section, depth=depth)


def _from_the_model(member: Member) -> Identified:
    body = _measured(member)
    claims = list(_claims(member))
    fitting = [(section, source) for section, source in claims if _fits(section, body.drawn)]
    if fitting:
        body = _taken_as(body, *fitting[0])
    if body.section.shape.is_hollow and any(each.is_hot_finished for each, _ in fitting):
        body = replace(body, section=replace(body.section, is_hot_finished=True))
    others = [section for section, _ in claims if not _is_same(section, body.section)]
    return replace(body, contradicted=min(others, key=lambda each: each.w_el_y, default=None))


def _taken_as(body: Identified, section: SteelSection, source: Source) -> Identified:
    drawn, depth, frame = body.drawn, body.depth, body.prism.frame
    if drawn.shape is Shape.FLAT and section.shape is not Shape.FLAT:
        # A block only shows which way the section lies if it has that section's two sizes.
        is_oblong = abs(section.h - section.b) > 2e-3 and _fits(section, drawn)
        across = np.cross(frame.w, depth)
        upright = max((depth, across), key=lambda each: abs(each @ frame.v))
        depth = (depth if section.h > section.b else across) if is_oblong else upright
    return replace(body, section=section, source=source, depth=depth, contradicted=None)


def _claims(member: Member) -> Iterator[tuple[SteelSection, Source]]:
    element = member.element
    for profile in element.profiles:
        for section in filter(None, (profile.section, named(profile.name))):
            yield section, Source.PROFILE
    for section in filter(None, map(named, (element.type_name, element.name))):
        yield section, Source.NAME


def _is_same(section: SteelSection, other: SteelSection) -> bool:
    sizes = other.h, other.b, other.t_w, other.t_f
    return section.shape is other.shape and agree(sizes, section)


def _fits(section: SteelSection, drawn: SteelSection) -> bool:
    """It is drawn in full, or as the block or the cylinder round it."""
    is_round = section.shape in (Shape.TUBE, Shape.ROUND)
    is_envelope = drawn.shape is (Shape.ROUND if is_round else Shape.FLAT) and any(
        agree(sizes, section) for sizes in ((drawn.h, drawn.b), (drawn.b, drawn.h))
    )
    return is_envelope or _is_same(section, drawn)


def _measured(member: Member) -> Identified:
    is_column = member.role is Role.COLUMN
    roughly = UP if is_column else spatial(long_strip(member.footprint).direction)
    prism = prism_of(member.core, roughly)
    parts = polygons(prism.usual_cut) if prism.slices else []
    if not parts:
        raise OutOfRange(say("its body has no section"))
    largest = max(parts, key=lambda part: part.area)
    section, depth = recognised(largest)
    are_twins = all(
        abs(part.area / largest.area - 1) < 0.01
        and abs(part.centroid.y - largest.centroid.y) < 2e-3
        for part in parts
    )
    if len(parts) > 1 and (is_column or not are_twins):
        section, parts = irregular(largest), [largest]
    direction = depth[0] * prism.frame.u + depth[1] * prism.frame.v
    return Identified(section, Source.BODY, section, direction, prism, len(parts))
