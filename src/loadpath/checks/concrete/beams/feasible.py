"""For a beam with no known bars: whether any that fit make it pass, and which."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from loadpath.analysis.stacks import Stacks
from loadpath.checks.concrete.beams import bending, deflection, end_steel, service, shear, torsion
from loadpath.checks.concrete.beams.detailing import tension_width
from loadpath.checks.concrete.beams.doubts import anchorage
from loadpath.checks.concrete.beams.lines import Line, Shape, subject_of
from loadpath.checks.concrete.beams.notes import state_concrete
from loadpath.checks.concrete.beams.required import Stretches, required
from loadpath.checks.concrete.beams.sizing import Room, area_of
from loadpath.checks.concrete.beams.subject import Subject
from loadpath.checks.concrete.section.limits import Limits
from loadpath.checks.context import Context
from loadpath.checks.required import Needs
from loadpath.checks.sheet import Finding, Sheet, worst
from loadpath.project.notation import BeamLinks
from loadpath.project.schema import Settings
from loadpath.reinforcement.cages import links_of
from loadpath.reinforcement.casing import BOTTOM, FACES, TOP
from loadpath.report.results import Governing, Status, SteelNeed
from loadpath.sentences import say, series
from loadpath.supports.members import Member

_DECISIVE = (
    bending.bending,
    shear.shear,
    torsion.torsion,
    service.stress,
    deflection.deflection,
    anchorage,
)
_OTHERS = (service.crack_width, end_steel.end_steel)
_ALLOWANCES = (1.0, 1.3, 1.7, 2.5)
"""On the steel for strength, to meet the limits of service and the torsion."""
_AREAS = np.geomspace(0.005, 1.0, 40)


@dataclass(frozen=True)
class _Needs:
    room: Room
    least: tuple[float, float]
    bars: tuple[float, float]
    links: float
    choices: list[BeamLinks]

    def keys(self, allowance: float) -> dict[str, object]:
        links = (each for each in self.choices if each.area_per_length >= allowance * self.links)
        bars = {FACES[face]: self.room.bars(allowance * self.bars[face]) for face in (BOTTOM, TOP)}
        return {**bars, "links": next(links, self.choices[-1])}


@dataclass(frozen=True, eq=False)
class _Designer:
    """The bare members of a line get their bars together, so that they share the trials."""

    line: Line
    shape: Shape
    context: Context
    sheet: Sheet

    def subject(
        self, member: Member, trial: Mapping[Member, Settings], sheet: Sheet
    ) -> Subject | None:
        return subject_of(member, self.context, sheet, self.line, self.shape, trial)

    @cached_property
    def _bare(self) -> list[Subject]:
        every = (self.subject(member, {}, self.sheet.blank()) for member in self.line.line.members)
        return [each for each in every if each and each.own.any() and each.is_bare]

    def _limits(self, subject: Subject) -> Limits:
        return Limits.of(self.sheet.blank(), subject.steel.materials)

    def _with(self, subject: Subject, keys: Mapping[str, object]) -> Settings:
        """Links that are given or modelled stay."""
        cage = subject.steel.cage
        settings = cage.settings_at(subject.number)
        has_links = links_of(settings) or cage.modelled.sets_in(subject.number)
        kept = {key: each for key, each in keys.items() if key != "links" or not has_links}
        return settings.model_copy(update=kept)

    def _choices(self, subject: Subject) -> tuple[Room, list[BeamLinks]]:
        limits = self._limits(subject)
        room = Room.of(subject, limits.most_ratio)
        d = room.height - room.cover - 0.04
        return room, room.link_choices(limits.link_spacing(d), min(limits.leg_spacing(d), 0.6))

    @cached_property
    def heaviest(self) -> dict[Member, Settings]:
        found = {}
        for subject in self._bare:
            room, links = self._choices(subject)
            rows = room.layouts[-1]
            found[subject.member] = self._with(
                subject, {"bottom": rows, "top": rows, "links": links[-1]}
            )
        return found

    @cached_property
    def needs(self) -> dict[Member, _Needs]:
        subjects = (self.subject(m, self.heaviest, self.sheet.blank()) for m in self.heaviest)
        return {each.member: self._needs(each) for each in subjects if each}

    def _needs(self, subject: Subject) -> _Needs:
        limits, (room, choices), steel = (
            self._limits(subject),
            self._choices(subject),
            subject.steel,
        )
        middle = int(np.median(np.flatnonzero(subject.own)))
        bars = [
            float(
                limits.least_steel(tension_width(subject, face, middle), room.height - room.cover)
            )
            for face in (BOTTOM, TOP)
        ]
        links = float(limits.least_links(room.width))
        if self.line.is_ring and self.line.is_on_masonry:
            pack, key = self.sheet.blank(), "beam_ring_link_spacing_mm"
            bars = [max(area, pack.parameter("beam_ring_steel_mm2") / 2) for area in bars]
            widest = pack.parameter(key) if pack.is_set(key) else np.inf
            choices = [each for each in choices if each.spacing <= widest + 1e-6] or choices
        least = bars[BOTTOM], bars[TOP]
        if subject.design is None:
            return _Needs(room, least, least, 0.0, choices)
        design = subject.design
        for face in {place.face for place in subject.places}:
            pulled = np.any([p.stations for p in subject.places if p.face == face], axis=0)
            at = int((pulled * design.shifted[face] / steel.d[face]).argmax())
            bars[face] = max(bars[face], _area_for(subject, room, face, at))
        is_clear = subject.is_clear
        needed, _ = design.shear.required_links(design.v_ed, steel.profile.webs, design.d)
        links = max(
            links, float((needed * (design.v_ed > design.without_links / 2))[is_clear].max())
        )
        return _Needs(room, least, (bars[BOTTOM], bars[TOP]), links, choices)

    def trials(self) -> Iterator[dict[Member, Settings]]:
        for allowance in _ALLOWANCES:
            yield {
                s.member: self._with(s, self.needs[s.member].keys(allowance)) for s in self._bare
            }


def _area_for(subject: Subject, room: Room, face: int, at: int) -> float:
    """In one layer if that is enough, with half as much in compression if the concrete needs it."""
    steel, moment = subject.steel, subject.forces.shifted[face, at]
    row = face * len(subject.own) + at
    whole, areas = steel.stacks(steel.bars.areas), _AREAS * room.most
    inset, height = room.cover + 0.02, steel.profile.heights[at]
    one_layer = max(area_of(rows) for rows in room.layouts if len(rows) == 1)
    d = np.where(areas <= one_layer, height - inset, steel.d[face, at])
    for compression in (0.0, 0.5, 1.0):
        stacks = Stacks(
            np.tile(whole.edges[row], (len(areas), 1)), np.tile(whole.widths[row], (len(areas), 1)),
            np.outer(areas, [1.0, compression]), np.column_stack([d, 0 * d + inset]),
        )  # fmt: skip
        resistance, x = stacks.ultimate(steel.materials.concrete, steel.materials.steel)
        resistance = np.maximum.accumulate(resistance)
        if moment <= resistance[-1] and np.interp(moment, resistance, x / d) <= 0.6:
            break
    return float(np.interp(moment, resistance, areas))


def feasible(member: Member, context: Context, sheet: Sheet, line: Line, shape: Shape) -> Finding:
    designer = context.once(
        (_Designer, shape, sheet.pack_key), lambda: _Designer(line, shape, context, sheet.blank())
    )
    heavy = designer.subject(member, designer.heaviest, sheet)
    if heavy is None:
        return sheet.incomplete()
    state_concrete(heavy, sheet)
    needs = designer.needs[member]
    if heavy.design is None:
        for face in (BOTTOM, TOP):
            sheet.compare_steel(FACES[face], needs.least[face], None, "mm2", Governing.MINIMUM)
        words = _in_words(next(designer.trials())[member])
        return sheet.require(max(needs.bars), area_of(needs.room.layouts[-1]), "mm2", words)
    found = [list(check(heavy, sheet.fork())) for check in _DECISIVE]
    verdict = worst(finding for findings in found for finding in findings)
    if verdict.status is Status.PASS and found[0]:
        verdict = worst(found[0])
    is_sag = any(verdict is each for each in found[_DECISIVE.index(deflection.deflection)])
    place = say("the sag of {}", verdict.part) if is_sag else verdict.part
    words = say("{}, with the most bars that fit", place)
    trial = designer.heaviest
    if verdict.status is not Status.FAIL:
        trial = next((each for each in designer.trials() if _passes(designer, member, each)), trial)
        words = series([words, _in_words(trial[member])], "; ")
    steel = tuple(_required(designer.subject(member, trial, sheet.blank()) or heavy, needs, sheet))
    message = say("{}: {}", verdict.message, words)
    return replace(verdict, part=None, message=message, steel=steel, sizing=None)


def _required(designed: Subject, needs: _Needs, sheet: Sheet) -> Iterator[SteelNeed]:
    """The greatest along the beam, at the depths of the bars that are proposed."""
    whole: Stretches = {(None, face): designed.own for face in (BOTTOM, TOP)}
    found = required(designed, sheet, whole, is_design=True)
    for face in (BOTTOM, TOP):
        every = Needs.joined([Needs.of(needs.least[face]), found.get((None, face), Needs.of([]))])
        yield from replace(every, provided=np.full(len(every.areas), np.nan)).rows(
            FACES[face], "mm2"
        )
    zones = [finding.sized().steel for finding in shear.shear(designed, sheet.blank())]
    if zones and all(zones):
        yield replace(max((rows[0] for rows in zones), key=lambda row: row.required), provided=None)


def _passes(designer: _Designer, member: Member, trial: Mapping[Member, Settings]) -> bool:
    sheet = designer.sheet.blank()
    subject = designer.subject(member, trial, sheet)
    return subject is not None and not any(
        finding.status is Status.FAIL
        for check in (*_DECISIVE, *_OTHERS)
        for finding in check(subject, sheet.fork())
    )


def _in_words(settings: Settings) -> str:
    bars = (say("{} bars {}", face, ", ".join(map(str, getattr(settings, face)))) for face in FACES)
    links = say("links {}", str(settings.links)) if links_of(settings) else None
    return say("needs {}", series([*bars, links]))
