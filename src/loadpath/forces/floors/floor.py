"""A deck of concrete slabs as an elastic plate on its supports, or on the soil."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from loadpath.analysis.plates.problem import PlateError
from loadpath.forces.carrier import Burden, Clamping, OutOfRange
from loadpath.forces.floors.idealise import (
    Restraint,
    check_reach,
    check_size,
    clamped_seats,
    ends_of,
    mesh_size,
    plate_of,
    restraints_at,
)
from loadpath.forces.floors.layout import Layout, nearest
from loadpath.forces.floors.loading import (
    Loading,
    OwnLoad,
    beyond_the_plates,
    loading_of,
    passes_through,
    pressures_at,
)
from loadpath.forces.floors.reactions import clampings_of, reactions_of, straight_down
from loadpath.forces.floors.seats import Seat
from loadpath.forces.floors.shared import Made, Meshing, Shared
from loadpath.forces.floors.solved import Solved
from loadpath.forces.floors.survey import Parts, Survey, survey
from loadpath.forces.floors.yielding import pulling, risen, springs_under, stands_on
from loadpath.geometry.plan import Array
from loadpath.loads.parcels import Parcels
from loadpath.sentences import say, verbatim
from loadpath.supports.graph import GROUND, Structure
from loadpath.supports.members import Member


@dataclass(frozen=True, eq=False)
class FloorAnalysis:
    survey: Survey
    plates: tuple[Solved, ...]
    reactions: Mapping[Member | str, Parcels]
    clampings: Sequence[Clamping]
    direct: Parcels
    """What stands over its supports and does not bend it, with places in its plane."""

    @property
    def bulky(self) -> list[object]:
        return [each for s in self.plates for each in (s.response, s.response.model)]

    def plates_of(self, slab: Member) -> list[Solved]:
        return [s for s in self.plates if any(slab in (p.member, p.cap) for p in s.layout.pieces)]


@dataclass(frozen=True, eq=False)
class _Meshed:
    layout: Layout
    meshing: Meshing
    restraints: Sequence[Sequence[Restraint]]
    clamped: frozenset[Seat]


class Prepared(NamedTuple):
    survey: Survey
    meshes: list[_Meshed]
    made: Made


def _off_soil(found: Survey, loads: Parcels) -> tuple[Parcels, Parcels]:
    """The loads that the supports take, and those that the soil beside a cellar takes."""
    lies = shapely.intersects_xy(found.soil, loads.points) & ~passes_through(found, loads.points)
    return loads.where(~lies), loads.where(lies)


@dataclass(frozen=True, eq=False)
class Floor:
    parts: Parts
    structure: Structure
    subgrades: tuple[float, ...] = ()
    """For a raft, the soil's modulus, or its bounds."""
    is_at_grade: bool = False
    fineness: float = 1.0
    """Divides the size of the mesh."""
    shared: Shared = field(default_factory=Shared)

    @property
    def slabs(self) -> tuple[Member, ...]:
        return self.parts.slabs

    @property
    def members(self) -> tuple[Member, ...]:
        return (*self.slabs, *self.parts.caps, *self.parts.piercing)

    @cached_property
    def survey(self) -> Survey:
        return survey(self.parts, bool(self.subgrades), self.structure)

    def prepare(self, burdens: Mapping[Member, Burden]) -> Prepared:
        """For `adopt` in another process. `burdens` lack what is yet to come from above."""
        for meshed in self._meshes:
            self.shared.model(meshed.meshing)
        if all(layout.above.shape.is_empty for layout in self.survey.layouts):
            self.analyse(burdens)
        return Prepared(self.survey, self._meshes, self.shared.hand_over())

    def adopt(self, prepared: Prepared) -> None:
        vars(self).update(survey=prepared.survey, _meshes=prepared.meshes)
        self.shared.receive(prepared.made)

    def analyse(self, burdens: Mapping[Member, Burden]) -> FloorAnalysis:
        try:
            held = self._analyse(burdens, frozenset())
            lifted = frozenset(s for each in held.plates for s in pulling(each, held.direct))
            while lifted:
                freed = self._analyse(burdens, lifted)
                before, lifted = lifted, frozenset(s for each in freed.plates for s in risen(each))
                if lifted == before:
                    return freed
            return held
        except PlateError as error:
            raise OutOfRange(say("its plate cannot be solved: {}", verbatim(str(error)))) from error

    def _analyse(self, burdens: Mapping[Member, Burden], lifted: frozenset[Seat]) -> FloorAnalysis:
        found, plane = self.survey, self.survey.plane
        pressures, beyond = self._own_loads(burdens)
        loads = [burdens[slab].brought for slab in self.slabs]
        brought = Parcels.of([*loads, *(burdens[m].all for m in self.members[len(self.slabs) :])])
        brought = Parcels(plane.points(brought.points), brought.forces)
        handed: list[tuple[Member | str, Parcels]] = []
        if not found.soil.is_empty:
            (brought, lying), (beyond, own_lying) = (
                _off_soil(found, brought),
                _off_soil(found, beyond),
            )
            handed += [(GROUND, lying), (GROUND, own_lying)]
        is_direct = passes_through(found, brought.points) & ~stands_on(list(lifted), brought.points)
        direct, bending = brought.where(is_direct), brought.where(~is_direct)
        outlines = [layout.outline for layout in found.layouts]
        owners = nearest(outlines, bending.points)
        turning = [clamping for slab in self.slabs for clamping in burdens[slab].clampings]
        plates: list[Solved] = []
        handed += [(GROUND, beyond)] if self.subgrades else straight_down(found, beyond)
        handed += straight_down(found, direct)
        for index, meshed in enumerate(self._meshes):
            near = [
                c for c in turning if nearest(outlines, plane.points(c.points[:1, :2])) == index
            ]
            own = bending.where(owners == index)
            model = self.shared.model(meshed.meshing)
            loading = loading_of(meshed.layout, model, pressures[index], own, near)
            solved = self._solve(meshed, loading, lifted & frozenset(meshed.layout.below.seats))
            handed += reactions_of(solved[0], found)
            plates += solved
        reactions: dict[Member | str, list[Parcels]] = defaultdict(list)
        for target, parcels in handed:
            reactions[target].append(Parcels(plane.in_plan(parcels.points), parcels.forces))
        return FloorAnalysis(
            found,
            tuple(plates),
            {target: Parcels.of(each) for target, each in reactions.items()},
            [clamping for solved in plates for clamping in clampings_of(solved)],
            direct,
        )

    @cached_property
    def _meshes(self) -> list[_Meshed]:
        found = []
        for layout in self.survey.layouts:
            check_size(layout)
            check_reach(layout, self.is_at_grade)
            held = [restraints_at(post, layout, self.structure) for post in layout.below.posts]
            clamped = clamped_seats(layout, any(held))
            plate = plate_of(layout, held, clamped, self.subgrades[0] if self.subgrades else None)
            walls = [ends_of(seat.strip) for seat in layout.above.seats if not layout.is_raft]
            size = round(mesh_size(layout) / self.fineness, 9)  # the same for typical floors
            meshing = Meshing(plate, size, tuple(walls), tuple(layout.peaks))
            found.append(_Meshed(layout, meshing, held, clamped))
        return found

    def _own_loads(self, burdens: Mapping[Member, Burden]) -> tuple[list[Array], Parcels]:
        """On each triangle of each plate, and beyond the plates. They add up to the burden."""
        own = {slab: OwnLoad(slab, burdens[slab].own, self.survey.plane) for slab in self.slabs}
        beyond = beyond_the_plates(self.survey, own)
        pressures, total = [], beyond.total
        for meshed in self._meshes:
            mesh = self.shared.model(meshed.meshing).mesh
            pressures.append(pressures_at(mesh.centres, meshed.layout, own))
            total = total + mesh.areas @ pressures[-1]
        wanted = sum(burdens[slab].own.total for slab in self.slabs)
        scale = np.divide(wanted, total, out=np.zeros(len(total)), where=total > 0)
        return [each * scale for each in pressures], replace(beyond, forces=beyond.forces * scale)

    def _solve(self, meshed: _Meshed, loading: Loading, lifted: frozenset[Seat]) -> list[Solved]:
        layout, model, found = meshed.layout, self.shared.model(meshed.meshing), []
        under = springs_under(layout, model, self.survey, lifted)
        for soil in self.subgrades or (None,):
            factor = soil / self.subgrades[0] if soil else 1.0
            response = self.shared.response(meshed.meshing, loading.nodal, factor, under)
            holds = meshed.restraints, meshed.clamped, lifted
            found.append(Solved(layout, self.survey.slab, loading, response, *holds, soil))
        return found
