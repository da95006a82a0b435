"""The torsion that equilibrium needs, together with shear and bending."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from loadpath.analysis.continuous_beams import Bay
from loadpath.checks.concrete.beams.doubts import doubt_the_twist
from loadpath.checks.concrete.beams.envelopes import shifted
from loadpath.checks.concrete.beams.subject import Subject, no_bars
from loadpath.checks.concrete.section.calculation import is_italian
from loadpath.checks.concrete.section.torsion import Torsion, Tube
from loadpath.checks.sheet import Finding, Sheet
from loadpath.geometry.plan import Array
from loadpath.geometry.ranges import Indices
from loadpath.project.notation import bar_area
from loadpath.reinforcement.casing import BOTTOM, TOP
from loadpath.sentences import say

_NEGLIGIBLE = 0.02
"""Of the cracking torque."""
_ANGLES = 7


@dataclass(frozen=True, eq=False)
class Twisting:
    """What bending, shear and torsion ask together. Zero where the torsion asks for no steel."""

    moments: Array
    """For each face, with the pull of the torsion as a moment."""
    links: Array


def torsion(subject: Subject, sheet: Sheet) -> Iterator[Finding]:
    for name, rules, bay, stations in _twisted(subject, sheet):
        yield _in_bay(subject, sheet.fork(subject.named(name)), rules, bay, stations)


def twisting_of(subject: Subject, sheet: Sheet) -> Twisting:
    """At the angle of the struts that the check takes."""
    design, steel = subject.forces, subject.steel
    moments, links = np.zeros(design.demands.shape), np.zeros(len(subject.own))
    for _, rules, _, at in _twisted(subject, sheet):
        found, tube = _Angles(subject, sheet, rules, at), _tube(subject, rules, at)
        t_ed = design.torque[at]
        cot = float(found.cots[found.best])
        counts = found.is_twisted & (t_ed > found.uncracked)
        pull = rules.required_bars(t_ed, tube, cot) * steel.materials.f_yd / 2
        both = _shifted(subject, rules, cot)[:, at] + pull * 0.9 * steel.d[:, at]
        moments[:, at] = np.maximum(both, 0.0) * (counts & design.counts[BOTTOM, at])
        in_shear = design.v_ed[at] / rules.shear.links(design.d[at], 1.0, cot)
        links[at] = counts * (in_shear + 2 * rules.required_links(t_ed, tube, cot))
    return Twisting(moments, links)


def _twisted(subject: Subject, sheet: Sheet) -> Iterator[tuple[str, Torsion, Bay, Indices]]:
    design, steel = subject.forces, subject.steel
    if not len(design.loaded.torques):
        return
    rules = Torsion.of(sheet, steel.materials, subject.member)
    for number, name in subject.bays.items():
        bay = steel.beam.bays[number]
        stations = np.flatnonzero(subject.within(bay, is_clear=True))
        tube = _tube(subject, rules, stations)
        if (design.torque[stations] > _NEGLIGIBLE * rules.cracking_torque(tube)).any():
            yield name, rules, bay, stations


def _shifted(subject: Subject, rules: Torsion, cot: float) -> Array:
    design = subject.forces
    shift = rules.shear.shift(design.d, cot) * subject.steel.profile.cosine
    return shifted(design.beam, design.demands, shift)


def _tube(subject: Subject, rules: Torsion, at: Indices | int, sheet: Sheet | None = None) -> Tube:
    """Of the web alone, over the full depth."""
    steel = subject.steel
    inset = np.where(steel.bars.diameter > 0, steel.depths, np.inf).min(axis=(0, 2))
    b, h = steel.profile.webs[at], steel.profile.heights[at]
    edge = np.minimum(inset[at], np.minimum(b, h) / 4)
    return rules.tube(b, h, edge) if sheet is None else rules.write_tube(sheet, b, h, edge)


def _limits(subject: Subject, rules: Torsion, at: Indices, cot: float) -> Array:
    """The torque that the struts, the outer link and the bars each have room for."""
    design, steel, tube = subject.forces, subject.steel, _tube(subject, rules, at)
    v_ed, d, b_w = design.v_ed[at], design.d[at], steel.profile.webs[at]
    struts = rules.struts(tube, cot) * (1 - v_ed / rules.shear.struts(b_w, d, cot))
    zones = [steel.zone_at[station] for station in at]
    outer = np.array([z.links.is_closed * bar_area(z.links.diameter) / z.spacing for z in zones])
    every = np.array([zone.area_per_length for zone in zones])
    # Inner legs take the shear first, and the two outer ones share the rest.
    spare = np.minimum(outer, (every - v_ed / rules.shear.links(d, 1.0, cot)) / 2)
    links = spare / rules.required_links(1.0, tube, cot)
    moments = _shifted(subject, rules, cot)[:, at]
    force = (design.resistance[:, at] - moments) / (0.9 * steel.d[:, at])
    bars = 2 * force.min(axis=0) / steel.materials.f_yd / rules.required_bars(1.0, tube, cot)
    # At the ends, the anchorage of the bars has its own rule.
    return np.array([struts, links, np.where(design.counts[BOTTOM, at], bars, np.inf)])


class _Angles:
    """Arrays have a row for each angle of the struts that is tried."""

    def __init__(self, subject: Subject, sheet: Sheet, rules: Torsion, at: Indices) -> None:
        design = subject.forces
        self.cots = np.unique(np.linspace(rules.shear.cot_min, rules.shear.cot_max, _ANGLES))
        self.limits = np.array([_limits(subject, rules, at, float(cot)) for cot in self.cots])
        t_ed, cracking = design.torque[at], rules.cracking_torque(_tube(subject, rules, at))
        self.is_twisted = t_ed > _NEGLIGIBLE * cracking
        left = (1 - design.v_ed[at] / design.without_links[at]) * (not is_italian(sheet))
        self.uncracked = cracking * left
        self.capacity = np.maximum(self.limits.min(axis=1), np.maximum(self.uncracked, 0.0))
        self.ratios = self.is_twisted * t_ed / np.maximum(self.capacity, 1e-9)
        self.best = int(self.ratios.max(axis=1).argmin())


def _in_bay(subject: Subject, sheet: Sheet, rules: Torsion, bay: Bay, at: Indices) -> Finding:
    design, steel, x = subject.forces, subject.steel, subject.steel.beam.x
    found = _Angles(subject, sheet, rules, at)
    k = int(found.ratios[found.best].argmax())
    capacity, uncracked = float(found.capacity[found.best, k]), found.uncracked[k]
    station, cot = int(at[k]), sheet.record("cot_theta", float(found.cots[found.best]))
    subject.locate(sheet, bay, (float(x[at[0]]), float(x[at[-1]])), float(x[station]))
    tube = _tube(subject, rules, station, sheet)
    torque = sheet.record("t_ed", design.torque[station], "kNm")
    v_ed = sheet.record("v_ed", design.v_ed[station], "kN")
    v_max = rules.shear.write_struts(sheet, steel.profile.webs[station], design.d[station], cot)
    rules.write_interaction(sheet, torque, rules.write_struts(sheet, tube, cot), v_ed, v_max)
    rules.write_cracking_torque(sheet, tube)
    rules.write_required_links(sheet, torque, tube, cot)
    rules.write_required_bars(sheet, torque, tube, cot)
    for face in (face for face in (BOTTOM, TOP) if not subject.knows(face)):
        sheet.need(no_bars(face))
    for joint in (joint for joint in bay.joints if joint is not None):
        doubt_the_twist(design, joint, sheet)
    causes = (say("the struts govern"), say("the closed links govern"), say("the bars govern"))
    is_truss = capacity > uncracked or uncracked <= 0
    words = (
        causes[int(found.limits[found.best, :, k].argmin())]
        if is_truss
        else say("it stays uncracked")
    )
    return sheet.compare(float(torque), capacity, "kNm", words)
