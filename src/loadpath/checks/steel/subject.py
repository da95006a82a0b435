"""A steel beam with its section, its strength and its forces: all that its checks start from."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from loadpath.analysis.continuous_beams import Bay
from loadpath.checks.concrete.actions import actions, out_of_range, state_loads
from loadpath.checks.context import Context
from loadpath.checks.sheet import Missing, Sheet
from loadpath.checks.steel.basis import identified, yield_strength
from loadpath.forces.beams.loading import couples
from loadpath.forces.carrier import OutOfRange
from loadpath.forces.steel.beam import SteelAnalysis, SteelBeam
from loadpath.forces.steel.lintels import lintel_of, walls_along
from loadpath.forces.steel.spans import Forces, Spans
from loadpath.geometry.plan import Array
from loadpath.loads.combinations import Action, Situation, envelope
from loadpath.loads.parcels import SELF_WEIGHT, Parcels, by_case
from loadpath.model.bars import Mask
from loadpath.model.elements import Role
from loadpath.model.materials import Family
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.supports.steel_sections import Identified, identify

_NOTABLE_TORQUE = 0.5


@dataclass(frozen=True, eq=False)
class Subject:
    """To check it under other loads, replace `forces` and `actions`."""

    member: Member
    carrier: SteelBeam
    found: Identified
    f_y: float
    spans: Spans
    forces: Forces
    actions: tuple[Action, ...]

    @property
    def x(self) -> Array:
        return self.spans.beam.x

    @cached_property
    def own(self) -> Mask:
        """The stations on this member."""
        start, end = self.spans.strip.extent_of(self.member.footprint)
        first, *_, last = self.carrier.members * 2
        is_past_start = (self.x > start - 0.3) | (self.member is first)
        return np.asarray(is_past_start & ((self.x < end + 0.3) | (self.member is last)))

    @cached_property
    def moments(self) -> Array:
        """The least and the greatest design moment at each station."""
        return np.array(envelope(self.actions, self.forces.moments, Situation.ULTIMATE))

    @cached_property
    def shears(self) -> Array:
        both = np.array(envelope(self.actions, self.forces.shears, Situation.ULTIMATE))
        return both * self.carrier.cosine

    def parts(self, sheet: Sheet) -> Iterator[tuple[Bay, Mask, Sheet]]:
        """Each bay that the member has a part in, its stations there, and a sheet for it."""
        beam = self.spans.beam
        for bay in beam.bays:
            mask = np.zeros(len(self.x), dtype=bool)
            mask[bay.stations] = self.own[bay.stations]
            start, end = self.spans.strip.extent_of(self.member.footprint)
            if mask.any() and min(end, bay.clear[1]) - max(start, bay.clear[0]) > 0.01:
                left, right = bay.joints
                overhang = say("left cantilever") if left is None else say("right cantilever")
                own = sheet.fork(overhang if bay.is_cantilever else say("span {}", right))
                own.measure("span", bay.length, "m")
                self.mark(own, *self.x[mask][[0, -1]])
                yield bay, mask, own

    def mark(self, sheet: Sheet, start: float, end: float) -> None:
        corners = shapely.get_coordinates(self.spans.strip.part(start, end).polygon)
        sheet.mark(np.column_stack([corners, np.full(len(corners), self.member.solid.top)]))


def is_steel(member: Member) -> bool:
    return member.material.family is Family.STEEL


def is_lintel(member: Member, context: Context) -> bool:
    carrier = context.flow.carrier_of(member)
    return isinstance(carrier, SteelBeam) and context.for_any_bars(
        (is_lintel, member), lambda: bool(walls_along(carrier))
    )


def subject_of(member: Member, context: Context, sheet: Sheet) -> tuple[Subject | None, Sheet]:
    """With a sheet to go on from. None if that sheet is blocked, or the beam is held all along."""

    def work() -> tuple[Subject | None, Sheet]:
        own = sheet.blank()
        return _subject(member, context, own), own

    subject, own = context.once((subject_of, member, sheet.pack_key), work)
    own = own.fork()
    own.rely_on(sheet)
    return subject, own


def _subject(member: Member, context: Context, sheet: Sheet) -> Subject | None:
    sheet.method = "elastic beam"
    found = identified(member, sheet, context.detailing.settings_of(member).section)
    f_y = yield_strength(member, found.section, sheet) if found else np.nan
    carrier = context.flow.carrier_of(member)
    try:
        if not isinstance(carrier, SteelBeam):
            raise OutOfRange(say("it is part of another structure"))
        analysis = context.flow.analysis_of(carrier)
    except OutOfRange as reason:
        if found is not None:
            sheet.need(out_of_range(reason))
        return None
    assert isinstance(analysis, SteelAnalysis)
    if found is None or sheet.is_blocked or analysis.spans is None:
        return None
    state_loads(member, context, sheet)
    spans = carrier.spans(analysis.spans.beam, {member: found})
    spans, forces = _loaded(member, found, carrier, spans, context, sheet)
    if found.count > 1:
        sheet.assume(say("{} sections side by side share the load", found.count))
        forces = spans.solved(forces.cases, forces.loads / found.count)
    subject = Subject(member, carrier, found, f_y, spans, forces, actions(sheet, forces.cases))
    _state_the_joints(subject, context, sheet)
    return subject


def _loaded(
    member: Member, found: Identified, carrier: SteelBeam, spans: Spans, context: Context,
    sheet: Sheet,
) -> tuple[Spans, Forces]:  # fmt: skip
    """With the weight of its section in place of its body's, and as a lintel with the wall's."""
    burdens = {each: context.flow.burden(each) for each in carrier.members}
    own = [couples([c for each in burdens.values() for c in each.clampings], carrier.strip)]
    for each, burden in burdens.items():
        ratio = (found if each is member else identify(each)).weight_ratio
        own.append(
            Parcels(burden.own.points, burden.own.forces * (1 + by_case(SELF_WEIGHT, ratio - 1)))
        )
    if not is_lintel(member, context):
        brought = Parcels.of([burden.brought for burden in burdens.values()])
        return spans, spans.under(Parcels.of(own), [carrier.carried(brought)])
    stretches = [(float(bay.x[0]), float(bay.x[-1])) for bay in spans.beam.bays]
    angle = sheet.parameter("lintel_arch_angle_deg")
    lintel = lintel_of(carrier, stretches, context.flow, context.actions.fit_out, angle)
    for other in (*lintel.walls, *(each.members[0] for each in lintel.beams[1:])):
        state_loads(other, context, sheet)
    stiffnesses = [found, *(identify(each.members[0]) for each in lintel.beams[1:])]
    share = found.inertia / sum(each.inertia for each in stiffnesses)
    if len(lintel.beams) > 1:
        sheet.assume(say("{} sections side by side share the load", len(lintel.beams)))
    if not lintel.is_arched:
        sheet.assume(say("the masonry does not arch: it takes all that is over the opening"))
    sheet.record("share", share)
    spread, pointed = (Parcels(p.points, p.forces * share) for p in (lintel.spread, lintel.pointed))
    layout = spans.beam.with_seats([*lintel.seats, *carrier.given_points])
    spans = carrier.spans(layout, {member: found})
    direct = carrier.carried(Parcels.of([pointed, lintel.direct]))
    return spans, spans.under(Parcels.of([*own, spread]), [direct])


def _state_the_joints(subject: Subject, context: Context, sheet: Sheet) -> None:
    carrier = subject.carrier
    sheet.assume(say("its connections are not checked, and its loads do not twist it"))
    if len(carrier.members) > 1:
        sheet.assume(say("its pieces are joined for their full moment"))
    if len(carrier.bearings) == 1:
        sheet.assume(say("it is a cantilever with a fixed root"))
    elif not carrier.is_fixed:
        sheet.assume(say("its ends are pinned"))
    if any(seat.member.role is Role.BRACE for each in carrier.bearings for seat in each.seats):
        sheet.doubt(Missing("strutted beam", say("the axial force from a brace")))
    clampings = context.flow.burden(subject.member).clampings
    if sum(np.abs(c.moments @ carrier.strip.normal).sum() for c in clampings) > _NOTABLE_TORQUE:
        sheet.doubt(Missing("steel torsion", say("a check of its torsion")))
