"""The least steel of a beam that lies along a wall or a slab, and only ties it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from loadpath.checks.concrete.beams.detailing import least_steel
from loadpath.checks.concrete.beams.subject import LINKS, Subject, no_bars
from loadpath.checks.concrete.section.limits import Limits
from loadpath.checks.sheet import Finding, Sheet, worst
from loadpath.reinforcement.casing import BOTTOM, FACES, TOP
from loadpath.report.results import Governing, SteelNeed
from loadpath.sentences import say


def ring(subject: Subject, sheet: Sheet, on_masonry: bool) -> Iterator[Finding]:
    steel, (bay,) = subject.steel, subject.steel.beam.bays
    limits, x = Limits.of(sheet, steel.materials), steel.beam.x
    # Bars stop short of the ends, or turn the corner there.
    inner = subject.own & (np.minimum(x - x[0], x[-1] - x) >= min(0.5, bay.length / 3))
    stations = np.flatnonzero(inner if inner.any() else subject.own)
    subject.locate(sheet, bay, (float(x[stations[0]]), float(x[stations[-1]])))
    for face in (BOTTOM, TOP):
        own = sheet.fork(FACES[face])
        if not subject.knows(face):
            own.need(no_bars(face))
        at = int(stations[steel.provided[face, stations].round(9).argmin()])
        yield _with_its_row(least_steel(subject, own, limits, face, at), FACES[face])
    if on_masonry:
        own = sheet.fork(say("all bars"))
        for face in (face for face in (BOTTOM, TOP) if not subject.knows(face)):
            own.need(no_bars(face))
        provided = float(steel.provided[:, stations].sum(axis=0).min())
        least = own.parameter("beam_ring_steel_mm2")
        yield _with_its_row(own.require(least, provided, "mm2"), say("all bars"))
        if sheet.is_set("beam_ring_link_spacing_mm"):
            yield _links(subject, sheet.fork("links"))


def _with_its_row(finding: Finding, where: str) -> Finding:
    """It spans nothing, so the minimum is all that it needs."""
    if finding.demand is None:
        return finding
    row = SteelNeed(where, finding.demand, finding.capacity, "mm2", Governing.MINIMUM)
    return replace(finding, steel=(row,))


def _links(subject: Subject, sheet: Sheet) -> Finding:
    zones = [zone for _, _, zone, _ in subject.zones(split=False)]
    inner = [zone for zone in zones if zone.end - zone.start > 0.6] or zones
    spacing, diameter = max(z.spacing for z in inner), min(z.links.diameter for z in inner)
    if not diameter and not subject.steel.cage.modelled.has_bars[subject.number]:
        sheet.need(no_bars(LINKS))
    most, least = (sheet.parameter(f"beam_ring_link_{key}_mm") for key in ("spacing", "diameter"))
    found = [sheet.require(sheet.record("s", spacing, "mm"), most, "mm")]
    if diameter < least:
        found.append(sheet.require(least, diameter, "mm", say("the diameter of the links")))
    return worst(found)
