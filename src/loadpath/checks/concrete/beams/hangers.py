"""The links that lift a load which arrives low in the beam, besides those that its shear needs."""

from collections.abc import Iterator

import numpy as np

from loadpath.checks.concrete.actions import actions
from loadpath.checks.concrete.beams.subject import LINKS, Subject, by_part, no_bars
from loadpath.checks.sheet import PROJECT_FILE, Finding, Missing, Sheet
from loadpath.codes.ec2.beams import hanger_resistance, hanger_zone
from loadpath.forces.beams.loading import along, smeared
from loadpath.forces.uprights.arrivals import Arrival, arrivals_at
from loadpath.geometry.plan import Array, Interval
from loadpath.loads.combinations import Situation, greatest
from loadpath.loads.parcels import Parcels
from loadpath.model.elements import Role
from loadpath.project.notation import bar_area
from loadpath.reinforcement.cages import links_of
from loadpath.report.results import Governing
from loadpath.sentences import say

_FLUSH = 0.05
"""A slab whose middle is no further under the beam's shares its depth, and hangs from nothing."""


def hangers(subject: Subject, sheet: Sheet) -> Iterator[Finding]:
    context = subject.context
    arrivals = context.for_any_bars(
        (hangers, subject.member),
        lambda: list(arrivals_at(subject.member, context.structure, context.flow)),
    )
    beams = [each for each in arrivals if each.source.role is Role.BEAM and _hangs(subject, each)]
    floors = [
        a for a in arrivals if a.source.role in (Role.SLAB, Role.STAIR) and _hangs(subject, a)
    ]
    if not beams and not floors:
        return
    hung = _per_length(subject, Parcels.of([each.parcels for each in floors]), sheet)
    spare = _spare_links(subject)
    found = [_at_a_beam(subject, each, beams, spare, hung, sheet.fork()) for each in beams]
    yield from by_part(filter(None, found))
    if floors and subject.is_clear.any():
        yield _along_a_floor(subject, spare, hung, sheet.fork(subject.named("slab")))


def _hangs(subject: Subject, arrival: Arrival) -> bool:
    """A beam whose underside, or a floor whose middle, lies in the lower half."""
    if arrival.support is None:
        return False
    contact, profile = arrival.support.contact, subject.steel.profile
    at = _station(subject, float(np.median(_along(subject, arrival.parcels))))
    middle = profile.soffit[at] + profile.heights[at] / 2
    low, high = (float(np.median(z[arrival.support.where])) for z in (contact.low, contact.high))
    level = low if arrival.source.role is Role.BEAM else (low + high) / 2 + _FLUSH
    return bool(level < middle - 1e-3)


def _along(subject: Subject, load: Parcels) -> Array:
    return along(subject.forces.loaded.strip, load.points)


def _station(subject: Subject, x: float) -> int:
    return int(np.abs(subject.steel.beam.x - x).argmin())


def _ultimate(by_case: Array, sheet: Sheet) -> Array:
    cases = np.flatnonzero(np.abs(by_case).reshape(len(by_case), -1).sum(axis=1) > 1e-9)
    if not len(cases):
        return np.zeros(by_case.shape[1:])
    return greatest(actions(sheet, cases), by_case[cases], Situation.ULTIMATE).clip(0)


def _per_length(subject: Subject, load: Parcels, sheet: Sheet) -> Array:
    """By station, as the mean over a metre."""
    x, extent = subject.steel.beam.x, (0.0, subject.forces.loaded.strip.length)
    if not len(load.points):
        return np.zeros(len(x))
    windows = np.clip(x[:, None] + (-0.5, 0.5), *extent)
    cells = smeared(_along(subject, load), load.forces, windows.ravel(), extent)
    return _ultimate(cells[:, 1::2] / np.diff(windows)[:, 0], sheet)


def _spare_links(subject: Subject) -> Array:
    """By station: the area per length that the shear leaves."""
    design = subject.forces
    needed, _ = design.shear.required_links(design.v_ed, subject.steel.profile.webs, design.d)
    provided = np.array([zone.area_per_length for zone in subject.steel.zone_at])
    return np.asarray(
        provided - np.minimum(needed, provided) * (design.v_ed > design.without_links)
    )


def _at_a_beam(
    subject: Subject,
    arrival: Arrival,
    every: list[Arrival],
    spare: Array,
    hung: Array,
    sheet: Sheet,
) -> Finding | None:
    """None over a support, into which the load goes directly."""
    steel, strip = subject.steel, subject.forces.loaded.strip
    assert arrival.support is not None
    faces = strip.extent_of(arrival.support.contact.region)
    x, at = sum(faces) / 2, _station(subject, sum(faces) / 2)
    bay = next((each for each in steel.beam.bays if each.clear[0] < x < each.clear[1]), None)
    if bay is None:
        return None
    width = sheet.apply("l_h", hanger_zone, b=faces[1] - faces[0], h=steel.profile.heights[at])
    zone = max(x - width / 2, bay.x[0]), min(x + width / 2, bay.x[-1])
    load = Parcels.of([each.parcels for each in every])
    load = load.where(np.abs(_along(subject, load) - x) <= width / 2)
    f_ed = float(_ultimate(load.total, sheet)) + hung[at] * (zone[1] - zone[0])
    sheet.part = subject.named(say("at '{}'", arrival.source.label))
    subject.locate(sheet, bay, zone, x)
    area = _within(subject, zone, spare, sheet)
    f_rd = sheet.apply("f_rd", hanger_resistance, a_sw=area, f_yd=steel.materials.f_yd)
    sheet.compare_steel("links", f_ed / steel.materials.f_yd, area, "mm2", Governing.STRENGTH)
    settings = steel.cage.settings_at(subject.number)
    # The project file's one spacing says nothing of the links that are added at a joint.
    is_drawn = steel.cage.modelled.has_bars[subject.number] and not links_of(settings)
    if f_ed > f_rd and settings.hangers is None and not is_drawn:
        words = say("the links that hang a beam in it")
        sheet.need(Missing("hangers", words, "elements", ('hangers = "4x10"',)))
    return sheet.compare(sheet.record("f_ed", f_ed, "kN"), f_rd, "kN")


def _within(subject: Subject, zone: Interval, spare: Array, sheet: Sheet) -> float:
    """The legs in the zone that the shear does not need, and those that are given as hangers."""
    steel, cage = subject.steel, subject.steel.cage
    settings = cage.settings_at(subject.number)
    at = [_station(subject, x) for x in np.linspace(*zone, 9)]
    area = float(spare[at].mean()) * (zone[1] - zone[0])
    if not links_of(settings):
        # A bundle of hangers is too short to be a zone of its own.
        even = np.mean([steel.zone_at[each].area_per_length for each in at]) * (zone[1] - zone[0])
        drawn = sum(links.area for x, links in cage.modelled.sets if zone[0] <= x <= zone[1])
        area += max(drawn - float(even), 0.0)
    if settings.hangers:
        sheet.cite("hangers", str(settings.hangers), PROJECT_FILE)
        area += settings.hangers.count * bar_area(settings.hangers.diameter)
    return area


def _along_a_floor(subject: Subject, spare: Array, hung: Array, sheet: Sheet) -> Finding:
    steel = subject.steel
    left = spare * steel.materials.f_yd
    at = int(np.where(subject.is_clear, (hung / np.maximum(left, 1e-9)).round(9), -1).argmax())
    (bay,) = (each for each in steel.beam.bays if each.stations.start <= at < each.stations.stop)
    subject.locate(sheet, bay, bay.clear, float(steel.beam.x[at]))
    sheet.record("a_sw", spare[at], "mm2/m")
    if not steel.zone_at[at].links.area and not steel.cage.modelled.has_bars[subject.number]:
        sheet.need(no_bars(LINKS))
    return sheet.compare(float(hung[at]), float(left[at]), "kN/m")
