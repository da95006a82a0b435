"""A steel beam on its supports: pinned, unless the project file fixes its joints."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loadpath.analysis.continuous_beams import Joint
from loadpath.forces.beams import loading
from loadpath.forces.beams.find import is_straight
from loadpath.forces.beams.handing import reactions_of
from loadpath.forces.beams.seats import Bearing
from loadpath.forces.beams.surroundings import Surroundings
from loadpath.forces.carrier import Burden, Clamping, OutOfRange
from loadpath.forces.steel.spans import Forces, Layout, Spans
from loadpath.geometry.frame import spatial
from loadpath.geometry.plan import Array, Interval, Strip, long_strip
from loadpath.loads.given import loaded_point
from loadpath.loads.parcels import Parcels
from loadpath.model.elements import Role
from loadpath.model.materials import Family
from loadpath.sentences import say
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member
from loadpath.supports.resting import is_hanger
from loadpath.supports.steel_sections import Identified, identify

LONGEST_SEAT = 0.6
"""On a longer one, a beam bears only near the edge."""
_LEAST_LEVER = 0.1
_STEEPEST = math.radians(45.5)
_PINNED_FAR_END = 0.75
_CONCRETE_OVER_STEEL = 1 / 7


@dataclass(frozen=True, eq=False)
class SteelAnalysis:
    reactions: Mapping[Member | str, Parcels]
    clampings: Sequence[Clamping] = ()
    spans: Spans | None = None
    """None if it is held all along."""
    forces: Forces | None = None


@dataclass(frozen=True, eq=False)
class SteelBeam:
    members: tuple[Member, ...]
    """Several only where they are spliced in a span, or fixed to each other."""
    strip: Strip
    bearings: tuple[Bearing, ...]
    surroundings: Surroundings

    @property
    def structure(self) -> Structure:
        return self.surroundings.structure

    @property
    def is_fixed(self) -> bool:
        return all(member.settings.joints == "fixed" for member in self.members)

    @cached_property
    def cosine(self) -> float:
        return float(np.hypot(*identify(self.members[0]).prism.frame.w[:2]))

    @cached_property
    def depth(self) -> float:
        return max(identify(member).drawn.h for member in self.members)

    @cached_property
    def point_seats(self) -> dict[Member, Interval]:
        """Where beams and columns rest on it."""
        contacts = [s.contact for m in self.members for s in self.structure.carried_by(m)]
        found = {
            contact.member: self.strip.extent_of(contact.region)
            for contact in contacts
            if contact.member.role in (Role.BEAM, Role.COLUMN)
            and contact.member not in self.members
        }
        return {other: seat for other, seat in found.items() if seat[1] - seat[0] < LONGEST_SEAT}

    @cached_property
    def given_points(self) -> list[Interval]:
        """Where the project file's point loads act, as seats of no length."""
        points = [point for point in map(loaded_point, self.members) if point is not None]
        return [(x, x) for x in loading.along(self.strip, np.reshape(points, (-1, 2))).tolist()]

    def lying_on(self, bearing: Bearing) -> Interval:
        return max(bearing.start, 0.0), min(bearing.end, self.strip.length)

    def analyse(self, burdens: Mapping[Member, Burden]) -> SteelAnalysis:
        self._refuse_if_out_of_range()
        own = Parcels.of([burdens[member].own for member in self.members])
        brought = Parcels.of([burdens[member].brought for member in self.members])
        arriving = [each for member in self.members for each in burdens[member].clampings]
        couples = loading.couples(arriving, self.strip)
        whole = Parcels.of([own, brought, couples])
        beam = self.layout(whole, [*self.point_seats.values(), *self.given_points])
        if not beam.bays:
            return SteelAnalysis(reactions_of(self.strip, self.bearings, beam, whole, None))
        self._require_a_root(beam)
        spans = self.spans(beam)
        forces = spans.under(Parcels.of([own, couples]), [self.carried(brought)])
        solved = forces.cases, forces.loads, forces.shears
        reactions = reactions_of(self.strip, self.bearings, beam, whole, solved)
        return SteelAnalysis(reactions, list(self._clampings(beam, forces)), spans, forces)

    def carried(self, brought: Parcels) -> Parcels:
        """Without what stands right over a support."""
        faces = [(bearing.start, bearing.end) for bearing in self.bearings]
        return loading.carried_part(brought, self.strip, faces)

    def spans(self, beam: Layout, trial: Mapping[Member, Identified] | None = None) -> Spans:
        """`trial` has other sections for some of its members."""
        inertias = np.zeros(len(beam.x))
        for member in self.members:
            start, _ = self.strip.extent_of(member.footprint)
            found = (trial or {}).get(member) or identify(member)
            inertias[(beam.x >= start) | (member is self.members[0])] = found.inertia
        return Spans(self.strip, beam, inertias * self.cosine)

    def layout(self, load: Parcels, seats: Sequence[Interval]) -> Layout:
        x, weights = loading.along(self.strip, load.points), np.abs(load.forces).sum(axis=1)
        extent = [self.bearings[0].start, self.bearings[-1].end]
        for side, tip in enumerate((0.0, self.strip.length)):
            sign = 2 * side - 1
            is_loaded = weights[(x - extent[side]) * sign > 0].sum() > 0.1 * weights.sum()
            if (tip - extent[side]) * sign > (0.05 if is_loaded else self.depth):
                extent[side] = tip
        joints = tuple(self._joint(bearing, extent) for bearing in self.bearings)
        return Layout((extent[0], extent[1]), joints).with_seats(seats)

    def _joint(self, bearing: Bearing, extent: Sequence[float]) -> Joint:
        """On the axis of a column or a beam, and in the middle of a seat on a wall."""
        faces = bearing.start, bearing.end
        start, end = self.lying_on(bearing)
        is_framing = all(s.member.role in (Role.COLUMN, Role.BEAM) for s in bearing.seats)
        if is_framing and bearing.width <= LONGEST_SEAT:
            start, end = faces
        is_long = end - start > LONGEST_SEAT
        lever = max(self.depth / 2, _LEAST_LEVER) if is_long else (end - start) / 2
        if end - start < 0.02:  # drawn up to the face
            lever = min(bearing.width, self.depth) / 2
        used = (bearing.start > extent[0], bearing.end < extent[1])
        near, far = bearing.start + lever, bearing.end - lever
        near, far = (near if used[0] else far), (far if used[1] else near)
        if len(self.bearings) == 1:
            return Joint(near, far, faces, math.inf)
        stiffness = self._stiffness(bearing) if self.is_fixed else 0.0
        is_hinged = is_long and all(used) and not self.is_fixed
        is_clamped = is_hinged and bearing in (self.bearings[0], self.bearings[-1])
        is_hinged &= not is_clamped or end - start > 2 * LONGEST_SEAT
        return Joint(near, far, faces, stiffness, not is_hinged)

    def _stiffness(self, bearing: Bearing) -> float:
        """For a unit modulus. A beam twists too easily to fix one that frames into it."""
        held_by = bearing.seats_at((bearing.start + bearing.end) / 2)[0].member
        if held_by.role is not Role.COLUMN:
            return 0.0 if held_by.role in (Role.BEAM, Role.BRACE) else math.inf
        levels = self.members[0].solid.bottom, self.members[0].solid.top
        return _PINNED_FAR_END * sum(
            each.stiffness
            * (1.0 if each.column.material.family is Family.STEEL else _CONCRETE_OVER_STEEL)
            for each in self.surroundings.restraints(held_by, levels, self.strip.direction)
        )

    def _refuse_if_out_of_range(self) -> None:
        if not all(is_straight(each, long_strip(each.footprint)) for each in self.members):
            raise OutOfRange(say("it is curved or bent in plan"))
        lies = any(member in self.structure.on_ground for member in self.members)
        if lies and len(self.bearings) < 2:
            raise OutOfRange(say("it lies on the ground, and does not span between supports"))
        if not self.bearings:
            raise OutOfRange(say("it has no supports"))
        if self.cosine < math.cos(_STEEPEST):
            raise OutOfRange(say("it is steeper than 45 degrees"))
        for other in (seat.member for bearing in self.bearings for seat in bearing.seats):
            leans = any(self.structure.graph.has_edge(other, each) for each in self.members)
            if other.role is Role.SLAB and leans:
                raise OutOfRange(say("it is held by the slab that it carries"))

    def _require_a_root(self, beam: Layout) -> None:
        """With one support it is a cantilever, unless its tip leans on something."""
        if len(self.bearings) > 1 or self.is_fixed:
            return
        # A post that also meets another beam may as well prop it, as in a truss.
        carried = (m for m in self.point_seats if m.role is Role.BEAM or not self._is_a_link(m))
        known = {*self.members, *carried, *(s.member for s in self.bearings[0].seats)}
        for contact in (c for member in self.members for c in self.structure.contacts[member]):
            start, end = self.strip.extent_of(contact.region)
            is_far = max(start - beam.joints[0].end, beam.joints[0].start - end) > LONGEST_SEAT
            is_firm = contact.other.role is not Role.SLAB and contact.other not in known
            if is_far and is_firm and contact.touching.any():
                raise OutOfRange(say("it has one support, which cannot hold it against turning"))

    def _is_a_link(self, post: Member) -> bool:
        return is_hanger(post) and any(
            contact.other.role is Role.BEAM and contact.other not in self.members
            for contact in self.structure.contacts[post]
            if contact.touching.any()
        )

    def _clampings(self, beam: Layout, forces: Forces) -> Iterator[Clamping]:
        turning: Array = -beam.jumps(forces.moments)
        for joint, bearing, moments in zip(beam.joints, self.bearings, turning.T, strict=True):
            seat = bearing.seats_at(joint.start)[0]
            if joint.stiffness and np.abs(moments).max(initial=0.0) > 1e-6:
                place = seat.landing(self.strip.point(joint.start)[None])[0]
                point = spatial(place, float(self.members[0].solid.centre[2]))
                rows = np.outer(moments, self.strip.direction)[:, None]
                yield Clamping(seat.member, point[None], forces.cases, rows)
