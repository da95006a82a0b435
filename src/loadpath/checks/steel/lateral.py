"""A steel beam's lateral-torsional buckling between its restraints."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from loadpath.analysis.continuous_beams import Bay
from loadpath.analysis.lateral_buckling import Rigidities, Stretch, critical_factor
from loadpath.checks.sheet import PROJECT_FILE, Finding, Missing, Sheet, worst
from loadpath.checks.steel import resistance
from loadpath.checks.steel.subject import Subject, is_steel
from loadpath.codes.ntc2018 import steel_stability
from loadpath.geometry.plan import Array
from loadpath.loads.combinations import Situation, worst_factors
from loadpath.model.elements import Role
from loadpath.model.steel_sections import Shape
from loadpath.report.results import Status
from loadpath.sentences import say, series
from loadpath.supports.steel_sections import identify

_CLOSEST = 0.1
_NEARLY_EVEN = 0.9
_HINT = say(
    "if it is held sideways, give '{}' or '{}'", "laterally_restrained", "restraint_spacing_m"
)


def lateral_torsional(subject: Subject, sheet: Sheet, is_held: bool = False) -> Iterator[Finding]:
    """`is_held`: its top flange is known to be, all along."""
    found, settings = subject.found, subject.member.settings
    section, is_open = found.section, found.section.shape in (Shape.TEE, Shape.ANGLE)
    i_y, i_z = section.i_y, section.i_z
    is_stable = (found.roll > resistance.FLAT_ON) if i_y > i_z else (found.roll == 0)
    if not is_open and (is_stable or math.isclose(i_y, i_z, rel_tol=1e-3)):
        yield sheet.verdict(True, say("it is not bent about a strong axis"))
        return
    sheet.cite("laterally_restrained", settings.laterally_restrained, PROJECT_FILE)
    sheet.cite("restraint_spacing_m", settings.restraint_spacing_m, PROJECT_FILE)
    is_held = is_held or bool(settings.laterally_restrained) or _is_cast_in(subject, sheet)
    if is_held and subject.moments[0].min() > -0.01 * np.abs(subject.moments).max():
        yield sheet.verdict(True, say("its compressed flange is held all along"))
        return
    _state_the_range(subject, sheet, is_held)
    if sheet.is_blocked:
        yield sheet.incomplete()
        return
    findings = []
    for stretch in _stretches(subject, sheet):
        stretch = replace(stretch, held_at=section.h / 2 if is_held else None)
        within = (subject.x >= stretch.ends[0] - 1e-6) & (subject.x <= stretch.ends[1] + 1e-6)
        if (within & subject.own).any():
            combinations = _combinations(subject, np.flatnonzero(within), is_held)
            findings += [_check(subject, stretch, each, sheet.fork()) for each in combinations]
    finding = worst(findings) if findings else sheet.verdict(True, say("it is held all along"))
    hint = say("hogging needs the bottom flange held: '{}'", "restraint_spacing_m")
    message = series([finding.message, hint if is_held else _HINT], "; ")
    is_said = settings.restraint_spacing_m is not None or settings.laterally_restrained is False
    is_hinted = finding.status is Status.FAIL and not is_said
    yield replace(finding, message=message) if is_hinted else finding


def unless_it_may_be_held(subject: Subject, sheet: Sheet) -> Iterator[Finding]:
    """No failure where a floor lies on it, or `laterally_restrained` may mean both flanges."""
    settings, carrier = subject.member.settings, subject.carrier
    carried = (each.contact for each in carrier.structure.carried_by(subject.member))
    covered = sum(contact.region.area for contact in carried if contact.member.role is Role.SLAB)
    is_under_a_floor = covered > 0.25 * subject.member.footprint.area
    said = settings.laterally_restrained
    is_open = settings.restraint_spacing_m is None and (is_under_a_floor if said is None else said)
    line = "restraint_spacing_m = ..." if said else "laterally_restrained = true"
    missing = Missing(line.split()[0], say("its lateral restraints"), "elements", (line,))
    for finding in lateral_torsional(subject, sheet):
        yield (
            finding.inconclusive(missing) if is_open and finding.status is Status.FAIL else finding
        )


def _is_cast_in(subject: Subject, sheet: Sheet) -> bool:
    member = subject.member
    covered = sum(
        contact.region.area
        for contact in subject.carrier.structure.contacts[member]
        if contact.other.role is Role.SLAB
        and contact.other.may_be_concrete
        and contact.beside is None
        and (contact.other_low < contact.high - 0.04).all()
        and (contact.other_high > contact.high + 0.02).all()
    )
    if member.settings.laterally_restrained is False or covered < 0.9 * member.footprint.area:
        return False
    sheet.assume(say("the slab that its top flange is cast in holds it sideways"))
    return True


def _state_the_range(subject: Subject, sheet: Sheet, is_held: bool) -> None:
    section = subject.found.section
    sheet.assume(say("its supports keep it from twisting"))
    lines = ("laterally_restrained = true",)
    twisting = Missing(
        "restraint", say("a restraint: its section twists under load"), "elements", lines
    )
    if section.shape in (Shape.TEE, Shape.ANGLE) or section.i_z > section.i_y:
        sheet.need(Missing("restraint", say("a check of its torsion")) if is_held else twisting)
    elif section.shape is Shape.CHANNEL and not is_held:
        sheet.doubt(twisting)
    others = (identify(m).section for m in subject.carrier.members if m is not subject.member)
    if any(other.i_z < 0.99 * section.i_z for other in others):
        sheet.doubt(
            Missing(
                "stepped beam",
                say("a method that applies: {}", say("its section changes along it")),
            )
        )


def _stretches(subject: Subject, sheet: Sheet) -> list[Stretch]:
    """Between restraints. An overhang buckles together with the stretch behind it."""
    beam, found = subject.spans.beam, list[Stretch]()
    for bay in beam.bays:
        ends = float(bay.x[0]), float(bay.x[-1])
        forks = {end for end, joint in zip(ends, bay.joints, strict=True) if joint is not None}
        for place in _restraints(subject, bay, sheet):
            if all(abs(place - other) > _CLOSEST for other in forks):
                forks.add(next((end for end in ends if abs(place - end) < _CLOSEST), place))
        for start, end in itertools.pairwise(sorted({*ends, *forks})):
            own = tuple(each for each in (start, end) if each in forks)
            last = found[-1] if found and abs(found[-1].ends[1] - start) < 1e-6 else None
            is_root = len(beam.joints) == 1 and own == (beam.joints[0].start,)
            if last and min(len(own), len(last.forks)) == 1 and not (is_root and last.is_rooted):
                joined = tuple(sorted({*last.forks, *(each for each in own if each != start)}))
                found[-1] = Stretch((last.ends[0], end), joined)
            else:
                found.append(Stretch((start, end), own, is_rooted=len(own) == 1))
    return found


def _restraints(subject: Subject, bay: Bay, sheet: Sheet) -> list[float]:
    spacing, (start, end) = subject.member.settings.restraint_spacing_m, bay.x[[0, -1]].tolist()
    if spacing is None:
        is_free = bay.is_cantilever or subject.member.settings.laterally_restrained is False
        framing = [] if is_free else list(_framing_in(subject))
        if places := [place for place in framing if start < place < end]:
            sheet.assume(say("the beams that frame into it hold it sideways and against twisting"))
        return places
    count = math.ceil(bay.length / spacing - 1e-6)
    if bay.is_cantilever:
        origin = end if bay.joints[0] is None else start
    elif bay.length / count >= _NEARLY_EVEN * spacing or count == 1:
        return [start + bay.length * index / count for index in range(1, count)]
    else:
        # Their places are not known, so a full spacing lies where the moment is greatest.
        origin = float(bay.x[subject.moments[1, bay.stations].argmax()]) - spacing / 2
    places = origin + spacing * np.arange(-count, count + 1)
    return [float(each) for each in places if start - 1e-6 <= each <= end + 1e-6]


def _framing_in(subject: Subject) -> Iterator[float]:
    """Steel beams that end on it, and reach into the upper part of its depth."""
    carrier, depth = subject.carrier, subject.found.section.h
    for support in (s for m in carrier.members for s in carrier.structure.carried_by(m)):
        contact, other = support.contact, support.contact.member
        is_high = (contact.high > contact.other_high - depth / 3).any()
        is_framed = other.role is Role.BEAM and contact.shared_heights.max() > depth / 4
        if other in carrier.point_seats and is_steel(other) and is_high and is_framed:
            yield sum(carrier.point_seats[other]) / 2


def _combinations(subject: Subject, stations: np.ndarray, is_held: bool) -> Array:
    """Rows of factors: for the most sagging, the most hogging, and all loads at once."""
    least, most = subject.moments[:, stations]
    middle = np.abs(subject.x[stations] - subject.x[stations[[0, -1]]].mean()).argmin()
    aims = [] if is_held else [(most.argmax(), 1)]
    aims += [(at, -1) for at in (least.argmin(), middle) if least[at] < -1e-6]
    # Rounded, so that noise does not switch on a load that has no effect there.
    effects = [sign * subject.forces.moments[:, stations[at]].round(6) for at, sign in aims]
    effects.append(subject.forces.loads.sum(axis=1))
    factors = [worst_factors(subject.actions, each, Situation.ULTIMATE) for each in effects]
    return np.unique(factors, axis=0)


def _check(subject: Subject, stretch: Stretch, factors: Array, sheet: Sheet) -> Finding:
    section, roll, f_y = subject.found.section, subject.found.roll, subject.f_y
    moments, loads = factors @ subject.forces.moments, factors @ subject.forces.loads
    inner = np.clip(subject.x, stretch.ends[0] + 1e-7, stretch.ends[1] - 1e-7)
    within = np.interp(inner, subject.x, moments)
    m_ed = max(float((np.abs(within) if stretch.held_at is None else -within).max()), 0.0)
    e, g = sheet.parameter("e_steel_N_mm2"), sheet.parameter("g_steel_N_mm2")
    # Distances are in plan, so a sloping beam is longer and softer than they say.
    cosine = subject.carrier.cosine
    rigidities = Rigidities(
        e * section.i_z * cosine**3, g * section.i_t * cosine, e * section.i_w * cosine**3
    )
    height = sheet.record("load_height", sheet.parameter("steel_load_height") * section.h, "mm")
    factor = critical_factor(stretch, rigidities, subject.x, moments / cosine, loads, height)
    subject.mark(sheet, *stretch.ends)
    sheet.record("length", (stretch.ends[1] - stretch.ends[0]) / cosine, "m")
    m_cr = sheet.record("m_cr", factor * m_ed if m_ed > 1e-6 else math.inf, "kNm")
    w_y, w_z = resistance.bending_moduli(section, f_y, sheet, roll)
    chi = resistance.lateral_reduction(section, w_y * f_y, min(m_cr, 1e9), sheet)
    gamma = sheet.parameter("gamma_m1")
    m_rd = sheet.apply(
        "m_b_rd", steel_stability.buckling_moment, chi_lt=chi, w=w_y, f_y=f_y, gamma_m1=gamma
    )
    return sheet.compare(m_ed, resistance.with_roll(m_rd, w_z * f_y / gamma, roll, sheet), "kNm")
