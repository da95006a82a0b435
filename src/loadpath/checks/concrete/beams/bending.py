"""The shifted moment envelope against the resistance of the anchored bars."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from loadpath.analysis.continuous_beams import End
from loadpath.checks.concrete.beams import drawing, required
from loadpath.checks.concrete.beams.doubts import doubt_the_shape
from loadpath.checks.concrete.beams.subject import Place, Subject, by_part, no_bars
from loadpath.checks.sheet import Finding, Sheet
from loadpath.codes.ec2.beams import least_moment_ratio
from loadpath.loads.combinations import Situation, greatest
from loadpath.reinforcement.casing import BOTTOM, FACES, TOP
from loadpath.sentences import say


def bending(subject: Subject, sheet: Sheet) -> Iterator[Finding]:
    found = by_part(_at(subject, place, sheet) for place in subject.places)
    found = required.with_steel(subject, sheet, found)
    yield from drawing.drawn(found, partial(drawing.moments, subject))


def _governing(subject: Subject, place: Place) -> int:
    """Bars that still gain their anchorage near an end are only reported there if they fail."""
    design, steel, face = subject.forces, subject.steel, place.face
    demand, resistance = design.shifted[face], design.resistance[face]
    ratio = np.where(place.stations, demand / np.maximum(resistance, 1e-9), -1.0)
    is_anchored = steel.effective[face] >= 0.999 * steel.provided[face]
    if face == BOTTOM and ratio.max() <= 1 and (place.stations & is_anchored).any():
        is_main = demand >= 0.7 * demand[place.stations].max()
        ratio = np.where(is_anchored | is_main, ratio, -1.0)
    # Of equal ratios, the one where the moment really acts.
    return int(
        np.argmax(np.where(ratio >= ratio.max() * (1 - 1e-9), design.demands[face], -np.inf))
    )


def _at(subject: Subject, place: Place, sheet: Sheet) -> Finding:
    design, steel, face, at = subject.forces, subject.steel, place.face, _governing(subject, place)
    own, section = subject.sheet_at(sheet, place, at), steel.profile.sections[at]
    demand, resistance = float(design.shifted[face, at]), float(design.resistance[face, at])
    own.measure("l_eff", place.bay.length, "m")
    own.measure("h", section.height, "mm")
    own.measure("b_w", section.web, "mm")
    own.record("b_eff", section.outline.bounds[2] - section.outline.bounds[0], "mm")
    own.record("d", steel.d[face, at], "mm")
    own.record("a_s", steel.provided[face, at], "mm2")
    own.record("a_s_anchored", steel.effective[face, at], "mm2")
    own.record("x_u", steel.resistance[1][face, at], "mm")
    own.record("a_l", design.shift[at], "mm")
    own.record("m_max", design.demands[face, place.stations].max(), "kNm")
    own.record("m_ed", demand, "kNm")
    own.record("m_rd", resistance, "kNm")
    doubt_the_shape(subject, place, own, demand / max(resistance, 1e-9), at)
    ends = [(steel.beam.bays.index(place.bay), side) for side in (0, 1)]
    for end in [place.end] if place.end else ends:
        _state_restraint(subject, end, own, is_span=face == BOTTOM)
    if steel.provided[face, at] == 0:
        return own.compare(demand, resistance, "kNm", say("it has no tension bars"))
    is_short = demand > resistance and steel.effective[face, at] < 0.99 * steel.provided[face, at]
    words = say("its {} bars are not fully anchored there", FACES[face]) if is_short else ""
    return own.compare(demand, resistance, "kNm", words)


def _state_restraint(subject: Subject, end: End, sheet: Sheet, is_span: bool) -> None:
    design, bay = subject.forces, subject.steel.beam.bays[end[0]]
    joint, restraint = bay.joints[end[1]], design.restraint
    if joint is None:
        return
    hold, side = design.loaded.holds[joint], ("left", "right")[end[1]]
    elastic = design.elastic(restraint.hinges).moments[:, bay.station(end[1])]
    m_elastic = float(greatest(design.actions, -elastic, Situation.ULTIMATE))
    sheet.record(f"m_{side}_elastic" if is_span else "m_elastic", round(m_elastic, 6), "kNm")
    held = design.beam.joints[joint]
    is_held = held.stiffness > 0 or len(design.beam.ends_at(joint)) > 1
    if end in restraint.hinges and is_held and held.is_continuous:
        sheet.assume(
            say("it is taken as hinged at '{}', where its top bars are too few", hold.name)
        )
    elif end in restraint.shed:
        sheet.assume(
            say("the moment at '{}' is redistributed to what its top bars carry", hold.name)
        )
        sheet.record(f"delta_{side}" if is_span else "delta", restraint.shed[end])
    if end in restraint.effects.caps and not is_span:
        sheet.apply("delta_min", least_moment_ratio, **design.ductility_at(end))
    at = design.face_of(end)
    if is_span and m_elastic > design.negligible[at] and not subject.steel.cage.is_known(TOP)[at]:
        sheet.doubt(no_bars(TOP))
