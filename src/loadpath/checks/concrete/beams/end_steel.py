"""The bars that must reach each support, and their anchorage in it."""

from collections.abc import Iterator

import numpy as np

from loadpath.analysis.continuous_beams import End
from loadpath.checks.concrete.beams.subject import Subject, by_part, no_bars
from loadpath.checks.concrete.section.anchorage import Bond
from loadpath.checks.sheet import Finding, Sheet
from loadpath.codes.ec2 import beams as ec2
from loadpath.reinforcement.casing import BOTTOM, FACES, TOP
from loadpath.sentences import say


def end_steel(subject: Subject, sheet: Sheet) -> Iterator[Finding]:
    found = []
    for end, joint in ends_of(subject):
        found += [_tie(subject, end, joint, sheet), _share_of_the_span(subject, end, sheet)]
        if is_partly_fixed(subject, end, joint):
            found.append(_partial_fixity(subject, end, sheet))
    yield from by_part(found)


def ends_of(subject: Subject) -> Iterator[tuple[End, int]]:
    """Those of its spans, each with its joint."""
    for end, _ in subject.halves():
        bay = subject.forces.beam.bays[end[0]]
        joint = bay.joints[end[1]]
        if not bay.is_cantilever and joint is not None and subject.own[subject.forces.face_of(end)]:
            yield end, joint


def is_partly_fixed(subject: Subject, end: End, joint: int) -> bool:
    return subject.forces.loaded.holds[joint].is_cast and subject.forces.may_hinge(end)


def _sheet(subject: Subject, end: End, face: int, sheet: Sheet) -> Sheet:
    bay, x = subject.steel.beam.bays[end[0]], subject.steel.beam.x[subject.forces.face_of(end)]
    own = sheet.fork(subject.named(say("{}, {}", subject.support(end), FACES[face])))
    reach = min(float(subject.steel.profile.heights[bay.stations].max()), bay.length / 2)
    start = float(bay.x[-1] - reach if end[1] else bay.x[0])
    subject.locate(own, bay, (start, start + reach), float(x))
    if not subject.knows(face):
        own.need(no_bars(face))
    return own


def write_tie(subject: Subject, end: End, joint: int, own: Sheet) -> tuple[float, float]:
    """Its force and its area."""
    design, steel = subject.forces, subject.steel
    at, axis = design.face_of(end), steel.beam.bays[end[0]].station(end[1])
    v_ed, cosine = own.record("v_ed", design.v_ed[axis], "kN"), steel.profile.cosine[at]
    force = own.apply(
        "f_e", ec2.end_tie, v_ed=v_ed, a_l=design.shift[at] / cosine,
        m_ed=round(design.demands[BOTTOM, axis], 6), d=steel.d[BOTTOM, at],
        n_ed=v_ed * abs(steel.profile.slope[at]) / 2,  # the shift has the other half
    )  # fmt: skip
    is_outer = joint in (0, len(steel.beam.joints) - 1)
    key = "beam_end_tie_over_shear"
    k_v = own.parameter(key) if is_outer and own.is_set(key) else 0.0
    needed = own.apply(
        "a_s_req", ec2.tie_steel, f_e=force, k_v=k_v, v_ed=v_ed, f_yd=steel.materials.f_yd
    )
    return force, needed


def _tie(subject: Subject, end: End, joint: int, sheet: Sheet) -> Finding:
    design, steel, own = subject.forces, subject.steel, _sheet(subject, end, BOTTOM, sheet)
    force, needed = write_tie(subject, end, joint, own)
    at, bars, words = design.face_of(end), steel.bars, ""
    areas = steel.on_face[BOTTOM, at] * bars.areas[at]
    embedded = (bars.ahead if end[1] else bars.behind)[at]
    shares = steel.anchored[at]
    if np.isfinite(embedded[areas > 0]).any():
        shortest = int(np.where(areas > 0, embedded, np.inf).argmin())
        hook = (bars.hook_ahead if end[1] else bars.hook_behind)[at, shortest]
        bond = Bond.of(own, steel.materials)
        own.record("l_b", embedded[shortest], "mm")
        bond.write_length(own, bars.diameter[at, shortest], hooked=bool(hook))
        if design.may_hinge(end) and force > 0:
            shares = shares * (embedded >= bond.least_length(bars.diameter[at]) - 1e-3)
        if areas @ shares < needed <= areas.sum():
            words = say("its {} bars are not fully anchored there", FACES[BOTTOM])
    own.record("a_s", areas.sum(), "mm2")
    return own.compare(needed, float(areas @ shares), "mm2", words)


def _share_of_the_span(subject: Subject, end: End, sheet: Sheet) -> Finding:
    design, steel, own = subject.forces, subject.steel, _sheet(subject, end, BOTTOM, sheet)
    stations = steel.beam.bays[end[0]].stations
    peak = stations.start + int(design.demands[BOTTOM, stations].argmax())
    needed = own.apply(
        "a_s_req", ec2.steel_into_support, beta_2=own.parameter("beam_bars_into_support_share"),
        a_s_span=steel.effective[BOTTOM, peak],
    )  # fmt: skip
    provided = float(steel.provided[BOTTOM, design.face_of(end)])
    return own.require(needed, provided, "mm2", say("of the span's bars, those that run on"))


def write_fixity(subject: Subject, end: End, sheet: Sheet) -> float:
    design = subject.forces
    m_span = max(float(design.demands[BOTTOM, design.beam.bays[end[0]].stations].max()), 0.0)
    beta_1 = sheet.parameter("beam_partial_fixity_share")
    return sheet.apply("m_ed", ec2.partial_fixity, beta_1=beta_1, m_span=m_span)


def _partial_fixity(subject: Subject, end: End, sheet: Sheet) -> Finding:
    """They only control cracks, so they count without their full anchorage."""
    design, steel, own = subject.forces, subject.steel, _sheet(subject, end, TOP, sheet)
    moment, at = write_fixity(subject, end, own), design.face_of(end)
    own.record("a_s", steel.provided[TOP, at], "mm2")
    return own.require(moment, float(steel.if_anchored[TOP, at]), "kNm", say("for partial fixity"))
