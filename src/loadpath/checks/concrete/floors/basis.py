"""A slab's analysis, and what a check that uses it has to state."""

import numpy as np

from loadpath.checks.concrete.actions import actions, out_of_range, state_loads
from loadpath.checks.context import Context
from loadpath.checks.sheet import PROJECT_FILE, Missing, Sheet
from loadpath.forces.carrier import OutOfRange
from loadpath.forces.floors.floor import Floor, FloorAnalysis
from loadpath.forces.floors.idealise import is_cast_with
from loadpath.forces.floors.solved import Solved
from loadpath.geometry.plan import grown, polygons, sides
from loadpath.loads.combinations import Situation, greatest
from loadpath.loads.parcels import CASES, SNOW
from loadpath.model.elements import Role
from loadpath.sentences import say, some
from loadpath.supports.members import Member

METHOD = "plate"
_MOST_VOIDS = 0.15
_MOST_PULL = 0.05
"""As a share of the load."""


def analysis_of(member: Member, context: Context, sheet: Sheet) -> FloorAnalysis | None:
    """None if the member is no slab of a floor, or if the sheet has been told why it has none."""
    if member.role is not Role.SLAB or not member.may_be_concrete:
        return None
    floor = context.flow.carrier_of(member)
    try:
        if floor is None and member not in context.structure.grounded:
            raise OutOfRange(say("it has no path to the ground"))
        if not isinstance(floor, Floor):
            return None
        analysis = context.flow.analysis_of(floor)
    except OutOfRange as reason:
        sheet.need(out_of_range(reason))
        return None
    assert isinstance(analysis, FloorAnalysis)
    return analysis


def state_basis(member: Member, analysis: FloorAnalysis, context: Context, sheet: Sheet) -> None:
    floor = context.flow.carrier_of(member)
    assert isinstance(floor, Floor)
    sheet.method = METHOD
    for each in (member, *floor.parts.piercing):
        state_loads(each, context, sheet)
    sheet.cite("spans", member.settings.spans, PROJECT_FILE)
    plates = analysis.plates_of(member)
    if floor.subgrades:
        _state_soil(floor, context, sheet)
        for solved in plates:
            _doubt_lift_off(member, solved, context, sheet)
    elif any(solved.clamped for solved in plates):
        names = some(sorted(f"'{s.member.label}'" for solved in plates for s in solved.clamped))
        sheet.assume(say("the slab is clamped in {}, as it would tip otherwise", names))
    elif any(solved.layout.below.seats for solved in plates):
        sheet.assume(say("walls and beams do not settle, and do not clamp the slab"))
    if not floor.subgrades and any(solved.layout.tips for solved in plates):
        sheet.assume(say("walls shorten elastically under their ends and corners"))
    if lifted := sorted({f"'{s.member.label}'" for solved in plates for s in solved.lifted}):
        sheet.assume(say("the slab lifts off {}", some(lifted)))
    if not floor.subgrades and any(solved.layout.above.seats for solved in plates):
        sheet.assume(say("walls that stand on the slab load it, and do not span by themselves"))
    if not analysis.survey.soil.is_empty:
        sheet.assume(say("only its part over the cellar or pit is analysed; the rest lies on soil"))
    _doubt_voids(member, analysis, sheet)
    if any(_tips(solved, analysis, sheet) for solved in plates):
        sheet.doubt(Missing("holding down", say("ties that keep the slab from tipping")))
    if len(floor.slabs) > 1:
        sheet.assume(say("slabs that touch are continuous"))
    if left_out := analysis.survey.left_out:
        names = some(f"'{beam.label}'" for beam in left_out)
        sheet.assume(say("too shallow to carry the slab: {}", names))


def _state_soil(floor: Floor, context: Context, sheet: Sheet) -> None:
    given = context.project.site.subgrade_modulus_kN_m3
    sheet.cite("subgrade_modulus_kN_m3", given, PROJECT_FILE)
    if given is None:
        sheet.assume(
            say("no subgrade_modulus_kN_m3 is given: the worse of {:g} and {:g}", *floor.subgrades)
        )
    if floor.parts.piercing:
        names = some(f"'{column.label}'" for column in floor.parts.piercing)
        sheet.assume(say("the raft carries the columns that pass through it: {}", names))


def _doubt_voids(member: Member, analysis: FloorAnalysis, sheet: Sheet) -> None:
    pieces = {piece for layout in analysis.survey.layouts for piece in layout.pieces}
    own = [piece for piece in pieces if piece.member is member and piece.cap is None]
    solid = sum(piece.plan.area * piece.thickness / piece.frame.w[2] for piece in own)
    if member.has_voids or member.core.volume < (1 - _MOST_VOIDS) * solid:
        sheet.doubt(out_of_range(OutOfRange(say("the slab has voids or ribs"))))


def _tips(solved: Solved, analysis: FloorAnalysis, sheet: Sheet) -> bool:
    """Whether it overturns as a whole, where no support is cast with it."""
    below = solved.layout.below
    held = [*(seat.member for seat in below.seats), *(post.member for post in below.posts)]
    if not held or any(map(is_cast_with, held)):
        return False
    edges = [edge for hull in polygons(below.axes.convex_hull) for edge in sides(hull)]
    outwards = np.reshape([-edge.normal for edge in edges], (-1, 2)).T
    offsets = np.array([-edge.normal @ edge.start for edge in edges])
    arms = solved.response.model.mesh.points @ outwards - offsets
    moments = solved.loading.nodal[:, 0].T @ arms
    above = analysis.direct.within(grown(solved.layout.outline, 0.3))
    holding = above.forces[:, 0] @ np.minimum(above.points @ outwards - offsets, 0.0)
    tipping = greatest(actions(sheet, solved.cases), moments, Situation.ULTIMATE)
    return bool((tipping + holding > 1e-3).any())


def _doubt_lift_off(member: Member, solved: Solved, context: Context, sheet: Sheet) -> None:
    """The springs also pull, and take no account of groundwater."""
    mesh, level = solved.response.model.mesh, context.project.site.groundwater_level_m
    pressures = solved.soil_pressures(mesh.centres)
    is_permanent = solved.cases < CASES.index(SNOW)
    pressures = np.maximum(pressures[is_permanent].sum(axis=0), pressures.sum(axis=0))
    if level is not None and level > member.core.bottom:
        water = sheet.parameter("footing_water_weight_kN_m3") * (level - member.core.bottom)
        if (pressures - water).clip(max=0) @ mesh.areas < -_MOST_PULL * (pressures @ mesh.areas):
            sheet.doubt(Missing("uplift", say("a check of uplift")))
    if pressures.clip(max=0) @ mesh.areas < -_MOST_PULL * (pressures @ mesh.areas):
        sheet.doubt(out_of_range(OutOfRange(say("the raft lifts off the soil"))))
