"""A building's columns and walls with their forces, each worked out when first asked for."""

from collections.abc import Mapping
from functools import cached_property

from loadpath.forces.carrier import OutOfRange
from loadpath.forces.flow import Flow
from loadpath.forces.uprights.columns import LoadedStack, StretchForces
from loadpath.forces.uprights.holds import Bracing
from loadpath.forces.uprights.piers import find_storeys
from loadpath.forces.uprights.soil import SHALLOWEST, Surroundings
from loadpath.forces.uprights.stacks import Stack, find_stacks
from loadpath.forces.uprights.walls import LoadedWall, StoreyForces
from loadpath.loads.parcels import Parcels
from loadpath.sentences import say
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member


class Uprights:
    def __init__(self, structure: Structure, flow: Flow, fit_out: Mapping[Member, Parcels]) -> None:
        self._fit_out = fit_out
        self._structure, self._flow, self._bracing = structure, flow, Bracing(structure)
        self._stacks = {column: stack for stack in find_stacks(structure) for column in stack}
        self._loaded: dict[Member, LoadedStack] = {}
        self._storeys: dict[Member, list[StoreyForces]] = {}
        self._in_soil: dict[Member, bool] = {}

    @cached_property
    def surroundings(self) -> Surroundings:
        return Surroundings(self._structure)

    def stretches_of(self, column: Member) -> list[StretchForces]:
        """Raises OutOfRange."""
        self._require_a_path(column)
        members = self._stacks[column]
        if members[0] not in self._loaded:
            stack = Stack(members, self._bracing)
            self._loaded[members[0]] = LoadedStack(stack, self._structure, self._flow)
        return self._loaded[members[0]].forces_in(column)

    def storeys_of(self, wall: Member) -> list[StoreyForces]:
        """Raises OutOfRange."""
        self._require_a_path(wall)
        if wall not in self._storeys:
            fit_out = self._fit_out.get(wall, Parcels.of([]))
            loaded = LoadedWall(wall, self._structure, self._flow, fit_out)
            storeys = find_storeys(wall, self._structure, self._bracing)
            self._storeys[wall] = loaded.forces_in(storeys)
        return self._storeys[wall]

    def is_in_soil(self, wall: Member, ground: float | None) -> bool:
        """A wall below the ground whose sides cannot be told is taken to be."""
        if ground is None or ground <= wall.core.bottom + SHALLOWEST:
            return False
        if wall not in self._in_soil:
            try:
                sides = (self.surroundings.sides_of(wall, s, ground) for s in self.storeys_of(wall))
                self._in_soil[wall] = any(each.is_in_soil for each in sides)
            except OutOfRange:
                self._in_soil[wall] = wall.settings.exposure is None
        return self._in_soil[wall]

    def _require_a_path(self, member: Member) -> None:
        if member not in self._structure.grounded:
            raise OutOfRange(say("it has no path to the ground"))
        if member in self._structure.elsewhere:
            raise OutOfRange(say("what it stands on is in other files"))
