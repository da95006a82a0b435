"""The longitudinal steel that a column needs, with its bars where they are."""

import math
from collections.abc import Iterator

from loadpath.checks.concrete.columns.axial import Axial, axial
from loadpath.checks.concrete.columns.detailing import least_steel
from loadpath.checks.concrete.columns.sites import Site
from loadpath.checks.concrete.columns.stress import judge_stress
from loadpath.checks.required import Needs, one_by_one
from loadpath.checks.sheet import Finding
from loadpath.reinforcement.columns import Cage
from loadpath.report.results import Governing, SteelNeed


def axial_with_steel(site: Site) -> Finding:
    finding = axial(site)
    if not site.bars.cages:
        return finding
    return finding.with_steel(lambda: required_steel(site, site.bars.lightest, is_known=True))


def required_steel(site: Site, cage: Cage, is_known: bool) -> Iterator[SteelNeed]:
    sheet, a_s = site.plain.blank(), float(cage.areas.sum())
    column = Axial(site, sheet)
    most = max(sheet.parameter("column_most_steel_pct") * site.section.outline.area, a_s)

    def scaled(area: float) -> Cage:
        return Cage(cage.places, cage.diameters * math.sqrt(area / a_s))

    def strength(area: float) -> float:
        return 1 / max(column.attempt(scaled(area)).factor, 1e-9)

    def stress(area: float) -> float:
        return judge_stress(site, sheet.blank(), scaled(area)).ratio

    needs = Needs.of(least_steel(site, sheet), a_s if is_known else None)
    needs = needs.meeting(Governing.STRENGTH, one_by_one(strength), most)
    return needs.helping(Governing.STRESS, one_by_one(stress), most).rows("longitudinal", "mm2")
