"""The main bars and the links that a lintel needs, each with its other bars as they are."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from loadpath.checks.concrete.substitutes.design import Basis, Design
from loadpath.checks.concrete.substitutes.judging import judge
from loadpath.checks.concrete.substitutes.lintels import Lintel
from loadpath.checks.concrete.substitutes.steel import HALVES, Bars
from loadpath.checks.required import Needs, one_by_one
from loadpath.checks.sheet import Sheet
from loadpath.report.results import Governing, SteelNeed


def main_bars(
    lintel: Lintel, bars: Bars, basis: Basis, sheet: Sheet, is_known: bool
) -> Iterator[SteelNeed]:
    hogs, design = lintel.is_cantilever, Design(lintel, bars, basis)
    inward, in_tie = design.inward(hogs)
    tie = bars.areas.max(axis=0, initial=0.0) * in_tie
    centre = float(tie @ inward / tie.sum()) if tie.any() else 0.1 * lintel.depth
    heights = np.append(bars.heights, lintel.depth - centre if hogs else centre)
    others = bars.areas * (1 - in_tie)

    def ratio(area: float) -> float:
        areas = np.column_stack([others, np.full(len(others), area)])
        trial = replace(bars, heights=heights, areas=areas)
        return judge(lintel, trial, basis, sheet.blank(), not is_known).bending.ratio

    least = basis.limits.least_steel(lintel.width, min(lintel.depth - centre, lintel.span / 2))
    needs = Needs.of(least, (bars.areas @ in_tie).max() if is_known else None)
    most = basis.limits.most_steel(lintel.width * lintel.depth)
    return needs.meeting(Governing.STRENGTH, one_by_one(ratio), most).rows(HALVES[hogs], "mm2")


def links(lintel: Lintel, bars: Bars, basis: Basis, sheet: Sheet) -> Iterator[SteelNeed]:
    """Of a design, whose own links are known to be enough."""

    def ratio(area: float) -> float:
        trial = replace(bars, links=(area, bars.links[1]))
        return judge(lintel, trial, basis, sheet.blank(), is_designed=True).shear.ratio

    needs = Needs.of(basis.limits.least_links(lintel.width))
    return needs.meeting(Governing.STRENGTH, one_by_one(ratio), bars.links[0]).rows(
        "links", "mm2/m"
    )
