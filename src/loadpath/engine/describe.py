"""An element's entry in the report: verdict, role, supports, loads, panels and bars."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from loadpath.checks.context import Context
from loadpath.checks.sheet import as_point
from loadpath.geometry.extents import Extents
from loadpath.geometry.frame import spatial
from loadpath.geometry.plan import Array
from loadpath.loads.parcels import CASES
from loadpath.memory import raise_if_out_of_memory
from loadpath.model.elements import Element, Role
from loadpath.reinforcement.sets import BarSet, bar_sets
from loadpath.report.results import (
    CheckResult,
    EdgeResult,
    ElementResult,
    Note,
    PanelResult,
    Reinforcement,
    Status,
    SupportResult,
    utilisation_of,
)
from loadpath.sentences import say
from loadpath.supports.decks import Deck
from loadpath.supports.graph import GROUND
from loadpath.supports.lines import Side, find_lines
from loadpath.supports.members import Member
from loadpath.supports.panels import Panel, cut_panels
from loadpath.supports.shelter.fields import Field
from loadpath.units import shown
from loadpath.workers import Workers

log = logging.getLogger("loadpath")

_LINES_WORTH_A_FORK = 60


class Describer:
    def __init__(
        self, context: Context, file_names: Sequence[str], with_shelter: bool, workers: Workers
    ) -> None:
        self._context, self._file_names = context, file_names
        self.notes: list[Note] = []
        self._pathless = {member.element for member in context.structure.root_causes}
        self._rooms = [space.solid for space in context.building.spaces if space.solid]
        self._room_extents = Extents.of(self._rooms)
        self._centres = np.array([member.solid.centre for member in context.structure.members])
        self._fields = self._shelter_fields() if with_shelter else defaultdict(list)
        self._panels = self._all_panels(workers)

    def describe(self, element: Element, checks: Sequence[CheckResult]) -> ElementResult:
        governing = min(checks, key=lambda check: check.severity, default=None)
        skipped = self._context.roles.skipped.get(element)
        reason: str | None
        if element in self._pathless and (governing is None or governing.status is Status.PASS):
            status, reason = Status.INCOMPLETE, say("it has no path to the ground in these files")
        elif governing is None:
            status, reason = (
                (Status.SKIPPED, skipped) if skipped else (Status.INCOMPLETE, "no rule covers it")
            )
        else:
            status, reason = (
                governing.status,
                None if governing.status is Status.PASS else governing.message,
            )
        result = ElementResult(
            guid=element.guid,
            name=element.name,
            ifc_class=element.ifc_class,
            status=status,
            utilisation=utilisation_of(checks),
            reason=reason,
            governing_rule=governing.rule if governing else None,
            file=self._file_names[element.key[0]],
            step_id=element.key[1],
            storey=element.storey,
            box_m=(as_point(solid.low), as_point(solid.high)) if (solid := element.solid) else None,
        )
        member = self._context.member_of.get(element)
        return self._with_structure(result, member) if member else result

    def _with_structure(self, result: ElementResult, member: Member) -> ElementResult:
        context = self._context
        supports = tuple(self._supports(member))
        sets = bar_sets(member, context.detailing, self._inward(member))
        panels = enumerate(self._panels[member], start=1)
        return replace(
            result,
            role=member.role.value,
            role_reason=member.reason,
            material=member.material.family.value,
            grade=member.material.grade,
            thickness_mm=round(member.thickness * 1000, 1)
            if member.role in (Role.SLAB, Role.WALL)
            else None,
            supported_by=tuple(
                support.contact.other.guid
                for support in context.structure.supports_of(member)
                if support.contact.other.element.listed
            ),
            on_ground=member in context.structure.on_ground,
            supports=supports,
            load_kN=_by_case(context.takedown.carried_by(member).total),
            panels=tuple(replace(panel, name=say("panel {}", number)) for number, panel in panels),
            reinforcement=tuple(map(_reinforcement, sets)),
        )

    def _supports(self, member: Member) -> Iterator[SupportResult]:
        structure, reactions = self._context.structure, self._context.takedown.reactions[member]
        if footing := structure.on_ground.get(member):
            yield SupportResult(None, footing.reason, _by_case(reactions.get(GROUND)))
        for support in structure.supports_of(member):
            other = support.contact.other
            gap = (
                say(", over a gap of {:.0f} mm", support.gap * 1000)
                if support.gap and not support.is_attachment
                else ""
            )
            reason = say("it {} the {} '{}'{}", support.how, other.role, other.label, gap)
            yield SupportResult(other.guid, reason, _by_case(reactions.get(other)))

    def _inward(self, member: Member) -> Array | None:
        """Towards the shelter, else the nearest room, else the middle of the building."""
        if member.role is not Role.WALL or not self._context.building.bars:
            return None
        for field in sorted(self._fields[member], key=lambda field: not field.is_loaded):
            return -field.plate.frame.w
        centre = member.solid.centre
        reach = np.array([0.1, 0.1, 0.0]) + 1e-6
        near = self._room_extents.touching(member.solid.low - reach, member.solid.high + reach)
        rooms = [
            room
            for room in (self._rooms[index] for index in near)
            if room.bottom < centre[2] < room.top and room.footprint.dwithin(member.footprint, 0.1)
        ]
        if rooms:
            return sum((room.centre - centre for room in rooms), 0 * centre)
        return np.asarray((self._centres - centre).sum(axis=0))

    def _shelter_fields(self) -> dict[Member, list[Field]]:
        fields: dict[Member, list[Field]] = defaultdict(list)
        # If the search for it broke, the checks have said so.
        for field in self._context.shelter.fields if "shelter" in vars(self._context) else ():
            for member in field.members:
                fields[member].append(field)
        return fields

    def _all_panels(self, workers: Workers) -> dict[Member, list[PanelResult]]:
        """The shelter's panels come first, so that their numbers are those of the checks."""
        decks, contacts = self._context.decks, self._context.structure.contacts
        panels: dict[Member, list[PanelResult]] = defaultdict(list)
        for member, fields in self._fields.items():
            panels[member] = [_panel(field.panel) for field in fields if field.panel]
        met = (c.other for deck in decks for slab in deck.slabs for c in contacts[slab])
        team = workers.for_steps(sum(m.role is not Role.COLUMN for m in met), _LINES_WORTH_A_FORK)
        for deck, found in zip(decks, team.map(self._panels_of, decks), strict=True):
            if isinstance(found, Note):
                self.notes.append(found)
            else:
                for slab, own in zip(deck.slabs, found, strict=True):
                    panels[slab] += own
        return panels

    def _panels_of(self, deck: Deck) -> list[list[PanelResult]] | Note:
        """For each of its slabs, those outside the shelter."""
        structure = self._context.structure
        is_raft = all(slab in structure.on_ground for slab in deck.slabs)
        side = Side.ABOVE if is_raft else Side.BELOW
        longest = self._context.project.supports.hidden_beam_span_m
        try:
            lines = find_lines(structure, deck, side, longest, lambda _: True)
            found = cut_panels(deck, lines, structure.tolerance)
        except Exception as error:  # no verdict rests on these panels
            raise_if_out_of_memory(error)
            log.debug("panels broke", exc_info=error)
            return Note(None, deck.slabs[0].guid, say("it could not be cut into panels: {}", error))
        fields = (field for slab in deck.slabs for field in self._fields[slab])
        taken = shapely.union_all([field.panel.outline for field in fields if field.panel])
        free = [each for each in found if not taken.intersects(each.outline.representative_point())]
        described = [(panel.slabs, _panel(panel)) for panel in free]
        return [[panel for slabs, panel in described if slab in slabs] for slab in deck.slabs]


def _by_case(forces: Array | None) -> dict[str, float]:
    pairs = zip(CASES, forces, strict=True) if forces is not None else ()
    return {case: round(float(force), 3) for case, force in pairs if force}


def _panel(panel: Panel) -> PanelResult:
    """Still without its name, since each slab numbers its own."""
    z = panel.slabs[0].core.top
    spans = sorted((panel.rectangle.length, panel.rectangle.width)) if panel.rectangle else None
    edges = tuple(
        EdgeResult(
            as_point(spatial(edge.side.point(part.start), z)),
            as_point(spatial(edge.side.point(part.end), z)),
            part.condition.value,
            part.line.member.guid if part.line else None,
            part.line.kind.value if part.line else None,
            part.reason,
        )
        for edge in panel.edges
        for part in edge.parts
    )
    corners = shapely.get_coordinates(panel.outline.exterior)[:-1]
    outline = tuple(as_point(spatial(corner, z)) for corner in corners)
    l_x, l_y = (round(span, 4) for span in spans) if spans else (None, None)
    return PanelResult("", l_x, l_y, outline, edges)


def _reinforcement(bars: BarSet) -> Reinforcement:
    def in_mm(length: float | None) -> float | None:
        return None if length is None else shown(length, "mm")

    return Reinforcement(
        face=bars.face,
        direction=bars.direction,
        diameter_mm=shown(bars.diameter, "mm"),
        spacing_mm=in_mm(bars.spacing),
        source=bars.source,
        role=bars.role,
        count=bars.count,
        layer=bars.layer,
        cover_mm=in_mm(bars.cover),
        extent_m=(as_point(bars.extent[0]), as_point(bars.extent[1])) if bars.extent else None,
    )
