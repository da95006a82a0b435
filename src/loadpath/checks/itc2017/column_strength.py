"""The yield strength of a steel column's parts, and the forces that they allow."""

import math
from dataclasses import dataclass

from loadpath.checks.sheet import Missing, Sheet
from loadpath.geometry.plan import SNAP
from loadpath.supports.members import Member
from loadpath.units import MM, MPA

OWN_STRENGTH = "steel_f_y_N_mm2"
_KNOWN_GRADE = "S355"
_KNOWN_THICKNESSES_MM = (20, 70, 140, 260)
_NO_GRADE = Missing("steel", "the structural steel's grade", "materials", ('steel = "S355"',))


@dataclass(frozen=True)
class Limit:
    """The force at which one part gives way."""

    name: str
    force: float
    at_best: float
    """More than `force` where a cautious value stands in for one that is not published."""
    unknown: str = OWN_STRENGTH


def yield_strengths(sheet: Sheet, column: Member, thickness: float) -> tuple[float, float]:
    """The least and the most that it can be, from the published thicknesses on either side."""
    grade, source = column.material.grade, column.material.source
    if grade is None:
        return sheet.need(_NO_GRADE), math.nan
    sheet.cite("steel", grade, "the model" if source == "model" else source)
    thicker = [t for t in _KNOWN_THICKNESSES_MM if t * MM > thickness - SNAP / 2]
    thinner = [t for t in _KNOWN_THICKNESSES_MM if t * MM < thickness + SNAP / 2]
    if sheet.is_set(OWN_STRENGTH) or grade != _KNOWN_GRADE or not thicker:
        given = sheet.parameter(OWN_STRENGTH)
        return given, given
    least = sheet.parameter(f"f_y_S355_t{thicker[0]}_N_mm2")
    if not thinner:
        return least, float(grade[1:]) * MPA
    return least, sheet.blank().parameter(f"f_y_S355_t{thinner[-1]}_N_mm2")
