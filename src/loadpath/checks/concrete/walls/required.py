"""The vertical steel that a wall needs for its slenderness, beyond what its sections need."""

from collections.abc import Mapping

import numpy as np

from loadpath.checks.concrete.section.materials import Materials
from loadpath.checks.concrete.walls.axial import Curtains, WallAxial, combined_of
from loadpath.checks.concrete.walls.panels import Panel
from loadpath.checks.context import Context
from loadpath.checks.required import Needs, one_by_one
from loadpath.checks.sheet import Sheet
from loadpath.reinforcement.modelled import Face
from loadpath.report.results import Governing


def for_slenderness(
    panel: Panel, own: Materials, context: Context, sheet: Sheet,
    areas: Mapping[Face, float], depths: Mapping[Face, float],
) -> dict[Face, float]:  # fmt: skip
    """Both faces grow alike, unless the lighter one can stay as it is."""
    wall = WallAxial(panel, combined_of(panel, context), own, sheet)
    everywhere = np.ones(panel.levels.shape)
    heavier = max(Face, key=lambda face: areas[face])

    def ratio(trial: Mapping[Face, float]) -> float:
        curtains = (
            np.array([each[face] * everywhere for face in Face]) for each in (trial, depths)
        )
        return 1 / max(wall.attempt(Curtains(*curtains)).factor, 1e-9)

    def alike(area: float) -> dict[Face, float]:
        return {face: area * (areas[face] / areas[heavier]) for face in Face}

    most = sheet.parameter("most_steel_pct") * panel.plate.thickness / 2
    ratios = one_by_one(lambda area: ratio(alike(area)))
    (area,) = Needs.of(areas[heavier]).meeting(Governing.STRENGTH, ratios, most).areas.tolist()
    alone = {**areas, heavier: area}
    if area == areas[heavier] or (np.isfinite(area) and ratio(alone) <= 1):
        return alone
    return alike(area)
