"""The elastic forces in a panel and in all that it is continuous with."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
import shapely

from loadpath.analysis.plates.problem import AreaLoad, LineLoad, Load, LoadCase, Plate, PlateError
from loadpath.checks.itc2017.loads import field_loads
from loadpath.checks.itc2017.range import out_of_range, unsolved
from loadpath.checks.itc2017.static.actions import pressure, standing
from loadpath.checks.itc2017.static.model import Model
from loadpath.checks.itc2017.static.panel import StaticPanel
from loadpath.checks.sheet import Sheet
from loadpath.geometry.plan import Array
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.supports.shelter.bays import bay_of, continuous_with

if TYPE_CHECKING:
    from loadpath.analysis.plates.elastic import Solution

_MOST_ELEMENTS = 40_000
_LARGE_PLATE = 140.0
_SHORT_SPAN = 2.4
"""A shorter span gets a finer mesh: an edge moment needs twelve elements to come within 3%."""


@dataclass(frozen=True, eq=False)
class Forces:
    panel: StaticPanel
    sheet: Sheet
    model: Model
    design: "Solution"
    """Under q_d."""
    most: "Solution"
    """Under q_max, raised where the soil pressure gathers at a raft's walls."""

    def shear_towards(self, points: Array, outward: Array) -> Array:
        """The shear that flows in a direction, under q_max. NaN where there is no slab."""
        flow = -(self.most.shears(points) * outward).sum(axis=1)
        return np.where(shapely.intersects_xy(self.model.outline, *points.T), flow, np.nan)

    def on_column(self, column: Member) -> float:
        return float(self.most.column_forces[list(self.model.columns).index(column)])

    def hogging(self, points: Array, normal: Array) -> Array:
        (c, s), moments = normal, self.most.moments(points)
        return np.asarray(-moments @ np.array([c * c, s * s, 2 * c * s]))


def forces_in(panel: StaticPanel) -> Forces | Sheet:
    """A blocked sheet if they cannot be found."""
    return panel.context.once((Forces, panel), lambda: _analyse(panel))


def _analyse(panel: StaticPanel) -> Forces | Sheet:
    sheet, field, context = panel.sheet.fork(), panel.field, panel.context
    sheet.method = "finite elements"
    if sheet.is_blocked:
        return sheet
    model = Model(
        field, bay_of(continuous_with(field, context.shelter.fields)), context, panel.is_design
    )
    plate, design, most = model.plate(sheet), [], []
    for each in model.bay.fields:
        theirs = sheet.blank()
        loads = field_loads(theirs, each, context, panel.is_design, is_static=True)
        for reason in each.obstacles:
            theirs.doubt(out_of_range(say("a panel beside it is irregular: {}", reason)))
        above = list(standing(sheet, model, each))
        design += [*pressure(theirs, model, each, loads.q_d), *above]
        most += [*pressure(theirs, model, each, loads.q_max * loads.support_factor), *above]
        sheet.rely_on(theirs)
    if sheet.is_blocked:
        return sheet
    coarsest = float(np.sqrt(2.3 * model.outline.area / _MOST_ELEMENTS))
    growth = max(1.0, math.sqrt(model.outline.area / _LARGE_PLATE))
    wanted = sheet.parameter("plate_mesh_mm") * min(growth, min(field.size) / _SHORT_SPAN)
    size = sheet.record("mesh", max(wanted, coarsest), "mm")
    try:
        return Forces(panel, sheet, model, *_solved(plate, (tuple(design), tuple(most)), size))
    except PlateError as error:
        sheet.need(unsolved(error))
        return sheet


@lru_cache(maxsize=8)
def _solved(plate: Plate, cases: tuple[LoadCase, ...], size: float) -> "list[Solution]":
    """Cached, since the search for a fix asks again with other bars."""
    from loadpath.analysis.plates.elastic import solve

    solutions = solve(plate, cases, size)
    for solution, case in zip(solutions, cases, strict=True):
        if solution.total_load < 0.995 * sum(_total(load, plate) for load in case):
            raise PlateError("a load lies off the plate")
    return solutions


def _total(load: Load, plate: Plate) -> float:
    if isinstance(load, AreaLoad):
        return load.pressure * plate.outline.intersection(load.shape or plate.outline).area
    if isinstance(load, LineLoad):
        return load.intensity * math.dist(load.start, load.end)
    return load.force
