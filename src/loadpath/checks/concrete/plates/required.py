"""The steel that each face of a plate needs each way, for its elastic moments."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from loadpath.analysis.strips import Strips, required_area
from loadpath.checks.concrete.plates.demands import LAYERS, opposite
from loadpath.checks.concrete.plates.detailing import (
    AREA,
    least_in_wall,
    median_station,
    span_face,
    where_bent,
    widest_spacing,
)
from loadpath.checks.concrete.plates.sections import Sections
from loadpath.checks.concrete.plates.service import in_service
from loadpath.checks.concrete.plates.shear import cut_forces, cuts_of, steel_across
from loadpath.checks.concrete.section.limits import Limits
from loadpath.checks.concrete.section.service import Service
from loadpath.checks.concrete.section.shear import Shear
from loadpath.checks.concrete.walls.panels import panels_of
from loadpath.checks.concrete.walls.required import for_slenderness
from loadpath.checks.required import MOST_IN_SHEAR, Needs
from loadpath.geometry.plan import Array
from loadpath.geometry.ranges import Indices
from loadpath.loads.combinations import Situation
from loadpath.reinforcement.laid import Layers
from loadpath.reinforcement.modelled import Face
from loadpath.report.results import Governing, SteelNeed
from loadpath.units import MM

Key = tuple[Face, int]

_USUAL_BAR = 12 * MM
_VERTICAL = 1


def of_known_bars(sections: Sections) -> Iterator[SteelNeed]:
    bars = {key: sections.layers(*key) for key in LAYERS}
    for key, needs in required(sections, bars, bool(sections.steel.link_source())).items():
        yield from needs.rows(sections.name(*key), AREA)


def required(sections: Sections, bars: Mapping[Key, Layers], has_links: bool) -> dict[Key, Needs]:
    """`bars` give each station its depth and size of bar: those that it has, or a design's."""
    sheet = sections.sheet().blank()
    limits = Limits.of(sheet, sections.materials, is_plate=True)
    service = Service.of(sheet, sections.materials, sections.member)
    layers = {key: _Layer(sections, *key, bars[key], limits, service) for key in LAYERS}
    needs = {key: layer.in_bending() for key, layer in layers.items()}
    if not has_links and len(sections.zone.cuts.points):
        needs = {key: Needs.joined([needs[key], layers[key].in_shear()]) for key in LAYERS}
    if sections.zone.subject == "wall":
        needs |= _slender(sections, needs, bars)
    return needs | dict(_distributing(sections, needs))


@dataclass(frozen=True, eq=False)
class _Layer:
    sections: Sections
    face: Face
    axis: int
    bars: Layers
    limits: Limits
    service: Service

    def in_bending(self) -> Needs:
        at, most = self._stations, self.limits.most_steel(self.sections.thickness)
        needs = Needs.of(self._minimum[at], self._provided(anchored=False))
        needs = needs.meeting(Governing.STRENGTH, self._strength, most)
        needs = needs.in_service(self._in_service, most)
        anchored = self._provided(anchored=True)
        provided = np.where(needs.causes == Governing.STRENGTH, anchored, needs.provided)
        return replace(needs, provided=provided)

    def in_shear(self) -> Needs:
        """Without links, the resistance grows with the tension steel."""
        sections, forces = self.sections, cut_forces(self.sections)
        own = cuts_of(sections, self.face, self.axis)
        at = np.unravel_index(np.argmax(own * forces.v), own.shape)
        v_ed, sigma = float(own[at] * forces.v[at]), float(forces.sigma[at])
        shear = Shear.of(sections.sheet().blank(), sections.materials, sections.member)
        d, provided = float(np.median(self.bars.depth)), None
        if v_ed <= shear.without_links(1.0, d, 0.0, sigma):
            return Needs.of([])
        if sections.steel.is_known(self.face):
            provided, d = steel_across(sections, self.face, sections.zone.cuts.points)[:, at[1]]
        return Needs.of(0.0, provided).helping(
            Governing.SHEAR,
            lambda area: v_ed / shear.without_links(1.0, d, area, sigma),
            MOST_IN_SHEAR * d,
        )

    def _provided(self, anchored: bool) -> Array:
        if not self.sections.steel.is_known(self.face):
            return np.full(len(self._stations), np.nan)
        return self.sections.layers(self.face, self.axis, anchored).area[self._stations]

    @cached_property
    def _minimum(self) -> Array:
        sections = self.sections
        is_bent = where_bent(sections, self.face, self.axis)
        least = np.asarray(is_bent * self.limits.least_steel(1.0, self.bars.depth))
        if sections.zone.subject == "wall":
            at = median_station(self.bars.area)
            least[at] = max(least[at], least_in_wall(sections, sections.sheet().blank(), self.axis))
        return least

    @cached_property
    def _stations(self) -> Indices:
        """Where the most is asked of the layer, and where its bars are the most stretched."""
        sections, h = self.sections, self.sections.thickness
        ultimate, rare = (
            sections.demands.of(each, self.face, self.axis)
            for each in (Situation.ULTIMATE, Situation.RARE)
        )
        pull = (
            (ultimate.m - ultimate.n * h / 3).max(axis=0) - sections.negligible
        ) / self.bars.depth
        leads = [pull, self._minimum]
        if not sections.is_bare:
            anchored = sections.layers(self.face, self.axis, True).area
            leads += [pull / (anchored + 1e-9), self._minimum / (self.bars.area + 1e-9)]
        return np.unique([*ultimate.critical(h), *rare.critical(h), *map(np.argmax, leads)])

    @cached_property
    def _forces(self) -> tuple[Array, Array, Array]:
        """The moments and axial forces at the stations, and the steel that yields under them."""
        sections, own, at = self.sections, self.sections.materials, self._stations
        forces, h = (
            sections.demands.of(Situation.ULTIMATE, self.face, self.axis),
            sections.thickness,
        )
        m, n = forces.m[:, at], forces.n[:, at]
        counts = (m > sections.negligible) | (-n * h / 3 > sections.negligible)
        if not counts.any():
            return m, n, np.zeros(m.shape)
        area = required_area(m, n, h, self.bars.depth[at], own.concrete, own.steel)
        return m, n, np.where(counts, area, 0.0)

    def _strips(self, area: Array) -> Strips:
        """A wall is taken with equal faces. Any other plate keeps the bars of its other face."""
        sections, h, at = self.sections, self.sections.thickness, self._stations
        d = self.bars.depth[at]
        if sections.zone.subject == "wall":
            return Strips(h, area, d, area, h - d)
        other = sections.layers(opposite(self.face), self.axis)
        return Strips(h, area, d, other.area[at], h - other.depth[at])

    def _strength(self, area: Array) -> Array:
        """The other face counts only where this one would not yield without it."""
        (m, n, yielding), own = self._forces, self.sections.materials
        ratios = yielding / area
        if np.isinf(yielding).any():
            m_rd = self._strips(area).resistance(n, own.concrete, own.steel)
            pressed = np.where(m_rd > 0, m / np.maximum(m_rd, 1e-12), np.inf)
            ratios = np.where(np.isinf(yielding), pressed, ratios)
        return np.asarray(ratios.max(axis=0))

    @cached_property
    def _widest(self) -> float:
        sheet = self.sections.sheet().blank()
        return widest_spacing(self.sections, sheet, self.limits, self.face, self.axis)

    def _in_service(self, area: Array) -> tuple[Array, Array]:
        """The same bars at another spacing, or thinner ones where they would be too far apart."""
        at, h = self._stations, self.sections.thickness
        size, d = self.bars.diameter[at], self.bars.depth[at]
        size = np.where(size > 0, size, _USUAL_BAR)
        spacing = np.minimum(np.pi * size**2 / 4 / area, self._widest)
        trial = Layers(area, d, np.sqrt(4 * area * spacing / np.pi), spacing, h - d - size / 2)
        stress, cracks = in_service(
            self.sections, self.service, self._strips(area), trial, self.face, self.axis, at
        )
        return stress.max(axis=(0, 1)), cracks.max(axis=(0, 1))


def _raised(needs: Needs, cause: Governing, area: float) -> Needs:
    """For a need of the mesh as a whole. It is set against the bars where the most is asked."""
    return needs.at_least(cause, np.where(needs.areas == needs.areas.max(), area, 0.0))


def _slender(
    sections: Sections, needs: Mapping[Key, Needs], bars: Mapping[Key, Layers]
) -> dict[Key, Needs]:
    sheet, context = sections.sheet().blank(), sections.context
    panels = panels_of(sections.member, context, sheet)
    panel = next((each for each in panels if each.plate is sections.zone.plate), None)
    areas = {face: float(needs[face, _VERTICAL].areas.max()) for face in Face}
    if panel is None or not all(0 < area < np.inf for area in areas.values()):
        return {}
    depths = {face: float(np.median(bars[face, _VERTICAL].depth)) for face in Face}
    found = for_slenderness(panel, sections.materials, context, sheet, areas, depths)
    return {
        (face, _VERTICAL): _raised(needs[face, _VERTICAL], Governing.STRENGTH, area)
        for face, area in found.items()
    }


def _distributing(sections: Sections, needs: Mapping[Key, Needs]) -> Iterator[tuple[Key, Needs]]:
    """A share of the main bars: of those that are there, or of those required if that is more."""
    is_wall, spanning = sections.zone.subject == "wall", span_face(sections)
    key = "wall_horizontal_share_pct" if is_wall else "secondary_steel_pct"
    share = sections.sheet().blank().parameter(key)
    for face, axis in LAYERS:
        spans = where_bent(sections, face, 1 - axis)
        if sections.steel.direction(axis) == "h" if is_wall else face is spanning and spans.any():
            across = sections.layers(face, 1 - axis).area
            there = np.median(across) if is_wall else across[spans].max()
            main = max(needs[face, 1 - axis].greatest, float(there))
            yield (face, axis), _raised(needs[face, axis], Governing.MINIMUM, share * main)
