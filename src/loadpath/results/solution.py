"""Solves the structural model: its load cases, their combinations and its stability."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from loadpath.analysis.assembly.problem import AssemblyError, Load, Part
from loadpath.analysis.assembly.solver import Solver, State
from loadpath.geometry.plan import Array
from loadpath.loads.parcels import CASES, FINISHES, SELF_WEIGHT, SNOW
from loadpath.results.forces import Forces
from loadpath.structure.model import Basis, Model, Purpose, idealise
from loadpath.supports.members import Member

_KINDS = {SELF_WEIGHT: "permanent", FINISHES: "permanent", SNOW: "snow"}
_MOST_TRIES = 12
_DRIVEN = 1e-3
"""Of all loads of a case: a prop that holds more is needed to carry them."""


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    kind: str
    loads: Sequence[Load]


@dataclass(frozen=True, eq=False)
class Balance:
    """Unfactored forces and moments, along and about x, y and z at the solution's `centre`."""

    name: str
    kind: str
    applied: Array
    reaction: Array
    error: float
    """What the two leave over: of the load, and in moments of that times the building's radius."""


@dataclass(frozen=True, eq=False)
class Mechanism:
    members: tuple[Member, ...]
    is_driven: bool
    """The loads as they are would set it moving, so that its props carry something."""


@dataclass(frozen=True, eq=False)
class Combination:
    forces: Forces
    """With one row. It is the truth only if it `stands`."""
    lifted: tuple[Member, ...]
    """Those that overturn or lift off. They are held down, and their joints show by how much."""
    state: State

    @property
    def stands(self) -> bool:
        """Given the props of the solution's mechanisms."""
        return self.state.stands


class Solution:
    def __init__(self, model: Model, more: Sequence[Case] = ()) -> None:
        """`more` follow the building's own cases. Raises AssemblyError."""
        own = zip(CASES, model.loads.cases, strict=True)
        self.model = model
        self.cases = (*(Case(n, _KINDS.get(n, "imposed"), loads) for n, loads in own), *more)
        self._members = {part: piece.member for piece, part in model.parts.items()}
        joints = [joint for each in model.joints.values() for joint in each]
        self._solver = Solver(list(self._members), joints)
        stages = {part: model.stages[member] for part, member in self._members.items()}
        self._response = self._solver.solve([case.loads for case in self.cases], stages)
        self.forces = Forces(model, self._response)
        """A row for each case: of first order, with every joint closed."""
        corners = np.array([(m.solid.low, m.solid.high) for m in model.pieces]).reshape(-1, 3)
        self.centre: Array = (corners.min(axis=0) + corners.max(axis=0)) / 2
        self._radius = float(np.linalg.norm(np.ptp(corners, axis=0))) / 2

    @property
    def balances(self) -> list[Balance]:
        """Of the cases that have a load, with what reaches the ground past the model."""
        past, down = self.model.loads.past, np.zeros((len(self.cases), 6))
        x, y = (past.points - self.centre[:2]).T
        down[: len(CASES), 2:5] = past.forces.T @ np.column_stack([-np.ones(len(x)), -y, x])
        applied = self._response.applied(self.centre) + down
        reaction = self._response.reaction(self.centre) - down
        left = abs(applied + reaction) / np.repeat([1, self._radius], 3)
        sizes = self._sizes + abs(down[:, 2])
        return [
            Balance(case.name, case.kind, applied[n], reaction[n], float(left[n].max() / sizes[n]))
            for n, case in enumerate(self.cases)
            if sizes[n] > 0
        ]

    @property
    def mechanisms(self) -> list[Mechanism]:
        """Every result is that of the structure with these propped."""
        return [
            Mechanism(
                self._owners(each.parts),
                bool((abs(self._response.held(each)).max(axis=1) > _DRIVEN * self._sizes).any()),
            )
            for each in self._solver.mechanisms
        ]

    def combination(self, factors: Mapping[str, float], second_order: bool = False) -> Combination:
        """By the names of cases. Soil and bearing joints take no tension in it."""
        names = [case.name for case in self.cases]
        if unknown := sorted(set(factors) - set(names)):
            raise AssemblyError(f"There is no load case '{unknown[0]}'.")
        row = np.array([factors.get(name, 0.0) for name in names])
        state = self._solver.settle(self._response, row, second_order)
        return Combination(Forces(self.model, state.response), self._owners(state.lifted), state)

    def sway_factor(self, combinations: Sequence[Mapping[str, float]]) -> float | None:
        """The lowest. Zero if something is free to move, and None if nothing sways."""
        if self.model.purpose is not Purpose.SWAY:
            raise AssemblyError("The sway factor needs the idealisation against sway.")
        if self._solver.mechanisms:
            return 0.0
        states = [self.combination(factors).state for factors in combinations]
        if any(state.lifted for state in states):
            return 0.0
        if not all(state.converged for state in states):
            raise AssemblyError("The joints that open under a combination cannot be found.")
        modes = (self._solver.sway(state) for state in states)
        return min((mode.factor for mode in modes if mode), default=None)

    @property
    def _sizes(self) -> Array:
        nodal = self._response.loading.nodal.reshape(-1, 6, len(self.cases))
        return np.asarray(np.linalg.norm(nodal[:, :3], axis=1).sum(axis=0))

    def _owners(self, parts: Sequence[Part]) -> tuple[Member, ...]:
        return tuple(dict.fromkeys(self._members[part] for part in parts))


def solve(basis: Basis, purpose: Purpose = Purpose.SPANS) -> Solution:
    """Leaves out the members that the solver blames. Raises AssemblyError if it blames none."""
    refused: dict[Member, str] = {}
    while True:
        model = idealise(basis, purpose, refused)
        if not model.pieces:
            raise AssemblyError("No member can be idealised.")
        try:
            return Solution(model)
        except AssemblyError as error:
            member = model.member_named(error.part)
            if member is None or len(refused) == _MOST_TRIES:
                raise
            refused[member] = f"the solver refuses it: {error}"
