"""A beam, column, brace or pile as one straight bar, or as a chain of them."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
import shapely.affinity
from shapely.geometry.base import BaseGeometry

from loadpath.analysis.assembly.problem import Bar, axes_of
from loadpath.errors import OutOfRange
from loadpath.geometry.frame import UP, Frame, spatial
from loadpath.geometry.plan import (
    PARALLEL,
    Array,
    Strip,
    bounding_strip,
    long_strip,
    polygons,
    unit,
)
from loadpath.geometry.prisms import Prism, prism_of
from loadpath.model.elements import Role
from loadpath.model.materials import Family
from loadpath.structure import sections
from loadpath.structure.pieces import Block, Form, Piece, Plane, Unfit, centre_of, is_framing
from loadpath.structure.stiffness import Elastic
from loadpath.supports.members import Member
from loadpath.supports.steel_sections import identify

_PLUMB = 0.95
_SHORTEST = 0.3
"""A stretch with a section of its own. Shorter ones are notches, mitres and plates."""
_TAPER_STEPS = 4
_MOST_BARS = 60


@dataclass(frozen=True, eq=False)
class Stretch:
    start: Array
    end: Array
    across: Array
    """(2, 3): the directions in which `cut` is drawn."""
    cut: BaseGeometry
    """About its centroid."""


def bars_of(member: Member, elastic: Elastic, torsion: float) -> list[Piece]:
    """`torsion` is the share of its stiffness in twisting that counts."""
    is_bent = member.role is Role.BEAM and any(
        abs(run.direction @ member.runs[0].direction) < PARALLEL and run.length > _SHORTEST
        for run in member.runs
    )
    prism = prism_of(member.core, _roughly(member))
    if not prism.slices or prism.usual_cut.is_empty:
        raise Unfit("its body has no section")
    if not is_bent and _is_prismatic(member, prism):
        whole = _whole(prism)
        return [bar_piece(member, whole, _section(member, whole), elastic, torsion)]
    stretches = _chain(member)
    if not 0 < len(stretches) <= _MOST_BARS:
        raise Unfit("its axis cannot be followed")
    return [bar_piece(member, s, _drawn(member, s), elastic, torsion) for s in stretches]


def bar_piece(
    member: Member, stretch: Stretch, section: sections.Principal, elastic: Elastic, torsion: float
) -> Piece:
    start, end, along = stretch.start, stretch.end, unit(stretch.end - stretch.start)
    modulus, up = elastic.modulus.value, section.depth @ stretch.across
    values = replace(section.section, torsion=section.section.torsion * torsion)
    bar = Bar(member.label, start, end, values, modulus, modulus * elastic.shear_ratio, up)
    rim = shapely.get_coordinates(stretch.cut.convex_hull) @ stretch.across
    corners = np.concatenate([start + rim, end + rim])
    plan = shapely.MultiPoint(corners[:, :2]).convex_hull
    if abs(along[2]) > _PLUMB:
        block = Block(plan, Plane.level(corners[:, 2].min()), Plane.level(corners[:, 2].max()))
        axes = axes_of(along, up)
        return Piece(member, Form.POST, bar, axes, (block,), block.top, long_strip(plan))
    axes, run = axes_of(along, UP), along[:2]
    middle, rises = Plane(start, run * along[2] / (run @ run)), rim @ axes[2] / axes[2, 2]
    block = Block(plan, middle.raised(rises.min()), middle.raised(rises.max()))
    length = float(np.linalg.norm((end - start)[:2]))
    strip = Strip(start[:2], unit(run), length, bounding_strip(plan, unit(run)).width)
    return Piece(member, Form.BEAM, bar, axes, (block,), middle, strip)


def _roughly(member: Member) -> Array:
    solid = member.core
    offsets = solid.points - solid.centre
    spreads, directions = np.linalg.eigh(np.cov(offsets.T, aweights=solid.areas.repeat(3) + 1e-12))
    if spreads[2] > 9 * spreads[1]:
        longest = directions[:, 2]
        way = UP if abs(longest[2]) > _PLUMB else spatial(long_strip(member.footprint).direction)
        return np.asarray(longest * (np.sign(longest @ way) or 1.0))
    is_standing = member.role in (Role.COLUMN, Role.FOOTING)
    return UP if is_standing else spatial(long_strip(member.footprint).direction)


def _is_prismatic(member: Member, prism: Prism) -> bool:
    """Slices with its usual area must also lie in line: the two halves of a crank do not."""
    usual = prism.usual_cut
    alike = (s for s in prism.slices if s.is_even and abs(s.cut.area / usual.area - 1) < 0.05)
    length = sum(s.end - s.start for s in alike if s.cut.centroid.distance(usual.centroid) < 0.02)
    if is_framing(member):
        return length > 0.5 * prism.length
    has_a_head = any(
        s.is_even and s.end - s.start >= _SHORTEST and abs(s.cut.area / usual.area - 1) >= 0.05
        for s in prism.slices
    )
    return not has_a_head and length > max(prism.length - 2 * _SHORTEST, 0.5 * prism.length)


def _whole(prism: Prism) -> Stretch:
    frame, (u, v) = prism.frame, centre_of(prism.usual_cut)
    ends = frame.world(u, v), frame.world(u, v, prism.length)
    return Stretch(*ends, np.array([frame.u, frame.v]), _centred(prism.usual_cut))


def _centred(cut: BaseGeometry) -> BaseGeometry:
    centre = centre_of(cut)
    return shapely.transform(cut, lambda points: points - centre)


def _section(member: Member, stretch: Stretch) -> sections.Principal:
    drawn = _drawn(member, stretch)
    if member.material.family is not Family.STEEL:
        return drawn
    try:
        steel = identify(member)
    except OutOfRange as error:
        raise Unfit(str(error)) from error
    along = unit(stretch.end - stretch.start)
    if abs(steel.prism.frame.w @ along) < PARALLEL:
        return drawn
    found, depth = sections.of_steel(steel.section, steel.count), stretch.across @ steel.depth
    return replace(found, depth=found.depth @ np.array([[depth[1], -depth[0]], depth]))


def _drawn(member: Member, stretch: Stretch) -> sections.Principal:
    levels = [part.centroid.y for part in polygons(stretch.cut, 0.0)]
    if not levels:
        raise Unfit("its body has no section")
    if np.ptp(levels) > _SHORTEST:
        raise Unfit("its section falls into parts, as that of a truss drawn as one body")
    return sections.of_outline(stretch.cut)


def _chain(member: Member) -> list[Stretch]:
    solid = member.core
    if member.role in (Role.COLUMN, Role.FOOTING):
        start = spatial(solid.centre[:2], solid.bottom)
        return _along(member, axes_of(UP, member.x_direction), start, solid.top - solid.bottom)
    whole = long_strip(member.footprint)
    is_straight = all(abs(run.direction @ whole.direction) > PARALLEL for run in member.runs)
    runs = [whole] if is_straight else member.runs
    return [
        stretch
        for run in runs
        for stretch in _along(
            member, axes_of(spatial(run.direction), UP), spatial(run.start), run.length, run.width
        )
    ]


def _along(
    member: Member, axes: Array, start: Array, length: float, width: float = 1e3
) -> list[Stretch]:
    """A bar between each two corners of the body, on the line through its sections' centroids."""
    stops = [0.0]
    for corner in np.unique(((member.core.points - start) @ axes[0]).round(3)):
        if stops[-1] + _SHORTEST <= corner <= length - _SHORTEST:
            stops.append(float(corner))
    window = shapely.box(-width / 2 - 0.01, -1e4, width / 2 + 0.01, 1e4)

    def cut(x: float) -> BaseGeometry:
        frame = Frame(start + x * axes[0], axes[1], axes[2], axes[0])
        if (found := member.core.section(frame).intersection(window)).area < 1e-6:
            raise Unfit("its body is broken along its length")
        return found

    found = []
    for low, high in pairwise([*stops, length]):
        probes = low + (high - low) * np.array([0.4, 0.6])
        one, other = cut(probes[0]), cut(probes[1])
        first, last = (
            start + x * axes[0] + centre_of(each) @ axes[1:]
            for x, each in zip(probes, (one, other), strict=True)
        )
        steps = _TAPER_STEPS if abs(one.area / other.area - 1) > 0.02 else 1
        along = unit(last - first)
        across = axes_of(along, axes[2])[1:]
        for a, b in pairwise(np.linspace(0, 1, steps + 1)):
            ends = (first + (5 * share - 2) * (last - first) for share in (a, b))
            drawn = _centred(cut(low + (high - low) * (a + b) / 2))
            square = shapely.affinity.affine_transform(
                drawn, [*(across @ axes[1:].T).ravel().tolist(), 0, 0]
            )
            found.append(Stretch(next(ends), next(ends), across, square))
    return found
