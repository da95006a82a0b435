"""The way in: load cases, then each combination with its open joints and its stability."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from loadpath.analysis.assembly import stability
from loadpath.analysis.assembly.contact import Contact
from loadpath.analysis.assembly.erection import misfit
from loadpath.analysis.assembly.kinematics import Kinematics
from loadpath.analysis.assembly.loading import Loading
from loadpath.analysis.assembly.problem import AssemblyError, Joint, Load, Part
from loadpath.analysis.assembly.response import Response, SecondOrder
from loadpath.analysis.assembly.substructures import ILL_CONDITIONED, Factorisation
from loadpath.analysis.assembly.system import Mapper, System
from loadpath.analysis.plates.noding import Floats

_IMBALANCE = 1e-4
_SECOND_ORDER_PASSES = 30
_SETTLED = 1e-4


@dataclass(frozen=True, eq=False)
class State:
    """One combination. Its response is the truth only if it `stands`."""

    response: Response
    """With one row."""
    lifted: tuple[Part, ...]
    """The parts that overturn, or lift off as a whole."""
    anchored: tuple[Joint, ...]
    """The joints that those would leave. They are kept closed, and show the tension it takes."""
    converged: bool
    buckled: bool
    """Second order was asked for, and a critical load is passed. The response is of first order."""
    factorisation: Factorisation
    """With the joints that are open in this state."""

    @property
    def stands(self) -> bool:
        """Given the props of the solver's `mechanisms`."""
        return self.converged and not self.lifted and not self.buckled


@dataclass(frozen=True, eq=False)
class Buckling:
    factor: float
    shape: Response
    """One row, of no particular size or sign. Read its `motion`."""


class Solver:
    """Factorises once. Raises AssemblyError for bad input, and never for a mechanism."""

    def __init__(
        self, parts: Sequence[Part], joints: Sequence[Joint], mapper: Mapper = map
    ) -> None:
        """`mapper` is given the distinct parts to mesh, and the distinct groups to condense."""
        self._system = system = System(parts, joints, mapper)
        self._kinematics = Kinematics(system)
        self.mechanisms = self._kinematics.mechanisms()
        """Every result, a buckling factor too, is that of the structure with these propped."""
        springs = system.springs.copy()
        for mechanism in self.mechanisms:
            springs[mechanism.props] = system.prop_stiffness[mechanism.props - system.props[0]]
        self.factorisation = Factorisation(system, springs, mapper)

    def solve(
        self, cases: Sequence[Sequence[Load]], stages: Mapping[Part, int] | None = None
    ) -> Response:
        """A row for each case: of first order, with every joint closed.

        With `stages`, each load of the first case acts from the stage in which its part is built.
        """
        system, factors = self._system, self.factorisation
        loading = Loading(system, cases)
        if stages is not None:
            order = np.array([stages[part] for part in system.parts])
            loading.misfit[:, 0] = misfit(system, self._kinematics, order, loading.nodal[:, 0])
        closing = system.gaps.T @ (factors.springs[:, None] * loading.misfit)
        moved = factors.solve(loading.nodal + closing)
        response = Response(self._system, loading, np.eye(len(cases)), moved, factors.springs)
        if not (response.imbalance <= _IMBALANCE).all():
            name = self._system.parts[response.imbalance.max(axis=0).argmax()].name
            raise AssemblyError(f"{name}: {ILL_CONDITIONED}", name)
        return response

    def settle(self, cases: Response, factors: Floats, second_order: bool = False) -> State:
        """One combination of the rows of `solve`, in which bearing joints take no tension."""
        linear = cases.combined(np.reshape(factors, (1, -1)))
        loads = linear.loading.nodal @ linear.factors[0]
        if second_order:
            _refuse_stages(linear)
        gaps = linear.loading.misfit @ linear.factors[0]
        contact = Contact(self.factorisation, self._kinematics, linear.moved[:, 0], gaps)
        contact.start(loads)
        state = self._state(linear, contact)
        state = replace(
            state, converged=state.converged and state.response.imbalance.max() <= _IMBALANCE
        )
        return self._second_order(state, contact, loads) if second_order else state

    def buckling(self, state: State, count: int = 1) -> tuple[Buckling, ...]:
        """The lowest elastic factors on a combination, of any shape. Open joints stay open."""
        softening = self._softening(state)
        return _modes(state, *stability.buckling(state.factorisation, softening, count))

    def sway(self, state: State) -> Buckling | None:
        """The lowest in which joints move sideways, not one part between them. None if none can."""
        full, straight = self._softening(state), self._softening(state, straight=True)
        return next(iter(_modes(state, *stability.sway(state.factorisation, full, straight))), None)

    @cached_property
    def _geometry(self) -> stability.Geometry:
        return stability.Geometry(self._system)

    def _softening(self, state: State, straight: bool = False) -> stability.Softening:
        _refuse_stages(state.response)
        return self._geometry.softening(
            state.response.springs, state.response.moved[:, 0], straight
        )

    def _second_order(self, first: State, contact: Contact, loads: Floats) -> State:
        """Repeats until the axial forces and the open joints no longer change."""
        checked = None
        for _ in range(_SECOND_ORDER_PASSES):
            factors, stressed = contact.factors, contact.moved
            softening = self._geometry.softening(factors.springs, stressed)
            if factors is not checked:
                checked = factors
                if (stability.buckling(factors, softening, 1)[0] <= 1).any():
                    return replace(first, buckled=True)
            contact.moved = moved = stability.amplified(factors, softening, loads, stressed)
            contact.settle(loads + softening(moved))
            change = abs(contact.moved - stressed).max() + abs(contact.moved - moved).max()
            if settled := change <= _SETTLED * abs(moved).max():
                break
        couples = self._geometry.couples(factors.springs, stressed, moved)
        state = self._state(first.response, contact, SecondOrder(stressed, couples))
        return replace(state, converged=state.converged and first.converged and bool(settled))

    def _state(self, row: Response, contact: Contact, later: SecondOrder | None = None) -> State:
        system, moved, springs = self._system, contact.moved[:, None], contact.factors.springs
        return State(
            replace(row, moved=moved, springs=springs, linear=False, second_order=later),
            tuple(system.parts[number] for number in np.flatnonzero(contact.lifted)),
            tuple(system.joints[n] for n in np.unique(system.joint_of_row[contact.anchored])),
            contact.converged,
            False,
            contact.factors,
        )


def _refuse_stages(row: Response) -> None:
    if (row.loading.misfit @ row.factors[0]).any():
        raise AssemblyError("Stability needs a solution without stages.")


def _modes(state: State, factors: Floats, shapes: Floats) -> tuple[Buckling, ...]:
    unloaded = replace(state.response, factors=0 * state.response.factors, second_order=None)
    return tuple(
        Buckling(float(factor), replace(unloaded, moved=shape[:, None] / abs(shape).max()))
        for factor, shape in zip(factors, shapes.T, strict=True)
    )
