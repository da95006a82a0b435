"""Shear in each zone of links, with them or without."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from loadpath.analysis.continuous_beams import Bay
from loadpath.checks.concrete.beams import drawing
from loadpath.checks.concrete.beams.subject import Subject
from loadpath.checks.concrete.beams.torsion import twisting_of
from loadpath.checks.concrete.section.shear import Shear
from loadpath.checks.required import Needs
from loadpath.checks.sheet import Finding, Sheet
from loadpath.geometry.plan import Array, Interval
from loadpath.geometry.ranges import Indices
from loadpath.reinforcement.beam_links import LinkZone
from loadpath.report.results import Governing, SteelNeed
from loadpath.sentences import say


def shear(subject: Subject, sheet: Sheet) -> Iterator[Finding]:
    rules = Shear.of(sheet, subject.steel.materials, subject.member)
    at_d, found = bool(sheet.option("beam_shear_at_d")), []
    for part, bay, zone, stretch in subject.zones(split=True):
        own = sheet.fork(subject.named(part))
        for (start, end), missing in subject.flaws:
            reach = subject.steel.profile.heights[bay.stations].max()
            if start - reach < stretch[1] and end + reach > stretch[0]:
                own.doubt(missing)
        found.append(_in_zone(subject, own, rules, bay, zone, stretch, at_d))
    yield from drawing.drawn(found, partial(drawing.shears, subject))


def _in_zone(
    subject: Subject,
    sheet: Sheet,
    rules: Shear,
    bay: Bay,
    zone: LinkZone,
    stretch: Interval,
    at_d: bool,
) -> Finding:
    design, steel = subject.forces, subject.steel
    x = np.concatenate([stretch, bay.x[(bay.x > stretch[0]) & (bay.x < stretch[1])]])
    at = bay.stations.start + np.abs(bay.x[:, None] - x).argmin(axis=0)
    b_w, d = steel.profile.webs[at], design.d[at]
    truss, cot = rules.with_links(b_w, d, zone.area_per_length)
    capacity = np.maximum(truss, design.without_links[at])
    v_ed = np.interp(x, bay.x, design.v_ed[bay.stations])
    if at_d:
        struts = np.where(truss < capacity, rules.crushing(b_w, d), rules.struts(b_w, d, cot))
        v_ed = np.where(v_ed <= struts, v_ed - _carried_directly(subject, bay, x, d), v_ed)
    k = int(np.argmax((v_ed / capacity).round(9)))
    subject.locate(sheet, bay, stretch, float(x[k]))
    b_w, d = sheet.measure("b_w", float(b_w[k]), "mm"), sheet.record("d", float(d[k]), "mm")
    sheet.record("v_ed", v_ed[k], "kN")
    a_sl = sheet.record("a_sl", design.on_tension_face(steel.effective)[at[k]], "mm2")
    rules.write_without_links(sheet, b_w, d, a_sl)
    words: str = say("without links")
    if zone.links.area:
        sheet.record("s", zone.spacing, "mm")
        rules.write_with_links(sheet, b_w, d, sheet.record("a_sw", zone.area_per_length, "mm2/m"))
        if truss[k] >= capacity[k]:
            crushes = v_ed[k] > rules.struts(b_w, d, rules.cot_min)
            words = say("the concrete crushes in shear") if crushes else ""
    finding = sheet.compare(float(v_ed[k]), float(capacity[k]), "kN", words)
    return finding.with_steel(partial(_required, subject, sheet, rules, zone, at, v_ed))


def _required(
    subject: Subject, sheet: Sheet, rules: Shear, zone: LinkZone, at: Indices, v_ed: Array
) -> Iterator[SteelNeed]:
    """All legs together."""
    design, b_w = subject.forces, subject.steel.profile.webs[at]
    is_needed = v_ed > design.without_links[at]
    truss = np.where(is_needed, rules.required_links(v_ed, b_w, design.d[at])[0], 0.0)
    least = rules.least_links(float(np.median(b_w))) * (is_needed.any() or not subject.is_joist)
    is_known = zone.links.area or subject.steel.cage.modelled.has_bars[subject.number]
    twisted = twisting_of(subject, sheet.blank()).links[at]
    needs = Needs.of(least, zone.area_per_length if is_known else None)
    needs = needs.at_least(Governing.STRENGTH, max(truss.max(), twisted.max()))
    return needs.rows("links", "mm2/m")


def _carried_directly(subject: Subject, bay: Bay, x: Array, d: Array) -> Array:
    """The even load within d of a support that holds it from below: EN 1992-1-1 6.2.1(8)."""
    design, found = subject.forces, np.zeros(len(x))
    v_ed, d = design.v_ed[bay.stations], np.minimum(d, (bay.clear[1] - bay.clear[0]) / 4)
    for side, joint in enumerate(bay.joints):
        if joint is not None and design.loaded.holds[joint].is_direct:
            inward = 1 - 2 * side
            probes = bay.clear[side] + inward * np.linspace(0, 3 * d.max(), 10)
            drops = -np.diff(np.interp(probes, bay.x, v_ed)) / np.abs(np.diff(probes))
            # The lower quartile leaves out the loads that are concentrated.
            even = max(float(np.sort(drops)[len(drops) // 4]), 0.0)
            found += even * np.maximum(d - (x - bay.clear[side]) * inward, 0.0)
    return found
