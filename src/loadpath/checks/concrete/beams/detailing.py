"""The least and the most steel, its spacing and its cover."""

from collections.abc import Iterator

import numpy as np
import shapely

from loadpath.checks.concrete.beams.subject import LINKS, Place, Subject, by_part, no_bars
from loadpath.checks.concrete.section.durability import nominal_cover
from loadpath.checks.concrete.section.limits import Limits
from loadpath.checks.sheet import Finding, Sheet, worst
from loadpath.model.bars import Mask
from loadpath.reinforcement.beam_links import LinkZone
from loadpath.reinforcement.cages import cover_of, links_of
from loadpath.reinforcement.casing import BOTTOM, FACES, TOP
from loadpath.sentences import say

_PULLED, _MINOR = 0.5, 0.1
"""The least steel is needed where a moment is over half its peak, unless that peak is minor."""
_TOUCHING = 0.002
_MEASURING = 0.001


def min_reinforcement(subject: Subject, sheet: Sheet) -> Iterator[Finding]:
    limits, found = Limits.of(sheet, subject.steel.materials), []
    for place in subject.places:
        if (stations := needs_the_least(subject, place)).any():
            at = _leanest(subject, place.face, stations)
            found.append(
                least_steel(subject, subject.sheet_at(sheet, place, at), limits, place.face, at)
            )
    yield from by_part(found)


def needs_the_least(subject: Subject, place: Place) -> Mask:
    every = subject.forces.demands
    demands = every[place.face] * place.stations
    is_major = demands.max() > _MINOR * every[:, place.bay.stations].max()
    return np.asarray(is_major & (demands > _PULLED * demands.max()))


def tension_width(subject: Subject, face: int, at: int) -> float:
    section = subject.steel.profile.sections[at]
    return section.core_width(*(np.array([0.0, 0.5]) + 0.5 * face) * section.height)


def _leanest(subject: Subject, face: int, stations: Mask) -> int:
    steel = subject.steel
    ratio = steel.provided[face] / (steel.profile.webs * steel.d[face])
    return int(np.where(stations, ratio.round(9), np.inf).argmin())


def least_steel(subject: Subject, sheet: Sheet, limits: Limits, face: int, at: int) -> Finding:
    steel = subject.steel
    b_t, d = sheet.measure("b_t", tension_width(subject, face, at), "mm"), steel.d[face, at]
    needed = limits.write_least_steel(sheet, b_t, sheet.record("d", float(d), "mm"))
    return sheet.require(
        needed, float(steel.provided[face, at]), "mm2", say("{} bars", FACES[face])
    )


def max_reinforcement(subject: Subject, sheet: Sheet) -> Iterator[Finding]:
    steel, limits = subject.steel, Limits.of(sheet, subject.steel.materials)
    outside_laps = steel.area(steel.bars.areas * ~steel.lapping.any(axis=1))
    concrete = np.array([section.core.area for section in steel.profile.sections])
    face, at = np.unravel_index(
        (outside_laps / concrete * subject.own).round(9).argmax(), outside_laps.shape
    )
    _locate(subject, sheet, int(at))
    most = limits.write_most_steel(sheet, sheet.measure("a_c", float(concrete[at]), "mm2"))
    yield sheet.require(float(outside_laps[face, at]), most, "mm2", say("{} bars", FACES[face]))


def _locate(subject: Subject, sheet: Sheet, at: int) -> None:
    (bay,) = (
        bay for bay in subject.steel.beam.bays if bay.stations.start <= at < bay.stations.stop
    )
    x = float(subject.steel.beam.x[at])
    sheet.part = subject.prefix
    subject.locate(sheet, bay, (max(x - 0.25, bay.x[0]), min(x + 0.25, bay.x[-1])), x)


def link_spacing(subject: Subject, sheet: Sheet) -> Iterator[Finding]:
    steel, limits = subject.steel, Limits.of(sheet, subject.steel.materials)
    for part, bay, zone, stretch in subject.zones(split=False):
        own = sheet.fork(subject.named(part))
        subject.locate(own, bay, stretch)
        near = np.abs(bay.x - sum(stretch) / 2)
        at = bay.stations.start + np.flatnonzero(near <= max(np.diff(stretch)[0] / 2, near.min()))
        b_w = own.measure("b_w", float(np.median(steel.profile.webs[at])), "mm")
        d = own.record("d", float(np.median(steel.d[:, at].max(axis=0))), "mm")
        yield (_spaced if zone.links.area else _without_links)(subject, own, limits, zone, b_w, d)


def _spaced(
    subject: Subject, sheet: Sheet, limits: Limits, zone: LinkZone, b_w: float, d: float
) -> Finding:
    sheet.record("a_sw", zone.area_per_length, "mm2/m")
    by_depth = limits.write_link_spacing(sheet, d)
    by_area = sheet.record(
        "s_max_area", zone.links.area / limits.write_least_links(sheet, b_w), "mm"
    )
    # A rib that needs no links may have fewer than the least.
    if subject.is_joist and _needs_no_links(subject, zone):
        return _without_links(subject, sheet, limits, zone, b_w, d)
    words = say("for the least area of links") if by_area < by_depth else ""
    found = [sheet.require(zone.spacing, min(by_area, by_depth), "mm", words)]
    if np.isfinite(across := limits.write_leg_spacing(sheet, d)):
        legs = sheet.require(zone.links.leg_spacing, across, "mm", say("between the legs"))
        found += [legs] if zone.links.leg_spacing > across else []
    return worst(found)


def _needs_no_links(subject: Subject, zone: LinkZone) -> bool:
    design, x = subject.design, subject.steel.beam.x
    inside = (x >= zone.start) & (x <= zone.end)
    return design is not None and bool((design.v_ed <= design.without_links)[inside].all())


def _without_links(
    subject: Subject, sheet: Sheet, limits: Limits, zone: LinkZone, b_w: float, d: float
) -> Finding:
    """Whether a rib's concrete is enough is for the shear check to say."""
    if subject.is_joist:
        sheet.assume(say("it is a rib of a floor, which shares its load with the next"))
        return sheet.verdict(True, say("a rib needs no least links"))
    if not subject.steel.cage.modelled.has_bars[subject.number]:
        sheet.need(no_bars(LINKS))
    return sheet.require(limits.write_least_links(sheet, b_w), 0.0, "mm2/m", say("without links"))


def bar_spacing(subject: Subject, sheet: Sheet) -> Iterator[Finding]:
    """Bars that lap, and modelled bars that are bundled, may touch."""
    steel, limits = subject.steel, Limits.of(sheet, subject.steel.materials)
    stations = np.flatnonzero(subject.is_clear)
    y, z, size = (each[stations] for each in (steel.bars.y, steel.bars.level, steel.bars.diameter))
    first, second = np.triu_indices(size.shape[1], 1)
    gaps = np.hypot(y[:, first] - y[:, second], z[:, first] - z[:, second])
    gaps -= (size[:, first] + size[:, second]) / 2
    laps = steel.lapping[stations]
    is_bundle = (np.abs(gaps) < _TOUCHING) & np.isfinite(steel.bars.behind[stations][:, first])
    counts = (size[:, first] * size[:, second] > 0) & ~is_bundle
    counts &= ~(laps[:, first, second] | laps[:, second, first])
    if not counts.any():
        return
    larger = np.maximum(size[:, first], size[:, second])
    sizes, kind = np.unique(larger, return_inverse=True)
    least = limits.least_gap(sizes)[kind].reshape(larger.shape)
    ratios = np.where(counts, gaps / least, np.inf).round(6)
    row, pair = np.unravel_index(ratios.argmin(), ratios.shape)
    _locate(subject, sheet, int(stations[row]))
    gap = sheet.record("gap", round(float(gaps[row, pair]), 5), "mm")
    yield sheet.require(limits.write_least_gap(sheet, float(larger[row, pair])), gap, "mm")


def cover(subject: Subject, sheet: Sheet) -> Iterator[Finding]:
    """A cover that is only assumed is the nominal one, and needs no check."""
    steel, cage, number = subject.steel, subject.steel.cage, subject.number
    settings, link = cage.settings_at(number), cage.link_diameter(number)
    is_clear = subject.is_clear
    given = [cover_of(settings, face) for face in (BOTTOM, TOP)]
    covers = [(each, link) for each in given if each is not None]
    if settings.cover_mm.outer:
        covers.append((cage.side_cover(number), link))
    for face in (face for face in (BOTTOM, TOP) if given[face] is not None):
        largest = float((steel.bars.diameter * steel.on_face[face])[is_clear].max())
        covers.append((cage.cover(number, face) + link, largest))
    if None in given and cage.modelled.has_bars[number]:
        covers += _measured(subject, is_clear, with_links=links_of(settings) is None)
    found = []
    for provided, diameter in covers:
        own = sheet.fork(subject.prefix)
        needed = nominal_cover(subject.member, subject.context, own, diameter, is_plate=False)
        provided = needed if 0 < needed - provided < _MEASURING else provided
        found.append(own.require(needed, own.record("cover", provided, "mm"), "mm"))
    yield from by_part(found)


def _measured(subject: Subject, is_clear: Mask, with_links: bool) -> list[tuple[float, float]]:
    """For each size of modelled bar, its least cover."""
    steel, cage = subject.steel, subject.steel.cage
    at, column = np.nonzero(
        (steel.bars.diameter > 0) & np.isfinite(steel.bars.behind) & is_clear[:, None]
    )
    points = np.column_stack([steel.bars.y[at, column], steel.bars.level[at, column]])
    sizes = steel.bars.diameter[at, column]
    if with_links:
        places, diameters = cage.link_surface()
        near = cage.casing.nearest(places[:, 0])
        kept = is_clear[near] & (np.abs(steel.beam.x[near] - places[:, 0]) < 0.15)
        at, sizes = np.concatenate([at, near[kept]]), np.concatenate([sizes, diameters[kept]])
        points = np.concatenate([points, places[kept, 1:]])
    outlines = np.array([section.outline for section in steel.profile.sections])[at]
    distances = shapely.distance(shapely.boundary(outlines), shapely.points(points))
    clear = np.where(shapely.intersects_xy(outlines, *points.T), distances, 0.0) - sizes / 2
    return [
        (round(float(clear[sizes == size].min()), 4), size) for size in np.unique(sizes).tolist()
    ]
