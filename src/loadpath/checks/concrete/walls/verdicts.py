"""`wall.axial` with the bars that a wall has or would need, and its share in `wall.feasible`."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from loadpath.checks.concrete.columns.axial import ANCHORED
from loadpath.checks.concrete.columns.zones import BAR_WIDTH
from loadpath.checks.concrete.plates.meshes import MESHES
from loadpath.checks.concrete.plates.steel import ask_for_bars, steel_of, unknown_faces
from loadpath.checks.concrete.section.materials import materials
from loadpath.checks.concrete.walls.axial import UNIT, Curtains, WallAxial, at_supports, combined_of
from loadpath.checks.concrete.walls.panels import Panel, panels_of
from loadpath.checks.context import Check, Context
from loadpath.checks.sheet import Finding, Sheet, worst
from loadpath.project.notation import MeshLayer
from loadpath.reinforcement.field import SteelField
from loadpath.reinforcement.modelled import Face
from loadpath.report.results import Status
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.units import MM

_USUAL_BAR = 12 * MM


@dataclass(frozen=True)
class _Verdict:
    finding: Finding
    design: Finding | None = None
    """For a wall with no known bars that the least steel is not enough for."""


def axial(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    panels = panels_of(member, context, sheet)
    if sheet.is_blocked:
        yield sheet.incomplete()
    yield from (_verdict(panel, context).finding for panel in panels)


def with_slenderness(of_sections: Check) -> Check:
    """The design of a wall's sections knows only its first-order forces."""

    def feasible(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
        panels = {each.sheet.part: each for each in panels_of(member, context, sheet.blank())}
        for finding in of_sections(member, context, sheet):
            design = finding.part in panels and _verdict(panels[finding.part], context).design
            if not design or finding.status is Status.FAIL:
                yield finding
            elif design.status is Status.FAIL:
                yield design
            else:
                message = say(
                    "{}; for its slenderness, at least {} at each face",
                    finding.message,
                    design.message,
                )
                yield replace(finding, message=message)

    return feasible


def _verdict(panel: Panel, context: Context) -> _Verdict:
    return context.once((_verdict, panel), lambda: _judge(panel, context))


def _judge(panel: Panel, context: Context) -> _Verdict:
    sheet = panel.sheet.fork()
    steel = steel_of(panel.plate, context, sheet)
    unknown = unknown_faces(steel)
    own = materials(panel.wall, context, sheet, len(unknown) == len(Face))
    if sheet.is_blocked:
        return _Verdict(sheet.incomplete())
    nodes = list(at_supports(panel, own, sheet))
    combined = combined_of(panel, context)
    sheet.assume(ANCHORED)
    least = sheet.parameter("wall_least_vertical_pct") * panel.plate.thickness / 2 if unknown else 0
    if unknown:
        sheet.assume(say("where its bars are not known, the least permitted steel is counted"))
    wall = WallAxial(panel, combined, own, sheet)

    def attempt(area: float, diameter: float) -> Finding:
        return worst([wall.judge(_curtains(panel, steel, area, diameter)), *nodes])

    finding = attempt(least, _USUAL_BAR)
    if not unknown or finding.status is not Status.FAIL:
        return _Verdict(finding)
    most = sheet.parameter("most_steel_pct") * panel.plate.thickness / 2
    layers = [layer for bars in MESHES if least < (layer := MeshLayer("v", (bars,))).area <= most]
    first = bisect_left(
        layers, True, key=lambda each: attempt(each.area, each.diameter).status is not Status.FAIL
    )
    if first == len(layers):
        failure = attempt(layers[-1].area, layers[-1].diameter) if layers else finding
        failure = replace(failure, message=say("no bars can make it pass: {}", failure.message))
        return _Verdict(failure, failure)
    design = replace(sheet.verdict(True, ""), message=str(layers[first]))
    ask_for_bars(sheet, steel, unknown)
    return _Verdict(sheet.incomplete(float(combined.n.max()), UNIT), design)


def _curtains(panel: Panel, steel: SteelField, area: float, diameter: float) -> Curtains:
    """`area` stands in for a face with no known bars."""
    areas, depths = np.full((2, 2, *panel.levels.shape), float(area))
    for face in Face:
        if steel.is_known(face):
            layers = steel.layers(face, 1, panel.points.reshape(-1, 2), BAR_WIDTH)
            areas[face.value].flat, depths[face.value].flat = layers.area, layers.depth
        else:
            depths[face.value] = panel.plate.thickness - steel.cover(face) - diameter / 2
    return Curtains(areas, depths)
