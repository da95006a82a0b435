"""What a raft asks of the soil: its pressure and its settlement."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import shapely

from loadpath.checks.concrete.actions import actions
from loadpath.checks.concrete.floors.basis import analysis_of, state_basis
from loadpath.checks.concrete.footings.bearing import (
    Soil,
    drained_resistance,
    groundwater,
    require_soil,
)
from loadpath.checks.context import Check, Context
from loadpath.checks.sheet import PROJECT_FILE, Finding, Missing, Sheet, worst
from loadpath.forces.floors.solved import Solved
from loadpath.geometry.plan import Array, long_strip
from loadpath.loads.combinations import Situation, greatest
from loadpath.report.results import Status
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.units import MM

UNIT = "kN/m2"
_WIDEST_BASE = 10
"""In thicknesses of the raft: a wall or column spreads its load no further."""
_NO_SUBGRADE = Missing(
    "subgrade_modulus_kN_m3",
    say("the soil's subgrade modulus"),
    "site",
    ("subgrade_modulus_kN_m3 = ...",),
)
_PARTLY_ON_SOIL = Missing(
    "partly on soil",
    say("a check of its part on soil, beside the cellar or pit. Model that as a slab of its own"),
)


def on_rafts(judge: Callable[[Member, Solved, Context, Sheet], Finding | None]) -> Check:
    def check(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
        if member in context.structure.partly_on_ground and member.may_be_concrete:
            sheet.need(_PARTLY_ON_SOIL)
            yield sheet.incomplete()
        analysis = (
            analysis_of(member, context, sheet) if member in context.structure.on_ground else None
        )
        plates = [each for each in analysis.plates_of(member) if each.subgrade] if analysis else []
        if analysis and plates:
            state_basis(member, analysis, context, sheet)
        by_soil: dict[float | None, list[Finding]] = {}
        for solved in plates:
            if finding := judge(member, solved, context, sheet.fork()):
                by_soil.setdefault(solved.subgrade, []).append(finding)
        if findings := [worst(each) for each in by_soil.values()]:
            is_open = {finding.status for finding in findings} == {Status.PASS, Status.FAIL}
            yield worst(findings).inconclusive(_NO_SUBGRADE) if is_open else worst(findings)

    return check


def soil_pressure(raft: Member, solved: Solved, context: Context, sheet: Sheet) -> Finding:
    """The peak of the design pressure."""
    pressure = sheet.record("q_ed", _peak(raft, solved, Situation.ULTIMATE, sheet), UNIT)
    site = context.project.site
    sheet.cite("bearing_resistance_kN_m2", site.bearing_resistance_kN_m2, PROJECT_FILE)
    resistance = site.bearing_resistance_kN_m2 or _drained(raft, solved, context, sheet)
    finding = sheet.compare(pressure, resistance, UNIT)
    if sheet.is_blocked:
        return replace(finding, message=say("{:.1f} {}: {}", pressure, UNIT, finding.message))
    return finding


def settlement(raft: Member, solved: Solved, context: Context, sheet: Sheet) -> Finding | None:
    """In the rare combination. Only where the project file gives the soil's modulus or a limit."""
    site = context.project.site
    if site.subgrade_modulus_kN_m3 is None:
        sheet.need(_NO_SUBGRADE)
        return None if site.allowable_settlement_mm is None else sheet.incomplete()
    given = site.allowable_settlement_mm
    sheet.cite("allowable_settlement_mm", given, PROJECT_FILE)
    limit = sheet.parameter("raft_settlement_mm") if given is None else given * MM
    deepest = _peak(raft, solved, Situation.RARE, sheet) / site.subgrade_modulus_kN_m3
    return sheet.compare(deepest, limit, "mm")


def _peak(raft: Member, solved: Solved, situation: Situation, sheet: Sheet) -> float:
    plane = solved.layout.plane
    own = plane.shape(raft.footprint).intersection(solved.layout.outline)
    points: Array = solved.response.model.mesh.points
    points = np.concatenate(
        [points[shapely.intersects_xy(own, points)], shapely.get_coordinates(own)]
    )
    pressures = greatest(actions(sheet, solved.cases), solved.soil_pressures(points), situation)
    at = points[np.argmax(pressures.round(3))]
    for name, value in zip("xyz", plane.in_space(at), strict=True):
        sheet.record(f"at_{name}", round(float(value), 3), "m")
    sheet.mark(plane.in_space(shapely.get_coordinates(shapely.box(*(at - 0.4), *(at + 0.4)))))
    sheet.record("subgrade_modulus", solved.subgrade or 0.0, "kN/m3")
    return float(pressures.max())


def _drained(raft: Member, solved: Solved, context: Context, sheet: Sheet) -> float:
    """Only the raft's own depth counts as overburden, since a cellar may lie over it."""
    site = context.project.site
    if (properties := require_soil(site, sheet)) is None:
        return np.nan
    strip = long_strip(solved.layout.outline)
    b = sheet.record("b_eff", min(strip.width, _WIDEST_BASE * raft.thickness), "m")
    soil = Soil(*properties, *groundwater(site, sheet, raft.core.bottom, b))
    ground = raft.core.top if site.ground_level_m is None else site.ground_level_m
    depth = float(np.clip(ground - raft.core.bottom, 0.0, raft.thickness))
    gamma_r = sheet.parameter("footing_bearing_factor")
    return drained_resistance(sheet, soil, (b, strip.length), depth, gamma_r)
