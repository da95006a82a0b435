"""For a panel under the static method with no known bars: standard bars that pass every check."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace

from loadpath.checks.context import Context
from loadpath.checks.itc2017 import minima
from loadpath.checks.itc2017.standard_bars import LINK_GRIDS, MESHES, faces_of, mesh_layers
from loadpath.checks.itc2017.static.bending import judge_bending
from loadpath.checks.itc2017.static.panel import StaticPanel, static_panel
from loadpath.checks.itc2017.static.shear import judge_shear
from loadpath.checks.itc2017.static.sites import judge_sites
from loadpath.checks.itc2017.steel import plate_steel, window_of
from loadpath.checks.sheet import Finding, Missing, Sheet, worst
from loadpath.project.notation import LinkGrid, Spaced
from loadpath.reinforcement.modelled import Face
from loadpath.report.results import Status, SteelNeed, Value
from loadpath.sentences import say
from loadpath.supports.shelter.fields import Field
from loadpath.units import shown

_CLOSE_LINKS = [grid for grid in LINK_GRIDS if grid.spacing < 0.16]
_MOST_STEEL = 0.01
_BEYOND_STANDARD_BARS = Missing("method", "a design with more than one layer of bars each way")


@dataclass(frozen=True, eq=False)
class StaticDesign:
    """Tries the same bars on both faces and in both directions, in it and its bare neighbours."""

    sheet: Sheet
    field: Field
    context: Context

    def finding(self) -> Finding:
        ductile = [bars for bars in MESHES if self._is_ductile(bars)] or MESHES[:1]
        richest = judge_bending(self._panel(ductile[-1], None))
        if richest.status is Status.FAIL:
            richest = replace(
                richest, message=say("{}, with the most steel permitted", richest.message)
            )
            return richest.inconclusive(_BEYOND_STANDARD_BARS)
        if richest.status is not Status.PASS:
            return richest
        start = _first(ductile, self._bends)
        rung = start + _first(ductile[start:], lambda bars: self._holds(bars, _CLOSE_LINKS[-1]))
        if rung == len(ductile):
            obstacle = worst(self._in_shear(ductile[-1], _CLOSE_LINKS[-1]) or [richest])
            gap = obstacle.missing[0] if obstacle.missing else _BEYOND_STANDARD_BARS
            return richest.inconclusive(gap)
        return self._proposal(richest, ductile[rung])

    def _proposal(self, richest: Finding, bars: Spaced) -> Finding:
        grids = [None, *_CLOSE_LINKS]
        links = next(grid for grid in grids if self._holds(bars, grid))
        joints = ", carried round the joints into its neighbours"
        text = say("needs {} each way on both faces{}", bars, joints)
        member = self.field.members[0]
        layers = ", ".join(map(str, mesh_layers(member, bars)))
        required: dict[str, Value] = {f"required_{key}": layers for key in faces_of(member)}
        required["a_s_required_mm2_m"] = area = shown(mesh_layers(member, bars)[0].area, "mm2/m")
        if links is not None:
            required["required_links"] = str(links)
        message = (
            say("{}; {}", text, say("links {}", links)) if links else say("{}; no stirrups", text)
        )
        assumption = "the capacity is that with the most steel permitted, in it and its neighbours"
        return replace(
            richest,
            message=message,
            steel=(SteelNeed("each face, each way", area, None, "mm2/m"),),
            values={**richest.values, **required},
            assumptions=(*richest.assumptions, assumption),
        )

    def _is_ductile(self, bars: Spaced) -> bool:
        return self._panel(bars, None).is_ductile()

    def _bends(self, bars: Spaced) -> bool:
        panel = self._panel(bars, None)
        least = minima.judge_steel(
            self.sheet.blank(), self.field, panel.context, panel.context.detailing
        )
        return least.status is Status.PASS and judge_bending(panel).status is Status.PASS

    def _holds(self, bars: Spaced, links: LinkGrid | None) -> bool:
        return all(finding.status is Status.PASS for finding in self._in_shear(bars, links))

    def _in_shear(self, bars: Spaced, links: LinkGrid | None) -> list[Finding]:
        panel = self._panel(bars, links)
        return [*filter(None, [judge_shear(panel)]), *judge_sites(panel, "")]

    def _panel(self, bars: Spaced, links: LinkGrid | None) -> StaticPanel:
        context, trial = self.context, {}
        for field in context.shelter.fields:
            steel = plate_steel(
                self.sheet.blank(), field.plate, window_of(field), context, context.detailing
            )
            if not all(steel.is_known(face) for face in Face):
                for member in field.members:
                    own = bars if member in self.field.members else _at_most(bars, field)
                    keys = dict.fromkeys(faces_of(member), mesh_layers(member, own))
                    trial[member] = member.settings.model_copy(update={**keys, "links": links})
        tried = context.trying(context.detailing.trying(trial), context.shelter)
        return static_panel(self.field, tried, self.sheet, is_design=True)


def _at_most(bars: Spaced, field: Field) -> Spaced:
    """A thinner neighbour takes no more steel than stays ductile."""
    fitting = [
        each for each in MESHES[: MESHES.index(bars) + 1] if _ratio(each, field) <= _MOST_STEEL
    ]
    return fitting[-1] if fitting else MESHES[0]


def _ratio(bars: Spaced, field: Field) -> float:
    return mesh_layers(field.members[0], bars)[0].area / field.thickness


def _first(ladder: list[Spaced], passes: Callable[[Spaced], bool]) -> int:
    return bisect_left(ladder, True, key=passes)
