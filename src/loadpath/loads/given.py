"""The line and point loads of the project file."""

import numpy as np

from loadpath.geometry.plan import PARALLEL, Array, long_strip
from loadpath.geometry.runs import straight_runs
from loadpath.geometry.solid import Solid
from loadpath.loads.parcels import FINISHES, by_case
from loadpath.loads.surfaces import category_in
from loadpath.model.elements import Role
from loadpath.project.schema import Settings
from loadpath.supports.members import Member


def along_and_at(given: Settings, solid: Solid) -> tuple[Array, Array]:
    """By case: the whole of the line loads, and the point loads."""
    imposed, length = f"imposed {category_in(given)}", 0.0
    if (given.imposed_kN_m or given.finishes_kN_m) and not solid.footprint.is_empty:
        runs, whole = straight_runs(solid.footprint), long_strip(solid.footprint)
        length = sum(run.length for run in runs)
        if all(abs(run.direction @ whole.direction) > PARALLEL for run in runs):
            length = min(length, whole.length)  # sections side by side carry it once
    line = by_case(imposed, given.imposed_kN_m or 0.0) + by_case(
        FINISHES, given.finishes_kN_m or 0.0
    )
    point = by_case(imposed, given.imposed_kN or 0.0) + by_case(FINISHES, given.finishes_kN or 0.0)
    return np.asarray(line * length), np.asarray(point)


def loaded_point(member: Member) -> Array | None:
    """Where the project file's point load acts on a beam: halfway along its longest run."""
    if member.role is not Role.BEAM:
        return None
    if not (member.settings.imposed_kN or member.settings.finishes_kN):
        return None
    strip = long_strip(member.footprint)
    if any(abs(run.direction @ strip.direction) < PARALLEL for run in member.runs):
        strip = max(member.runs, key=lambda run: run.length)
    return strip.point(strip.length / 2)
