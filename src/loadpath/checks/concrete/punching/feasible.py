"""For a slab with no known bars: can bars or links keep each support from punching, and which?"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from loadpath.checks.concrete.floors.basis import analysis_of
from loadpath.checks.concrete.plates.meshes import MESHES
from loadpath.checks.concrete.punching.bars import Bars, Links, grid_links
from loadpath.checks.concrete.punching.check import required_steel, verdict
from loadpath.checks.concrete.punching.cones import Cone, Site
from loadpath.checks.concrete.punching.loads import Loads
from loadpath.checks.concrete.punching.resistance import Outcome
from loadpath.checks.concrete.punching.setting import UNIT, Section, Setting, setting_of
from loadpath.checks.context import Context
from loadpath.checks.sheet import Finding, Sheet
from loadpath.checks.trial_bars import LINK_GRIDS
from loadpath.codes.ec2.flat_slabs import ROW_SPACING
from loadpath.project.notation import LinkGrid, MeshLayer, Spaced
from loadpath.reinforcement.modelled import Face
from loadpath.report.results import Status
from loadpath.sentences import say, series
from loadpath.supports.members import Member

_MOST_BEFORE_LINKS = 0.012
"""Beyond this steel ratio, links are the cheaper way."""


def feasible_punching(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    """One finding for each support. It has no rule of its own, and belongs to `feasible`."""
    analysis = analysis_of(member, context, sheet.blank())
    if analysis is None:
        return
    setting, ladders = setting_of(member, analysis, context, sheet), cache(_ladder)
    for site in setting.sites:
        own = site.own
        section = setting.sections[own.piece]
        if not section.is_bare:
            continue
        if blocked := [c for c in site.cones if setting.sections[c.piece].sheet.is_blocked]:
            yield setting.sheet(site, blocked[0]).incomplete(unit=UNIT)
        else:
            yield _Search(site, setting, setting.loads).design(ladders(section, setting.face(own)))


def _bars(section: Section, face: Face, mesh: Spaced, deeper: float = 0.0) -> Bars:
    top = section.steel.plate.thickness + deeper - section.steel.cover(face)
    area = mesh.area
    depths = max(top - mesh.diameter / 2, 1e-3), max(top - 1.5 * mesh.diameter, 1e-3)
    return Bars((area, area), depths)


def _ladder(section: Section, face: Face) -> list[Spaced]:
    """The meshes that resist more than every lighter one. Thick bars lose depth."""
    found: list[Spaced] = []
    best = 0.0
    for mesh in MESHES:
        bars = _bars(section, face, mesh)
        strength = section.punching.concrete(bars) * bars.d**1.6
        if strength > best:
            found, best = [*found, mesh], strength
    return found


@dataclass(frozen=True, eq=False)
class _Search:
    site: Site
    setting: Setting
    loads: Mapping[Cone, Loads]

    def design(self, meshes: Sequence[Spaced]) -> Finding:
        mesh, grid = meshes[0], None
        first = {cone: self._outcome(cone, mesh, None) for cone in self.site.cones}
        if first[self.site.governing(lambda cone: first[cone].ratio)].ratio > 1:
            meshes = self._deep_enough(meshes)
            # One combination nearly always governs with every mesh.
            loads = {c: replace(self.loads[c], combinations=(o.load,)) for c, o in first.items()}
            mesh, grid = replace(self, loads=loads)._choice(meshes)
            if not self._holds(grid, mesh):
                mesh, grid = self._choice(meshes)
        return self._finding(mesh, grid)

    def _deep_enough(self, meshes: Sequence[Spaced]) -> Sequence[Spaced]:
        """Without those whose thick bars leave the struts too little depth, which no links cure."""
        own = self.site.own
        section, face = self.setting.sections[own.piece], self.setting.face(own)
        crushes = cache(partial(section.punching.crushes, own, self.loads[own]))
        depths = [_bars(section, face, mesh, own.deeper).d for mesh in meshes]
        if not crushes(min(depths)):
            return meshes
        if crushes(max(depths)):
            return meshes[:1]
        return [mesh for mesh, d in zip(meshes, depths, strict=True) if not crushes(d)]

    def _finding(self, mesh: Spaced, grid: LinkGrid | None) -> Finding:
        cone = self.site.governing(lambda each: self._outcome(each, mesh, grid).ratio)
        sheet, steel = self.setting.sheet(self.site, cone), self.setting.sections[cone.piece].steel
        outcome = self._outcome(cone, mesh, grid, sheet)
        if outcome.ratio > 1:
            finding = verdict(sheet, cone, self.setting, outcome)
            why = say("no bars can make it pass: {}", series([say("punching"), finding.message]))
            return replace(finding, message=why) if finding.status is Status.FAIL else finding
        key = steel.key(self.setting.face(cone))
        layers = ", ".join(str(MeshLayer(name, (mesh,))) for name in "xy")
        needs = [say("{} bars {}", key, layers), say("links {}", str(grid)) if grid else None]
        if grid:
            sheet.state("required_links", str(grid))
        words = series([say("punching"), say("It passes with {}", series(needs, " and "))], ": ")
        finding = verdict(sheet, cone, self.setting, outcome)
        sizing = partial(required_steel, cone, self.setting, *self._steel(cone, mesh, grid), False)
        return replace(finding, message=sheet.verdict(True, words).message).with_steel(sizing)

    def _choice(self, meshes: Sequence[Spaced]) -> tuple[Spaced, LinkGrid | None]:
        """The lightest that passes, or else the strongest."""
        own = self.site.own
        section, face = self.setting.sections[own.piece], self.setting.face(own)
        plain = bisect_left(meshes, True, 1, key=partial(self._holds, None))
        bars = _bars(section, face, meshes[min(plain, len(meshes) - 1)])
        takes_links = own.thickness > section.punching.thinnest_with_links - 1e-4
        is_light = plain < len(meshes) and bars.areas[0] < _MOST_BEFORE_LINKS * bars.d
        if takes_links and not is_light:
            linked = bisect_left(meshes, True, key=partial(self._holds, LINK_GRIDS[-1]))
            mesh = meshes[min(linked, len(meshes) - 1)]
            d = _bars(section, face, mesh).d
            grids = [grid for grid in LINK_GRIDS if grid.spacing <= ROW_SPACING * d]
            if grids and (linked < plain or plain == len(meshes)):
                return mesh, next((grid for grid in grids if self._holds(grid, mesh)), grids[-1])
        return meshes[min(plain, len(meshes) - 1)], None

    def _holds(self, grid: LinkGrid | None, mesh: Spaced) -> bool:
        return any(
            all(self._outcome(cone, mesh, grid).ratio <= 1 for cone in cones)
            for cones in self.site.readings
        )

    def _outcome(
        self, cone: Cone, mesh: Spaced, grid: LinkGrid | None, sheet: Sheet | None = None
    ) -> Outcome:
        section = self.setting.sections[cone.piece]
        punching = replace(section.punching, sheet=sheet) if sheet else section.punching
        return punching.judge(cone, self.loads[cone], *self._steel(cone, mesh, grid))

    def _steel(self, cone: Cone, mesh: Spaced, grid: LinkGrid | None) -> tuple[Bars, Links | None]:
        bars = _bars(self.setting.sections[cone.piece], self.setting.face(cone), mesh, cone.deeper)
        return bars, grid_links(grid, cone, bars.d) if grid else None
