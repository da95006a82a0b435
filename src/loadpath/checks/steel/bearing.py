"""Where forces enter a steel beam: the masonry or concrete under its ends, and its own web."""

import contextlib
from collections.abc import Iterator

import numpy as np
import shapely

from loadpath.checks.concrete.actions import actions
from loadpath.checks.context import Context
from loadpath.checks.sheet import PROJECT_FILE, Finding, Missing, Sheet, worst
from loadpath.checks.steel import resistance
from loadpath.checks.steel.basis import identified, yield_strength
from loadpath.checks.steel.subject import Subject, is_steel
from loadpath.codes.ec2.materials import design_strength
from loadpath.codes.ntc2018 import steel, steel_stability
from loadpath.forces.beams.loading import along
from loadpath.forces.beams.seats import Bearing
from loadpath.forces.carrier import OutOfRange
from loadpath.forces.steel.beam import LONGEST_SEAT, SteelBeam
from loadpath.geometry.plan import Interval
from loadpath.loads.combinations import Situation, greatest
from loadpath.loads.parcels import Parcels
from loadpath.model.elements import Role
from loadpath.model.materials import Family, cylinder_strength
from loadpath.model.steel_sections import Shape, SteelSection
from loadpath.report.results import Status
from loadpath.sentences import say
from loadpath.supports.contacts import Contact
from loadpath.supports.members import Member
from loadpath.supports.steel_sections import Identified, identify
from loadpath.units import MPA

_STRENGTH = "masonry_strength_N_mm2"
_SHORTEST_SEAT = 0.01
_SHORTEST_ON_CONCRETE = 0.05
"""With less, it is taken to hang on a cast-in plate."""
_WEBBED = (Shape.I_SECTION, Shape.CHANNEL, Shape.BOX)
_MOST_ROLL = 0.3
_TIGHTEST_CORNER = 1.5
"""Over the wall's thickness. Models often draw corners square."""


def _may_be_masonry(member: Member) -> bool:
    family = member.material.family
    is_unknown = family is Family.UNKNOWN and member.material.grade is None
    return family is Family.MASONRY or (is_unknown and member.role is Role.WALL)


def on_its_seats(subject: Subject, context: Context, sheet: Sheet) -> Iterator[Finding]:
    carrier = subject.carrier
    for number, bearing in enumerate(carrier.bearings):
        joint, (start, end) = subject.spans.beam.joints[number], carrier.lying_on(bearing)
        holders = [s.member for x in (joint.start, joint.end) for s in bearing.seats_at(x)]
        is_seated = end - start > _SHORTEST_ON_CONCRETE and not np.isinf(joint.stiffness)
        concrete = [each for each in holders if each.may_be_concrete and is_seated]
        wall = next(iter([*filter(_may_be_masonry, holders), *concrete]), None)
        if wall is None or not subject.own[np.abs(subject.x - joint.start).argmin()]:
            continue
        own = sheet.fork(say("support {}", number + 1))
        subject.mark(own, start - 0.05, end + 0.05)
        if end - start < _SHORTEST_SEAT or np.isinf(joint.stiffness):
            own.need(Missing("anchorage", say("a check of its anchorage in '{}'", wall.label)))
            yield own.incomplete()
            continue
        # On a long seat it presses only near the edges that it spans from.
        edges = [joint.start - start, end - joint.end][:: 1 if number else -1]
        reach = 2 * edges[0] * len(subject.spans.beam.ends_at(number))
        length = own.measure("length", reach if end - start > LONGEST_SEAT else end - start, "mm")
        width = own.measure("width", _width_on(subject, bearing), "mm")
        r_ed = own.record("r_ed", _reaction(subject, number, context, own), "kN")
        stress = own.apply("sigma", steel.bearing_stress, r_ed=r_ed, length=length, width=width)
        if _may_be_masonry(wall):
            yield _against_the_masonry(stress, subject.member, wall, own)
        else:
            yield _against_the_concrete(stress, wall, own)


def _width_on(subject: Subject, bearing: Bearing) -> float:
    """Of one section's underside, as far as it lies on its supports."""
    found, strip = subject.found, subject.spans.strip
    section, is_flat_on = found.section, found.roll > resistance.FLAT_ON
    has_a_flat_side = section.shape in (Shape.BOX, Shape.FLAT, Shape.CHANNEL, Shape.ANGLE)
    flat_on = section.h if has_a_flat_side else 2 * section.t_f
    lying = strip.part(*subject.carrier.lying_on(bearing)).polygon
    under = shapely.union_all([seat.member.footprint for seat in bearing.seats])
    share = min(1.02 * lying.intersection(under).area / lying.area, 1.0)
    return max((flat_on if is_flat_on else section.b) * share, _SHORTEST_SEAT)


def _against_the_concrete(stress: float, support: Member, sheet: Sheet) -> Finding:
    """A plate or confinement may give much more, so only a pass counts."""
    grade = support.material.grade
    sheet.cite("concrete", grade, support.material.source)
    f_ck = cylinder_strength(grade) * MPA if grade else sheet.parameter("weakest_concrete_N_mm2")
    factors = {key: sheet.parameter(key) for key in ("alpha_cc", "gamma_c")}
    f_cd = sheet.apply("f_cd", design_strength, f_ck=f_ck, **factors)
    if stress > f_cd:
        sheet.need(Missing("anchorage", say("a check of its anchorage in '{}'", support.label)))
    return sheet.compare(stress, f_cd, "N/mm2", say("on '{}'", support.label))


def _against_the_masonry(stress: float, beam: Member, wall: Member, sheet: Sheet) -> Finding:
    given = wall.settings.masonry_strength_N_mm2 or beam.settings.masonry_strength_N_mm2
    sheet.cite(_STRENGTH, given, PROJECT_FILE)
    f_k = given * MPA if given else sheet.parameter("weakest_masonry_N_mm2")
    gamma = sheet.parameter("gamma_masonry")
    f_d = sheet.apply("f_d", steel.masonry_strength, f_k=f_k, gamma_m=gamma)
    message = say("on '{}'", wall.label)
    finding = sheet.compare(stress, f_d, "N/mm2", message)
    if given or finding.status is not Status.FAIL:
        return finding
    lacking = say("the masonry's strength")
    sheet.need(Missing(_STRENGTH, lacking, "elements", (f"{_STRENGTH} = ...",), (wall.guid,)))
    return sheet.incomplete(stress, "N/mm2")


def _reaction(subject: Subject, joint: int, context: Context, sheet: Sheet) -> float:
    """From its spans, and from the beams and columns that stand right over the support."""
    beam = subject.spans.beam
    from_spans = beam.jumps(subject.forces.shears)[:, joint]
    spanning = float(greatest(subject.actions, from_spans, Situation.ULTIMATE))
    standing = _standing_on(subject.carrier, beam.joints[joint].faces, context, sheet)
    return spanning + standing / subject.found.count


def _standing_on(carrier: SteelBeam, stretch: Interval, context: Context, sheet: Sheet) -> float:
    received = (pair for m in carrier.members for pair in context.flow.received(m).items())
    load = Parcels.of(
        [each for source, each in received if source.role in (Role.BEAM, Role.COLUMN)]
    )
    x = along(carrier.strip, load.points)
    total = load.where((x > stretch[0] - 0.01) & (x < stretch[1] + 0.01)).total
    cases = np.flatnonzero(total)
    found = greatest(actions(sheet, cases), total[cases], Situation.ULTIMATE) if len(cases) else 0
    return float(found)


def web(subject: Subject, context: Context, sheet: Sheet) -> Iterator[Finding]:
    """The worst of the places where it lies on a support, or something stands on it."""
    found, carrier, findings = subject.found, subject.carrier, []
    if not _has_upright_webs(found):
        return
    sheet.assume(say("its web has no stiffeners"))
    under = {s.contact.other: s.contact for s in carrier.structure.supports_of(subject.member)}
    for number, bearing in enumerate(carrier.bearings):
        joint, (start, end) = subject.spans.beam.joints[number], carrier.lying_on(bearing)
        other = bearing.seats_at(joint.start)[0].member
        is_seated = end - start > _SHORTEST_SEAT and np.isfinite(joint.stiffness)
        if other in under and is_seated and _lies_on(under[other]):
            force = _reaction(subject, number, context, sheet)
            standing = _standing_on(carrier, joint.faces, context, sheet) / found.count
            seat = _stiff_length(other, start, end)
            findings.append(_web_at(subject, seat, force, standing > 0.1 * force, sheet.fork()))
    for seat, force in _point_loads(subject.member, carrier, context, sheet):
        findings.append(_web_at(subject, seat, force / found.count, False, sheet.fork()))
    if findings:
        yield worst(findings)


def web_on_a_bed(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    """Of a beam that is held all along, and so is pinched by all that stands on it."""
    carrier = context.flow.carrier_of(member)
    found = identified(member, sheet, context.detailing.settings_of(member).section)
    if not (isinstance(carrier, SteelBeam) and found and _has_upright_webs(found)):
        return
    sheet.assume(say("its web has no stiffeners"))
    f_y, findings = yield_strength(member, found.section, sheet), []
    for (start, end), force in _point_loads(member, carrier, context, sheet):
        own, overhang = sheet.fork(), min(start, carrier.strip.length - end)
        f_rd = _web_resistance(found.section, f_y, (end - start, overhang), True, own)
        findings.append(own.compare(force / found.count, f_rd, "kN"))
    if findings:
        yield worst(findings)


def _has_upright_webs(found: Identified) -> bool:
    is_on_its_side = found.section.shape is Shape.BOX and found.roll > np.pi / 2 - _MOST_ROLL
    return found.section.shape in _WEBBED and (found.roll < _MOST_ROLL or is_on_its_side)


def _point_loads(
    member: Member, carrier: SteelBeam, context: Context, sheet: Sheet
) -> Iterator[tuple[Interval, float]]:
    over = {s.contact.member: s.contact for s in carrier.structure.carried_by(member)}
    for other, seat in carrier.point_seats.items():
        if other in over and _lies_on(over[other]):
            yield _stiff_length(other, *seat), _standing_on(carrier, seat, context, sheet)


def _lies_on(contact: Contact) -> bool:
    is_in_a_pocket = contact.other.role is Role.WALL
    return contact.beside is None and (is_in_a_pocket or contact.shared_heights.max() < 0.02)


def _stiff_length(other: Member, start: float, end: float) -> Interval:
    """The flange of a crossing beam bends away, except near its web."""
    length = end - start
    if other.role is Role.BEAM and is_steel(other):
        with contextlib.suppress(OutOfRange):
            section = identify(other).section
            if section.shape is Shape.I_SECTION:
                length = min(length, section.t_w + 2 * section.t_f + 1.17 * section.r)
    return (start + end - length) / 2, (start + end + length) / 2


def _web_at(
    subject: Subject, seat: Interval, force: float, is_pinched: bool, sheet: Sheet
) -> Finding:
    section, f_y, place = subject.found.section, subject.f_y, sum(seat) / 2
    lengths = seat[1] - seat[0], min(seat[0], subject.spans.strip.length - seat[1])
    f_rd = _web_resistance(section, f_y, lengths, is_pinched, sheet)
    moments = np.abs(subject.moments).max(axis=0)
    m_ed = float(np.interp(sheet.record("x", place, "m"), subject.x, moments))
    m_rd = resistance.moment_resistance(section, f_y, sheet.blank(), subject.found.roll)
    f_rd = sheet.apply(
        "f_m_rd", steel_stability.web_resistance_with_moment, f_rd=f_rd, m_ed=m_ed, m_rd=m_rd
    )
    subject.mark(sheet, *seat)
    return sheet.compare(force, f_rd, "kN")


def _web_resistance(
    section: SteelSection, f_y: float, lengths: tuple[float, float], is_pinched: bool, sheet: Sheet
) -> float:
    """`lengths` are the seat's, and the beam's beyond it. A box's flanges spread nothing."""
    h_w, t_w, t_f, code = section.h - 2 * section.t_f, section.t_w, section.t_f, steel_stability
    e, gamma = sheet.parameter("e_steel_N_mm2"), sheet.parameter("gamma_m1")
    s_s, is_open = sheet.measure("s_s", min(lengths[0], h_w), "mm"), section.shape is not Shape.BOX
    reach = s_s + max(lengths[1], 0.0)
    k_f = sheet.record("k_f", min(2 + 6 * reach / h_w, 3.5 if is_pinched else 6.0))
    f_cr = sheet.apply("f_cr", code.web_critical_force, k_f=k_f, e=e, t_w=t_w, h_w=h_w)
    m_1, l_e = section.b / t_w * is_open, min(k_f * e * t_w**2 / (2 * f_y * h_w), reach)
    for m_2 in (0.02 * (h_w / t_f) ** 2 * is_open, 0.0):
        l_y = sheet.apply("l_y", code.loaded_length, s_s=s_s, t_f=t_f, m_1=m_1, m_2=m_2)
        if reach < l_y:
            l_y = sheet.apply(
                "l_y", code.loaded_length_at_an_end, l_e=l_e, t_f=t_f, m_1=m_1, m_2=m_2
            )
        if l_y * t_w * f_y > f_cr / 4:  # m_2 counts only above a slenderness of 0.5
            break
    f_rd = sheet.apply(
        "f_rd", code.web_resistance, l_y=l_y, t_w=t_w, f_y=f_y, f_cr=f_cr, gamma_m1=gamma
    )
    return f_rd if is_open else min(2 * f_rd, _at_the_corners(section, f_y, s_s, sheet))


def _at_the_corners(box: SteelSection, f_y: float, s_s: float, sheet: Sheet) -> float:
    t, r = box.t_w, max(box.r, _TIGHTEST_CORNER * box.t_w)
    return sheet.apply(
        "f_y_rd", steel_stability.box_bearing_resistance, b_b=s_s + 1.5 * r + box.b / 2,
        k_s=2 * r / t - 1, t=t, f_y=f_y, gamma=sheet.parameter("gamma_m1"),
    )  # fmt: skip
