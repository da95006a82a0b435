"""`wall.axial` with the bars that a wall has or would need, and its share in `wall.feasible`."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from loadpath.checks.concrete.columns.axial import ANCHORED
from loadpath.checks.concrete.columns.zones import BAR_WIDTH
from loadpath.checks.concrete.plates.feasible import design
from loadpath.checks.concrete.plates.meshes import MESHES
from loadpath.checks.concrete.plates.sections import Sections
from loadpath.checks.concrete.plates.steel import ask_for_bars, steel_of, unknown_faces
from loadpath.checks.concrete.section.materials import materials
from loadpath.checks.concrete.walls.axial import UNIT, Curtains, WallAxial, at_supports, combined_of
from loadpath.checks.concrete.walls.panels import Panel, panels_of
from loadpath.checks.context import Context
from loadpath.checks.sheet import Finding, Sheet, worst
from loadpath.project.notation import Spaced
from loadpath.reinforcement.field import SteelField
from loadpath.reinforcement.modelled import Face
from loadpath.report.results import Status
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.units import MM

_USUAL_BAR = 12 * MM
_VERTICAL = 1
"""A panel's axis."""

_Bars = Mapping[Face, Spaced]


@dataclass(frozen=True)
class _Verdict:
    finding: Finding
    holds_with: Callable[[_Bars], bool] | None = None
    """For a wall with no known bars that the least steel is not enough for."""
    meshes: Sequence[Spaced] = ()
    """From the lightest with which it holds at both faces. Empty if none will do."""


def axial(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    panels = panels_of(member, context, sheet)
    if sheet.is_blocked:
        yield sheet.incomplete()
    yield from (_verdict(panel, context).finding for panel in panels)


def with_slenderness(sections: Sections) -> Finding:
    """The design of a wall's sections knows only its first-order forces."""
    first, context = design(sections), sections.context
    panels = panels_of(sections.member, context, sections.sheet().blank())
    panel = next((each for each in panels if each.sheet.part == first.finding.part), None)
    if panel is None or first.finding.status is Status.FAIL:
        return first.finding
    verdict = _verdict(panel, context)
    if verdict.holds_with is None:
        return first.finding
    if not verdict.meshes:
        return verdict.finding
    own = {face: bars for (face, axis), bars in first.bars.items() if axis == _VERTICAL}
    if not own or verdict.holds_with(own):
        return first.finding
    needed = _heavier(own, verdict.meshes, verdict.holds_with)
    finding = design(sections, {(face, _VERTICAL): needed[face].area for face in Face}).finding
    message = say("{}; its slenderness governs the vertical bars", finding.message)
    return replace(finding, message=message)


def _heavier(own: _Bars, meshes: Sequence[Spaced], holds_with: Callable[[_Bars], bool]) -> _Bars:
    """Both faces grow alike, unless one can stay as it is."""
    trials = [
        {face: max(own[face], mesh, key=lambda bars: bars.area) for face in Face} for mesh in meshes
    ]
    both = next(filter(holds_with, trials), trials[0])
    lighter_first = sorted(Face, key=lambda face: own[face].area)
    return next(filter(holds_with, (both | {face: own[face]} for face in lighter_first)), both)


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

    def attempt(bars: Mapping[Face, tuple[float, float]]) -> Finding:
        return worst([wall.judge(_curtains(panel, steel, bars)), *nodes])

    def with_meshes(bars: _Bars) -> Finding:
        return attempt({face: (each.area, each.diameter) for face, each in bars.items()})

    def holds_with(bars: _Bars) -> bool:
        return with_meshes(bars).status is not Status.FAIL

    finding = attempt(dict.fromkeys(Face, (least, _USUAL_BAR)))
    if not unknown or finding.status is not Status.FAIL:
        return _Verdict(finding)
    most = sheet.parameter("most_steel_pct") * panel.plate.thickness / 2
    meshes = [bars for bars in MESHES if least < bars.area <= most]
    trials = [dict.fromkeys(Face, bars) for bars in meshes]
    first = bisect_left(trials, True, key=holds_with)
    if first == len(meshes):
        failure = with_meshes(trials[-1]) if meshes else finding
        message = say("no bars can make it pass: {}", failure.message)
        return _Verdict(replace(failure, message=message), holds_with)
    asking = sheet.fork()  # the wall's own sheet still has verdicts to give
    ask_for_bars(asking, steel, unknown)
    return _Verdict(asking.incomplete(float(combined.n.max()), UNIT), holds_with, meshes[first:])


def _curtains(
    panel: Panel, steel: SteelField, bars: Mapping[Face, tuple[float, float]]
) -> Curtains:
    """`bars` gives the area and the diameter for a face with no known bars."""
    areas, depths = np.zeros((2, 2, *panel.levels.shape))
    for face in Face:
        if steel.is_known(face):
            layers = steel.layers(face, _VERTICAL, panel.points.reshape(-1, 2), BAR_WIDTH)
            areas[face.value].flat, depths[face.value].flat = layers.area, layers.depth
        else:
            areas[face.value], diameter = bars[face]
            depths[face.value] = panel.plate.thickness - steel.cover(face) - diameter / 2
    return Curtains(areas, depths)
