"""The steel that each face of a beam needs, under the moments that its checks use."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np

from loadpath.analysis.stacks import Stacks
from loadpath.checks.concrete.beams import end_steel
from loadpath.checks.concrete.beams.detailing import needs_the_least, tension_width
from loadpath.checks.concrete.beams.service import TensionZone, tension_zone
from loadpath.checks.concrete.beams.subject import Subject
from loadpath.checks.concrete.beams.torsion import twisting_of
from loadpath.checks.concrete.section.calculation import Figures
from loadpath.checks.concrete.section.limits import Limits
from loadpath.checks.concrete.section.service import Service
from loadpath.checks.required import Needs
from loadpath.checks.sheet import Finding, Sheet
from loadpath.geometry.plan import Array
from loadpath.geometry.ranges import Indices
from loadpath.loads.combinations import Situation
from loadpath.model.bars import Mask
from loadpath.reinforcement.casing import BOTTOM, FACES, TOP
from loadpath.report.results import Governing, SteelNeed

Stretches = Mapping[tuple[str | None, int], Mask]
"""Stations, by part and face."""

_FILL = 0.8
"""Of the compressed zone, by its stress block."""
_DUCTILE = 0.45
"""The deepest compressed zone that does without compression bars, over d: EN 1992-1-1 5.6.3."""


def with_steel(subject: Subject, sheet: Sheet, findings: Sequence[Finding]) -> list[Finding]:
    """All the parts of a beam share one search."""
    needs = cache(lambda: required(subject, sheet, _by_part(subject)))

    def rows(part: str | None) -> Iterator[SteelNeed]:
        for face in (face for face in (BOTTOM, TOP) if (part, face) in needs()):
            yield from needs()[part, face].rows(FACES[face], "mm2")

    return [finding.with_steel(partial(rows, finding.part)) for finding in findings]


def _by_part(subject: Subject) -> Stretches:
    """What no place claims, such as the top at a hinged end, goes with the first of its bay."""
    parts = list(dict.fromkeys(place.part for place in subject.places))
    owner = np.full((2, len(subject.own)), -1)
    for place in reversed(subject.places):
        owner[:, subject.within(place.bay)] = parts.index(place.part)
    for place in subject.places:
        owner[place.face, place.stations] = parts.index(place.part)
    return {
        (subject.named(part), face): owner[face] == number
        for number, part in enumerate(parts)
        for face in (BOTTOM, TOP)
    }


def required(
    subject: Subject, sheet: Sheet, stretches: Stretches, is_design: bool = False
) -> dict[tuple[str | None, int], Needs]:
    """Each face is sized with the bars of the other as they are."""
    asked = _Asked.of(subject, sheet.blank())
    chosen = {key: asked.critical(key[1], stations) for key, stations in stretches.items()}
    owner = np.repeat(np.arange(len(chosen)), [len(each) for each in chosen.values()])
    if not len(owner):
        return {}
    faces = np.array([face for _, face in chosen])[owner]
    service = Service.of(sheet.blank(), subject.steel.materials, subject.member)
    needs = _Sections(
        asked, service, faces, np.concatenate(list(chosen.values())), is_design
    ).needs()
    return {key: needs.where(owner == number) for number, key in enumerate(chosen)}


@dataclass(frozen=True, eq=False)
class _Asked:
    """Arrays have a row for each face, and are zero where nothing is asked."""

    subject: Subject
    limits: Limits
    is_pulled: Mask
    needs_the_least: Mask
    moments: Array
    fixity: Array
    """The moment for which an end that is taken as hinged still gets top bars."""
    ties: Array
    """The area that must reach a support."""

    @staticmethod
    def of(subject: Subject, sheet: Sheet) -> "_Asked":
        design = subject.forces
        is_pulled, least = np.zeros((2, *design.shifted.shape), dtype=bool)
        fixity, ties = np.zeros((2, *design.shifted.shape))
        for place in subject.places:
            is_pulled[place.face] |= place.stations
            least[place.face] |= needs_the_least(subject, place)
        for end, joint in end_steel.ends_of(subject):
            at = design.face_of(end)
            ties[BOTTOM, at] = end_steel.write_tie(subject, end, joint, sheet)[1]
            if end_steel.is_partly_fixed(subject, end, joint):
                fixity[TOP, at] = end_steel.write_fixity(subject, end, sheet)
        moments = np.maximum(is_pulled * design.shifted, twisting_of(subject, sheet).moments)
        limits = Limits.of(sheet, subject.steel.materials)
        return _Asked(subject, limits, is_pulled, least, moments, fixity, ties)

    def critical(self, face: int, stations: Mask) -> Indices:
        """For each need, where it is greatest and where the bars are the fewest for it."""
        steel = self.subject.steel
        d, rare = steel.d[face], self.subject.forces.in_service[Situation.RARE][face]
        leads = stations * np.array(
            [
                self.moments[face] / d, self.is_pulled[face] * rare / d, self.fixity[face] / d,
                self.ties[face], self.needs_the_least[face] * steel.profile.webs * d,
            ]
        )  # fmt: skip
        leads = leads[leads.max(axis=1) > 0]
        return np.unique(np.vstack([leads, leads / (steel.effective[face] + 1e-9)]).argmax(axis=1))


@dataclass(frozen=True, eq=False)
class _Sections:
    """Each of the stations `at` with one of its `faces` in tension."""

    asked: _Asked
    service: Service
    faces: Indices
    at: Indices
    is_design: bool

    def needs(self) -> Needs:
        asked, subject, here = self.asked, self.asked.subject, (self.faces, self.at)
        steel = subject.steel
        widths = np.array([tension_width(subject, *each) for each in zip(*here, strict=True)])
        least = asked.needs_the_least[here] * asked.limits.least_steel(widths, steel.d[here])
        most = asked.limits.most_steel(
            np.array([steel.profile.sections[k].core.area for k in self.at])
        )
        is_known = np.array([steel.cage.is_known(face) for face in (BOTTOM, TOP)])[here]
        needs = Needs.of(least, np.where(is_known, steel.provided[here], np.nan))
        needs = needs.at_least(Governing.STRENGTH, asked.ties[here])
        moments = np.maximum(asked.moments, asked.fixity)[here]
        strong = needs.meeting(Governing.STRENGTH, partial(self._strength, moments), most)
        needs = needs.at_least(
            Governing.MINIMUM, np.where(moments > asked.moments[here], strong.areas, 0.0)
        )
        needs = needs.at_least(Governing.STRENGTH, strong.areas)
        needs = needs.in_service(self._in_service, most)
        is_anchored = is_known & (needs.causes == Governing.STRENGTH)
        return replace(needs, provided=np.where(is_anchored, steel.effective[here], needs.provided))

    @cached_property
    def _laid(self) -> Stacks:
        """With the bars of each face as one."""
        steel, faces, at = self.asked.subject.steel, self.faces, self.at
        whole, rows = steel.stacks(steel.bars.areas), faces * len(steel.beam.x) + at
        areas = np.column_stack([steel.effective[faces, at], steel.effective[1 - faces, at]])
        depths = steel.d[faces, at], steel.profile.heights[at] - steel.d[1 - faces, at]
        return Stacks(whole.edges[rows], whole.widths[rows], areas, np.column_stack(depths))

    def _with(self, area: Array) -> Stacks:
        return replace(self._laid, areas=np.column_stack([area, self._laid.areas[:, 1]]))

    def _strength(self, moments: Array, area: Array) -> Array:
        """The other face's bars count once compressed; a design's, only where it needs them."""
        own, stacks = self.service.materials, self._with(area)
        depth = _DUCTILE * stacks.depths[:, 0] if self.is_design else stacks.depths[:, 1]
        stacks.areas[:, 1] *= area * own.f_yd > _FILL * own.f_cd * stacks.widths[:, 0] * depth
        return np.asarray(moments / stacks.ultimate(own.concrete, own.steel)[0])

    def _moments(self, situation: Situation) -> Array:
        moments = self.asked.is_pulled * self.asked.subject.forces.in_service[situation]
        return np.asarray(np.maximum(moments[self.faces, self.at], 0.0))

    def _in_service(self, area: Array) -> tuple[Array, Array]:
        stacks, n = self._with(area), self.service.modular_ratio
        whole, cracked = (stacks.elastic(n, is_cracked) for is_cracked in (False, True))
        tension = self._moments(Situation.RARE) * (stacks.edges[:, -1] - whole.neutral_axis)
        is_cracked = self.service.is_cracked(tension / whole.inertia)
        x, inertia = np.where(is_cracked, cracked[:2], whole[:2])
        return self._stresses(x, inertia), is_cracked * self._cracks(area, x, inertia)

    @cached_property
    def _zone(self) -> TensionZone:
        return tension_zone(self.asked.subject, self.faces, self.at)

    def _stresses(self, x: Array, inertia: Array) -> Array:
        service = self.service
        in_bars = service.modular_ratio * (self._zone.outermost - x) / service.steel_stress_limit()
        ratios = [
            self._moments(each) * x / service.concrete_stress_limit(each)
            for each in service.concrete_shares
        ]
        return np.asarray(
            np.max([*ratios, self._moments(Situation.RARE) * in_bars], axis=0) / inertia
        )

    def _cracks(self, area: Array, x: Array, inertia: Array) -> Array:
        service = self.service
        inputs: dict[str, Figures] = self._zone.with_area(area).inputs
        stress = service.modular_ratio * (inputs["d"] - x) / inertia
        ratios = [
            service.crack_width(sigma_s=self._moments(each) * stress, x=x, **inputs) / limit
            for each, limit in service.crack_limits.items()
        ]
        return np.asarray(np.max(ratios, axis=0))
