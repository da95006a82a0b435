"""What a panel under the static method puts on its substitute supports and columns."""

import math
from collections.abc import Iterator

import numpy as np

from loadpath.analysis.beams import stations
from loadpath.checks.context import Context
from loadpath.checks.itc2017.columns import judge_column
from loadpath.checks.itc2017.range import out_of_range, takes_static_method
from loadpath.checks.itc2017.static.forces import forces_in
from loadpath.checks.itc2017.static.panel import StaticPanel, static_panel
from loadpath.checks.sheet import Finding, Sheet
from loadpath.geometry.plan import Array
from loadpath.model.elements import Role
from loadpath.supports.members import Member
from loadpath.supports.shelter.fields import Part
from loadpath.supports.substitutes import Substitute

_OFF_THE_FACE = 0.15
"""The shear at the face itself is singular at a corner, so it is read this far in."""


def drained_width(sheet: Sheet, beam: Substitute, panel: StaticPanel) -> Array:
    """At each station, the elastic shear that reaches the beam, over the panel's load."""
    strip, field = beam.strip, panel.field
    x, forces = stations(strip.length), forces_in(panel)
    assert field.panel is not None
    sheet.rely_on(forces if isinstance(forces, Sheet) else forces.sheet)
    widths = 0 * x
    if isinstance(forces, Sheet):
        return widths
    sheet.assume("the plate model takes the substitute support as rigid")
    for edge in field.panel.edges:
        side = edge.side
        if any(part.line is beam.line for part in edge.parts):
            along = (strip.start + np.outer(x, strip.direction) - side.start) @ side.direction
            points = side.point(0.0, _OFF_THE_FACE) + np.outer(along, side.direction)
            flow = forces.shear_towards(
                forces.model.points(points), -forces.model.vectors(side.normal)
            )
            width = np.nan_to_num(flow) / (panel.loads.q_max * panel.loads.support_factor)
            beside = (along > -0.01) & (along < side.length + 0.01)
            widths += np.where(beside, np.maximum(width + _OFF_THE_FACE, 0.0), 0.0)
    return widths


def column_check(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    if member.role is Role.COLUMN:
        sheet = sheet.blank()
        yield judge_column(sheet, member, _column_force(sheet, member, context), context)


def _column_force(sheet: Sheet, column: Member, context: Context) -> float:
    """The roof's reaction under q_max, and the column's own weight."""
    roofs = (f for f in context.shelter.fields if f.part is Part.ROOF and f.panel)
    field = next((f for f in roofs if f.panel and column in f.panel.columns), None)
    if field is None or not takes_static_method(sheet, field):
        return sheet.need(out_of_range("only the plate of a roof gives a column its force"))
    forces = forces_in(static_panel(field, context, sheet))
    sheet.rely_on(forces if isinstance(forces, Sheet) else forces.sheet)
    if isinstance(forces, Sheet):
        return math.nan
    if column.solid.top > max(slab.solid.top for slab in field.members) + 0.1:
        sheet.doubt(out_of_range("the column runs on above the roof"))
    weight = column.solid.volume * context.intensities.unit_weights[column.material.family]
    return sheet.record("n_roof", forces.on_column(column), "kN") + weight
